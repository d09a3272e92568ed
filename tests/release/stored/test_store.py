"""A wearer store that the release wrote for a simulated wearer. It is packed, since its tables are large."""

import json
import tarfile

import pytest
from release.internals import list_wearers, load_traces, select_wearer
from release.stored.matching import assert_holds
from release.stored.observations import SAMPLES, expected, observe_recording, observe_scores

import myoexo
from myoexo.recordings.reading import read_recordings

NAME = "Simulated 3"


@pytest.fixture
def store(tmp_path):
    with tarfile.open(SAMPLES / "store.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # Debian 12 lacks it
        archive.extractall(tmp_path)
    return tmp_path


def as_released(pattern):
    """From the archive, which no migration can have rewritten."""
    with tarfile.open(SAMPLES / "store.tar.xz") as archive:
        (name,) = (name for name in archive.getnames() if name.endswith(pattern))
        content = json.load(archive.extractfile(name))
    del content["version"]
    return content


def test_the_wearer_is_listed_and_found_by_name(store):
    (listed,), problems = list_wearers(store)
    assert problems == []
    assert_holds(listed, as_released("wearer.json"))
    assert select_wearer(store, NAME.upper(), now=10.0).record == listed


def test_the_session_opens_with_its_trials_and_their_tables(store):
    session = select_wearer(store, NAME, now=10.0).session
    assert_holds(session.index, as_released("session.json"))
    paths = [path for role in ("baseline", "mvc", "training", "validation") for path in session.paths(role)]
    tables = {path.name: observe_recording(read_recordings([path])[0]) for path in paths}
    assert tables.keys() == expected("store").keys()
    assert_holds(tables, expected("store"), 1e-9)


def test_the_fit_opens_with_its_scores_and_traces(store):
    (fit,) = select_wearer(store, NAME, now=10.0).fits()
    assert_holds(fit.result, as_released("fits/0001/result.json"))
    assert_holds(load_traces(fit.folder / "traces.json"), as_released("traces.json"))


def test_the_accepted_profile_outlives_its_session_and_earns_its_stored_scores(store):
    validation = select_wearer(store, NAME, now=10.0).session.paths("validation")
    next_week = select_wearer(store, NAME, now=7 * 86400.0)
    (accepted,), result = next_week.accepted(), as_released("accepted/0001/result.json")
    assert_holds(accepted.result, result)
    path = next_week.earlier_profile()
    assert myoexo.load_profile(path).range_of_motion == {"elbow": (0.3, 2.0)}
    scores = {f"torque_{joint}": score for joint, score in result["scores"].items()}
    assert_holds(observe_scores(path, validation), scores, 1e-6)
