"""Someone who follows a page to the letter, in the current folder."""

import io
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import pytest
import yaml
from docs.markdown import blocks, inline_code
from docs.unrunnable import CHECKS
from support.graph import HUNG, new_namespace, wearer_profile

from myoexo.cli.main import _build_parser, main
from myoexo_ros.bringup.options import config_from_options
from myoexo_ros.bringup.preflight import preflight

ELISION = "…"


def commands(code):
    """The words of each command in a shell block."""
    lines = code.replace("\\\n", " ").replace("&&", "\n").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def is_started(words):
    """A graph takes long to start, so only a simulation that records is started: later commands read it."""
    return words[:2] == ["myoexo", "sim"] and {"--use-sim-time", "--record"} <= set(words)


class Reader:
    def __init__(self):
        self.output = ""  # of the last block that ran
        self._names = {"__name__": "__main__"}

    def follow(self, text):
        for language, code, introduction in blocks(text):
            if language == "sh":
                self.output = "".join(self._run(words) for words in commands(code))
            elif language == "python":
                self.output = printed_by(exec, code, self._names)[1]
            elif language == "yaml":
                save(code, introduction)
            elif language == "text":
                self._compare(code)
            else:
                assert language == "mermaid", f"no test covers a block of {language or 'no language'}"

    def _run(self, words):
        print("$", shlex.join(words))
        program, *arguments = (each for word in words for each in expanded(word))
        if program in CHECKS:
            CHECKS[program](*arguments)
        elif program == "cd":
            os.chdir(*arguments)
        elif program == "cp":
            shutil.copy(*arguments)
        elif program == "python":
            return subprocess.check_output([sys.executable, *arguments], text=True, timeout=HUNG)
        else:
            assert program == "myoexo", f"no test covers {program}"
            return run_myoexo(arguments)
        return ""

    def _compare(self, excerpt):
        """Each of its lines is a whole line of the output, but for spacing and elisions."""
        shown = [" ".join(line.split()) for line in self.output.splitlines()]
        for line in filter(str.strip, excerpt.splitlines()):
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split(ELISION))
            assert any(re.fullmatch(pattern, each) for each in shown), f"no {line!r} in:\n{self.output}"


def expanded(word):
    return sorted(map(str, Path().glob(word))) or [word] if "*" in word else [word]


def printed_by(function, *arguments):
    with redirect_stdout(io.StringIO()) as output:
        return function(*arguments), output.getvalue()


def save(code, introduction):
    """Under the name that the text before gives. A later command reads it."""
    names = [name for name in inline_code(introduction) if re.fullmatch(r"[\w-]+\.yaml", name)]
    assert names, f"the text does not say which file this is:\n{code}"
    assert yaml.safe_load(code)
    Path(names[-1]).write_text(code)


def run_myoexo(words):
    arguments = _build_parser(words).parse_args(words)
    if words[0] == "demo":  # tests/ros runs it
        return ""
    if is_started(["myoexo", *words]):
        return simulate(words, arguments)
    if words[0] in ("sim", "run", "doctor"):  # every check that comes before a node or a device
        config = config_from_options(vars(arguments), arguments.set, simulated=words[0] == "sim")
        preflight(config, calibrate=False)
        return ""
    status, output = printed_by(main, words)
    assert status == 0, f"myoexo {shlex.join(words)} failed"
    return output


def simulate(words, arguments):
    """Until the arm is ready, the tablet is served and the recorder has some EMG; then Ctrl-C."""
    pytest.importorskip("rclpy")
    from myoexo_ros.client import Client

    private = [f"graph.namespace={new_namespace()}", "graph.clock_topic=clock", "tablet.port=0"]
    cheaper = ["graph.fused=true", "graph.rate=100", f"profile={arguments.profile or wearer_profile()}"]
    settings = [*private, *cheaper, f"sim.lockstep_timeout={HUNG}"]
    command = [sys.executable, "-m", "myoexo", *words, *(f"--set={each}" for each in settings)]
    log, config = Path("terminal.txt"), config_from_options(vars(arguments), settings, simulated=True)

    def is_under_way():
        assert process.poll() is None, log.read_text()
        if client.state == "fault":  # a stall, before the clock waited for every node
            client.call("reset")
        recorded = sum(bag.stat().st_size for bag in Path(arguments.record).glob("*.mcap"))
        return recorded > 200_000 and all(line in log.read_text() for line in ("\nready: ", "\nTablet: "))

    with (
        log.open("w") as output,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as process,
        Client(config, HUNG) as client,
    ):
        try:
            client.wait_for(is_under_way, "the simulation")
            process.send_signal(signal.SIGINT)
            assert process.wait(HUNG) == 0
        finally:
            process.kill()
            print(log.read_text())
    return log.read_text()
