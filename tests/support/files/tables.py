"""Small tables written as people save them."""

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.recordings.reading import ReadOptions, read_recordings

ROWS = 60
TIME = np.arange(ROWS) / 1000
# Few digits, so that every spelling of a number is the same number.
EMG = np.round(np.random.default_rng(0).normal(0, 1e-4, ROWS), 7)
ANGLE = np.round(np.linspace(0.2, 1.4, ROWS), 4)
TORQUE = np.round(np.linspace(-3, 5, ROWS), 3)
STANDARD = {"time": TIME, "emg_biceps": EMG, "angle_elbow": ANGLE, "torque_elbow": TORQUE}


def cells(columns):
    """The header and the rows, as text."""
    return [list(columns), *(list(map(str, row)) for row in zip(*columns.values(), strict=True))]


def text_of(rows, separator=",", line_end="\n"):
    return "".join(separator.join(row) + line_end for row in rows)


def save(path, content, encoding="utf-8"):
    """Write columns, text or bytes."""
    if isinstance(content, dict):
        content = text_of(cells(content))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def read_one(*paths, **options):
    (recording,) = read_recordings(paths, ReadOptions.parse(options))
    return recording


def assert_holds(recording, expected, tolerance=0.0):
    """The recording has these columns and no others."""
    assert {"time", *recording.columns} == set(expected)
    for name, values in expected.items():
        found = recording.time if name == "time" else recording.columns[name]
        np.testing.assert_allclose(found, values, rtol=1e-12, atol=tolerance, err_msg=name)


def warned(recording, words):
    return any(words in warning for warning in recording.warnings)


def damaged(text, edits):
    for place, removed, inserted in edits:
        start = int(place * len(text))
        text = text[:start] + inserted + text[start + removed :]
    return text


def assert_sound_or_refused(path):
    try:
        recordings = read_recordings([path])
    except MyoexoError as error:
        assert path.name in str(error)
        assert "\n" not in str(error)
        return
    for recording in recordings:
        assert recording.rate > 0
        assert (np.diff(recording.time) >= 0).all()
        assert np.isfinite(recording.table(list(recording.columns))).all()
