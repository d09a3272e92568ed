"""Each option that a message about a file suggests must make that message go away."""

import re
import shlex

import numpy as np
import pytest
from support.files.tables import ANGLE, EMG, ROWS, TIME, cells, save, text_of

from myoexo.cli.main import main

COUNT = np.arange(ROWS)
ENVELOPE = np.round(1e-4 * np.sin(20 * TIME) ** 2, 9)
# An option with its value, and `--rate HZ` after `--map ignore=`, which go together.
OPTION = re.compile(
    r"--(?:no-envelope|(?:map|units|offset|side|rate) "
    r"(?:'[^']*'|[^\s;]+?(?:\.\.\.)?(?=[,.;]?(?:\s|$)))(?: --rate HZ)?)"
)


def timed(**columns):
    return {"time": TIME, **columns}


def titled(title, columns):
    return f"{title}\n{text_of(cells(columns))}"


# The file, options already given, words of the message, and what the user would put for each placeholder.
CASES = {
    "numbered": (timed(channel1=EMG, channel2=-EMG), "", "no channel is named", {"CHANNEL": "channel2"}),
    "bare matrix": (text_of(cells({"t": TIME, "a": EMG})[1:]), "", "no channel is named", {"CHANNEL": "2"}),
    "no time": ({"Uhr": TIME, "emg_a": EMG}, "", "no time column", {}),
    "milliseconds": ({"time": COUNT, "emg_a": EMG}, "", "too low", {}),
    "microseconds": ({"timestamp": 1460008009965722 + 5000 * COUNT, "emg_a": EMG}, "", "too low", {}),
    "nanoseconds": ({"%time": 16 * 10**17 + 10**6 * COUNT, "emg_a": EMG}, "--units ms", "too large", {}),
    "frames": (
        text_of([["time", "emg_a"], ["counts", "V"], *cells({"t": COUNT, "a": EMG})[1:]]),
        "",
        "no unit of",
        {},
    ),
    "wrapping": ({"time": TIME % 0.02, "emg_a": EMG}, "", "runs backwards", {}),
    "two that wrap": (
        {"time": TIME % 0.02, "timestamp": TIME % 0.02, "emg_a": EMG},
        "",
        "runs backwards",
        {},
    ),
    "unclear unit": (timed(**{"EMG 1 (10 uV)": EMG}), "", "not understood", {"UNIT": "uV"}),
    "odd stamps": ({"time": [f"{t} sec" for t in TIME], "emg_a": EMG}, "", "not a number", {}),
    "odd unit": ("time,Biceps\ns,uV/bit\n0,1\n0.001,2\n", "", "used as they are", {"UNIT": "uV"}),
    "stopped clock": ({"time": 0 * TIME, "emg_a": EMG}, "", "different times", {}),
    "degrees": (timed(angle_elbow=np.degrees(ANGLE)), "", "only be degrees", {}),
    "counts": (timed(angle_elbow=3000 * ANGLE), "", "too much for", {}),
    "far zero": (timed(emg_a=EMG, **{"Elbow (deg)": 300 + ANGLE}), "", "no joint does", {"CHANNEL": "Elbow"}),
    "volts": (timed(emg_a=EMG, **{"Elbow angle (V)": ANGLE}), "", "cannot be angle_elbow", {}),
    "amplifier": (timed(**{"Ch1 (mV)": EMG, "Ch2 (mV)": EMG}), "", "taken as EMG", {"CHANNEL,...": "Ch1"}),
    "left out": (timed(Biceps=EMG, Pect=EMG), "", "left out", {"CHANNEL,...": "Biceps,Pect"}),
    "leg": (timed(RBIC=EMG, RSOL=EMG), "", "among leg muscles", {}),
    "sides": (timed(Biceps_L=EMG, Biceps_R=EMG), "", "which channel is", {"CHANNEL": "Biceps_L"}),
    "heads": (timed(BIClong_r=EMG, BICshort_r=EMG), "", "which channel is", {"CHANNEL": "BIClong_r"}),
    "envelope": (timed(emg_a=ENVELOPE), "", "read as an envelope", {}),
    "odd one": (timed(**{"BICEPS BR.": ENVELOPE, "DELT1": EMG, "DELT3": EMG}), "", "unlike the rest", {}),
    "range": (titled("Range: 5 mV", timed(emg_a=EMG)), "", "mentions mV", {}),
}


@pytest.mark.parametrize("case", CASES)
def test_following_a_hint_gets_further(tmp_path, capsys, case):
    content, given, words, answers = CASES[case]
    command = ["convert", str(save(tmp_path / "in.txt", content)), "--out", str(tmp_path / "out.csv")]

    def run(options):
        status = main([*command, *shlex.split(given), *shlex.split(options)])
        return status, [line for line in capsys.readouterr().err.splitlines() if words in line]

    (message,) = run("")[1]
    hints = OPTION.findall(message)
    assert hints, message
    for hint in hints:
        for placeholder, answer in {**answers, "HZ": "1000", "RAD": "-4"}.items():
            hint = hint.replace(placeholder, answer)
        option, _, value = hint.partition(" ")
        for choice in value.split("|"):
            status, repeated = run(f"{option} {choice}")
            assert not repeated, hint
            assert status == 0 or case == "bare matrix", hint
