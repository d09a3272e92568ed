"""In every stored format the order of the keys means nothing, and a newer version is refused clearly."""

import json
import shutil
import tarfile

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from support.key_order import PROFILES, SAMPLES, behaviour, key_sorted, released_profile, shuffled

from myoexo import CalibrationOptions, MyoexoError, Profile, calibrate, load_profile, read_recordings
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.store import FitResult, SessionIndex, Traces, WearerRecord
from myoexo.files.documents import read_document
from myoexo.muscles.limb import LimbModel, load_limb
from myoexo.recordings.reading import ReadOptions
from myoexo.robot.description import RobotDescription
from myoexo_ros.config import Config

RANDOMS = st.randoms(use_true_random=True)  # Hypothesis seeds them, and they shuffle far more than its own
few = settings(max_examples=5)


def rewrite(path, change):
    content = change(read_document(path))
    path.write_text(json.dumps(content) if path.suffix == ".json" else yaml.dump(content, sort_keys=False))


def upgrade_profiles(folder):
    for path in folder.rglob("profile*.json"):
        load_profile(path).save(path)


def columns(recording):
    return [(name, values.tolist()) for name, values in recording.columns.items()]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    with tarfile.open(SAMPLES / "store.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # Debian 12 lacks it
        archive.extractall(folder)
    upgrade_profiles(folder)
    return folder


@pytest.mark.parametrize("name", PROFILES)
@few
@given(random=RANDOMS)
def test_a_profile(name, random):
    profile = released_profile(name)
    content = json.loads(profile.model_dump_json())
    for reordered in (shuffled(content, random), key_sorted(content)):
        assert behaviour(Profile.parse(reordered)) == behaviour(profile)


def test_a_profile_reads_channels_with_one_label_as_it_was_calibrated(tmp_path):
    """The first of the map's muscles to take such a channel gives it the plain name."""
    random, time = np.random.default_rng(0), np.arange(2000) / 200
    emg = random.normal(size=(2000, 4)) * (1.1 + np.sin(time[:, None] * [1.0, 1.0, 1.7, 1.7]))
    rows = np.column_stack([time, emg, np.sin(time) - np.sin(1.7 * time)])
    np.savetxt(
        tmp_path / "a.csv", rows, delimiter=",", header="time,EMG,EMG,EMG,EMG,torque_elbow", comments=""
    )
    reading = ReadOptions(map={"flexors": ["#2", "#3"], "extensors": ["#4", "#5"]})
    recordings = read_recordings([tmp_path / "a.csv"], reading)
    profile = calibrate(recordings, CalibrationOptions(model="generic")).changed(reading=reading)
    reopened = Profile.parse(key_sorted(json.loads(profile.model_dump_json())))
    (again,) = read_recordings([tmp_path / "a.csv"], reopened.reading)
    np.testing.assert_array_equal(reopened.predict(again), profile.predict(recordings[0]))


@few
@given(random=RANDOMS)
def test_a_wearer_store(store, random):
    def opened():
        ranges = {"shoulder": (-0.5, 2.2), "elbow": (0.0, 2.3)}
        wearer = SelectedWearer(ProtocolSettings(store=str(store), wearer="Simulated 3"), ranges, 10.0)
        (fit,), (accepted,) = wearer.fits(), wearer.accepted()
        profiles = [behaviour(load_profile(each.folder / "profile.json")) for each in (fit, accepted)]
        traces = Traces.load(fit.folder / "traces.json")
        return wearer.record, wearer.session.index, fit, fit.result.summary(), accepted, traces, profiles

    before, paths = opened(), list(store.rglob("*.json"))
    assert len(paths) == 7
    for path in paths:
        rewrite(path, lambda content: shuffled(content, random))
    assert opened() == before


@few
@given(random=RANDOMS)
def test_a_recorded_run(tmp_path_factory, random):
    def opened(folder):
        profiles = [behaviour(load_profile(folder / f"profile-{number}.json")) for number in (1, 2)]
        return columns(read_recordings([folder])[0]), Config.load(folder / "settings.json"), profiles

    run = shutil.copytree(SAMPLES / "run", tmp_path_factory.mktemp("run") / "run")
    upgrade_profiles(run)
    for path in (*run.glob("*.json"), run / "metadata.yaml"):
        rewrite(path, lambda content: shuffled(content, random))
    assert opened(run) == opened(SAMPLES / "run")


@pytest.mark.parametrize(
    ("model", "table", "method"),
    [
        (SAMPLES / "yaml/limb.yaml", "arm", "linear"),
        ("arm-complete", "arm", "nmsk"),
        ("wrist", "wrist", "linear"),
    ],
    ids=["own", "arm-complete", "wrist"],
)
@settings(max_examples=3)
@given(random=RANDOMS)
def test_a_limb_gives_the_same_torque_under_each_name(model, table, method, random):
    def torques(limb):
        profile = calibrate([recording], CalibrationOptions(method=method), limb=limb)
        return profile.predict(recording)[:, np.argsort(profile.outputs)]

    (recording,), limb = read_recordings([SAMPLES / f"inputs/{table}.csv.gz"]), load_limb(model)
    reordered = LimbModel.parse(shuffled(limb.model_dump(mode="json"), random))
    np.testing.assert_allclose(torques(reordered), torques(limb), atol=1e-3)


@few
@given(random=RANDOMS)
def test_reading_options(random):
    def read(content):
        (recording,) = read_recordings([SAMPLES / "inputs/lab.csv.gz"], ReadOptions.parse(content))
        return columns(recording), recording.electrodes

    content = read_document(SAMPLES / "yaml/reading.yaml")
    assert read(shuffled(content, random)) == read(content)


@pytest.mark.parametrize(
    ("kind", "name"),
    [(RobotDescription, "robot-effort"), (RobotDescription, "robot-position"), (Config, "settings")],
)
@few
@given(random=RANDOMS)
def test_a_robot_mapping_and_settings(kind, name, random):
    content = read_document(SAMPLES / f"yaml/{name}.yaml")
    assert kind.parse(shuffled(content, random)) == kind.parse(content)


def test_what_only_the_order_of_keys_could_decide_is_refused():
    with pytest.raises(MyoexoError, match="angle_elbow is given twice"):
        ReadOptions.parse({"signs": {"angle_elbow": 1, "Angle Elbow": -1}})
    with pytest.raises(MyoexoError, match="emg is given twice"):
        ReadOptions.parse({"units": {"emg": "mV", "EMG": "uV"}})
    table, arm = [SAMPLES / "inputs/arm.csv.gz"], load_limb("arm")
    with pytest.raises(MyoexoError, match="biceps names biceps and triceps"):
        calibrate(read_recordings(table), limb=arm.changed(aliases={"triceps": ["biceps"]}))
    twice = ReadOptions(map={"biceps": "emg_biceps", "flexor": "emg_triceps"})
    with pytest.raises(MyoexoError, match="biceps channels under two of its names"):
        calibrate(read_recordings(table, twice), limb=arm.changed(aliases={"biceps": ["flexor"]}))


@pytest.mark.parametrize(
    ("kind", "pattern"),
    [
        (Profile, "run/profile-1.json"),
        (LimbModel, "yaml/limb.yaml"),
        (RobotDescription, "yaml/robot-effort.yaml"),
        (Config, "run/settings.json"),
        (ReadOptions, "yaml/reading.yaml"),
        (WearerRecord, "**/wearer.json"),
        (SessionIndex, "**/session.json"),
        (FitResult, "**/result.json"),
        (Traces, "**/traces.json"),
    ],
)
def test_a_format_takes_its_version_and_refuses_a_newer_one_before_its_unknown_keys(kind, pattern, store):
    content = read_document(next((store if "*" in pattern else SAMPLES).glob(pattern)))
    assert kind.parse(content | {"version": 1}) == kind.parse(content)
    newer = kind.newest_version + 1
    with pytest.raises(MyoexoError, match=f"^new.json: it has format version {newer}, .*upgrade myoexo"):
        kind.parse({"novelty": 1, **content, "version": newer}, "new.json")
    with pytest.raises(MyoexoError, match="version"):
        kind.parse(content | {"version": "new"})
