"""No Docker engine is needed: the files are linted, and compared with the checkout."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

CHECKOUT = Path(__file__).parents[1]
DOCKER = CHECKOUT / "docker"


@pytest.mark.parametrize(
    ("tool", "arguments"),
    [
        ("hadolint", ["Dockerfile"]),
        ("check-jsonschema", ["--builtin-schema", "vendor.compose-spec", "compose.yaml"]),
    ],
)
def test_lint(tool, arguments):
    program = shutil.which(tool, path=Path(sys.executable).parent)
    if not program:
        pytest.skip(f"{tool} is not installed (extra `dev`)")
    lint = subprocess.run([program, *arguments], cwd=DOCKER, capture_output=True, text=True)
    assert lint.returncode == 0, lint.stdout + lint.stderr


def test_the_image_gets_what_the_build_needs_and_names_what_exists():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    lines = (DOCKER / "Dockerfile.dockerignore").read_text().splitlines()
    copied = [line.removeprefix("!") for line in lines if line.startswith("!")]
    for needed in [*wheel["packages"], *wheel["force-include"], project["project"]["readme"]]:
        assert any(Path(needed).is_relative_to(path) for path in copied), needed
    [extras] = re.findall(r"'\.\[(.+?)\]'", (DOCKER / "Dockerfile").read_text())
    assert set(extras.split(",")) <= set(project["project"]["optional-dependencies"]) - {"ros"}
    for service in yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"].values():
        assert (CHECKOUT / "launch" / service["command"][3]).is_file()
