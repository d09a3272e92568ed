"""Mutate the safety package, and fail unless survivors.yaml explains exactly the survivors.

Run it from the repository's root, as `make mutate` does. docs/evidence/mutation.md gives the method.
"""

import argparse
import ast
import json
import os
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import omissions
import yaml
from mutmut.mutation.diff_apply import get_diff_for_mutant

PACKAGE, TESTS = Path("src/myoexo/safety"), Path("tests/safety")
CONFIG = tomllib.loads(Path("pyproject.toml").read_text())["tool"]["mutmut"]
PRELOADED = ("hypothesis.strategies", "myoexo.robot.model")  # so that no mutant waits for them
TESTS_FAILED = 1

Verdict = tuple[Path, str]  # a mutant's file, and its change if it survived


def mutmut_verdicts(processes: int, files: list[Path]) -> Iterator[Verdict]:
    cache = Path(CONFIG["mutants_dir"])
    shutil.rmtree(cache, ignore_errors=True)
    command = [sys.executable, "-m", "mutmut", "run", f"--max-children={processes}"]
    command += [".".join(path.relative_to("src").with_suffix("").parts) + ".x*" for path in files]
    if (run := subprocess.run(command, capture_output=True, text=True)).returncode:
        sys.exit(f"mutmut failed:\n{run.stdout[-3000:]}{run.stderr}")
    for results in sorted((cache / PACKAGE).rglob("*.meta")):
        path = results.relative_to(cache).with_suffix("")
        statuses = json.loads(results.read_text())["exit_code_by_key"] if path in files else {}
        for name, status in statuses.items():
            yield path, "" if status == TESTS_FAILED else mutated_line(name, path)


def mutated_line(name: str, path: Path) -> str:
    function = name.rpartition("__mutmut_")[0].rpartition(".x")[2][1:].replace("ǁ", ".")
    added = (line[1:] for line in get_diff_for_mutant(name, path=path).splitlines()[2:] if line[0] == "+")
    return f"{function}: {' '.join(line.partition('  #')[0].strip() for line in added)}"


def omission_verdicts(files: list[Path]) -> Iterator[Verdict]:
    for module in PRELOADED:
        import_module(module)
    options = CONFIG["pytest_add_cli_args"]
    for path in files:
        own_tests = (TESTS / path.relative_to(PACKAGE)).with_stem(f"test_{path.stem}")
        runs = [[str(tests), *options] for tests in (own_tests, TESTS) if tests.exists()]
        if not omissions.survives(path, ast.parse(path.read_text()), *runs):
            sys.exit(f"the tests fail on {path} as it is")
        for change, tree in omissions.mutants(path):
            yield path, change if omissions.survives(path, tree, *runs) else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--processes", type=int, default=os.cpu_count(), help="for mutmut")
    parser.add_argument("files", nargs="*", type=Path, help=f"only these, of {PACKAGE}")
    arguments = parser.parse_args()
    chosen = [PACKAGE / file for file in arguments.files] or sorted(PACKAGE.rglob("[!_]*.py"))
    os.environ |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "OPENBLAS_NUM_THREADS": "1"}
    sys.path.insert(0, str(Path("src").resolve()))
    survivors: Counter[tuple[str, str]] = Counter()
    sources = {"mutmut": mutmut_verdicts(arguments.processes, chosen), "omissions": omission_verdicts(chosen)}
    for source, verdicts in sources.items():
        made = list(verdicts)
        survived = [(str(path.relative_to(PACKAGE)), change) for path, change in made if change]
        print(f"{source}: {len(made)} mutants, {len(survived)} survived", flush=True)
        survivors.update(survived)
    explained: Counter[tuple[str, str]] = Counter()
    for group, files in yaml.safe_load(Path(__file__).with_name("survivors.yaml").read_text()).items():
        members = [(file, change) for file, changes in files.items() for change in changes]
        members = [member for member in members if PACKAGE / member[0] in chosen]
        print(f"  {group}: {len(members)}")
        explained.update(members)
    for problem, mutants in (("Unexplained", survivors - explained), ("Gone", explained - survivors)):
        for file, change in mutants.elements():
            print(f"{problem}, {file}: {change!r}")
    sys.exit(survivors != explained)


if __name__ == "__main__":
    main()
