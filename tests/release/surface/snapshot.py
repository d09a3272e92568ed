"""The stored description of what the release offers. It is never edited to make a test pass."""

import json
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "snapshot"


def released(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def losses(old, new, compare):
    """One line for each entry of `old` that `new` lacks, or in which `compare` finds a break."""
    return [
        f"{name}: {problem}"
        for name in old
        for problem in (compare(old[name], new[name]) if name in new else ["is gone"])
    ]


def differences(old, new):
    return [] if old == new else [f"was {old!r}, is {new!r}"]
