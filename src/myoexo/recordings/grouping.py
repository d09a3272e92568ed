"""Which files are parts of one trial. Every file with EMG is a trial, which files without EMG join."""

import re
from collections.abc import Sequence
from pathlib import Path

from myoexo.errors import MyoexoError

_CONTENT_WORDS = re.compile(
    r"emg(filt)?|envelopes?|filt(ered)?|raw|angles?|torques?|moments?|forces?|kinematics|kinetics|dynamics"
    r"|inverse|gonio(meter)?|handle|joints?|\b(ik|id|grf)\b"
)


def group_files(paths: Sequence[Path], has_emg: Sequence[bool]) -> list[list[int]]:
    """Lists of indices, each starting with the file that holds the trial's EMG."""
    trials = [[index] for index, flag in enumerate(has_emg) if flag]
    if not trials:
        by_name: dict[tuple[Path, frozenset[str]], list[int]] = {}
        for index, path in enumerate(paths):
            by_name.setdefault((path.resolve().parent, _words(path)), []).append(index)
        return list(by_name.values())
    for index in (index for index, flag in enumerate(has_emg) if not flag):
        possible = [trial for trial in trials if not _contradicts(paths[index], paths[trial[0]])]
        likeness = [_likeness(paths[index], paths[trial[0]]) for trial in possible]
        if not possible or likeness.count(max(likeness)) > 1:
            raise MyoexoError(
                f"{paths[index]} has no EMG, and its name does not tell which trial it belongs to; name a "
                "trial's files alike (walk1_emg, walk1_angles), or say which channel is EMG with --map"
            )
        possible[likeness.index(max(likeness))].append(index)
    return trials


def _words(path: Path) -> frozenset[str]:
    """The words and numbers that name the trial, not the content."""
    stem = Path(path.name.casefold().removesuffix(".gz")).stem
    text = _CONTENT_WORDS.sub(" ", " ".join(re.findall(r"[^\W\d_]+|\d+", stem)))
    numbers = [f"{number.lstrip('0')}#{place}" for place, number in enumerate(re.findall(r"\d+", text))]
    return frozenset([*numbers, *re.findall(r"[^\W\d]+", text)])


def _contradicts(part: Path, emg: Path) -> bool:
    """`trial2_angles` is no part of `trial1_emg`, nor `angles` of `mvc`."""
    ours, theirs = _words(part), _words(emg)
    is_mvc = [any("mvc" in word or "mvic" in word for word in words) for words in (ours, theirs)]
    numbers = [{word for word in words if "#" in word} for words in (ours, theirs)]
    return is_mvc[0] != is_mvc[1] or bool(numbers[0] - numbers[1] and numbers[1] - numbers[0])


def _likeness(part: Path, emg: Path) -> tuple[int, int]:
    """Fewest differing words in the name, then in the folders."""
    folders = [set(path.resolve().parent.parts) for path in (part, emg)]
    return -len(_words(part) ^ _words(emg)), -len(folders[0] ^ folders[1])
