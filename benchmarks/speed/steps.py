"""The cost of one estimator step, one control tick and the in-process loop."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path

import numpy as np
from pairs import Row, side_by_side
from scipy import signal
from tick import Replay

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.estimators.profile import Profile
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.recording import Recording
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings

RATE, BLOCK = 1200.0, 6
ANTICIPATION = EstimatorSettings().anticipation  # as on the robot
BARE = "two sosfilt calls"


def bare_filters(block: np.ndarray) -> Callable[[], None]:
    high, low = (
        signal.butter(2, 20, "highpass", fs=RATE, output="sos"),
        signal.butter(2, 5, fs=RATE, output="sos"),
    )
    state = np.zeros((1, 2, block.shape[1]))

    def call() -> None:
        signal.sosfilt(high, block, axis=0, zi=state)
        signal.sosfilt(low, block, axis=0, zi=state)

    return call


def blocks_of(profile: Profile, recording: Recording) -> Iterator[np.ndarray]:
    return cycle(recording.signals("emg", profile.channels)[: 200 * BLOCK].reshape(200, BLOCK, -1))


def stepper(profile: Profile, recording: Recording, anticipation: float = 0.0) -> Callable[[], object]:
    estimator, blocks = profile.estimator(RATE, anticipation=anticipation), blocks_of(profile, recording)
    angles = recording.signals("angle", profile.joints)[0]
    return lambda: estimator.step(next(blocks), angles)


def tick_rows(settings: WearerSettings, repeats: int = 400, rounds: int = 10) -> Iterator[Row]:
    """A round is two seconds of ticks, so its mean counts the work that only some ticks do."""
    wearer = Wearer(settings)
    replay = Replay(wearer, simulated_profile(Wearer(settings), "motion"), repeats * rounds)
    bare = bare_filters(np.random.default_rng(0).normal(size=(BLOCK, len(wearer.channels))))
    whole, part, baseline = side_by_side(replay.tick, replay.estimate, bare, repeats=repeats, rounds=rounds)
    replay.check()
    yield Row("whole tick", whole, BARE, baseline, 1.5)
    yield Row("its signal monitor and estimator", part, BARE, baseline, None)


def opensim_row() -> Row:
    """In a child process, which keeps OpenSim's libraries apart from the simulator's."""
    script = Path(__file__).with_name("opensim_step.py")
    output = subprocess.run([sys.executable, script], check=True, stdout=subprocess.PIPE, text=True).stdout
    ours, theirs, difference = map(float, output.split()[-3:])
    note = f"no filters; torques differ by {difference:.1%}"
    return Row("four muscles' torques", ours, "OpenSim, polynomial paths", theirs, None, note)


def step_rows(profile: Profile, recording: Recording, wearer: Wearer) -> Iterator[Row]:
    bare = bare_filters(next(blocks_of(profile, recording)))
    steppers = stepper(profile, recording), stepper(profile, recording, ANTICIPATION)
    step, live, baseline = side_by_side(*steppers, bare, repeats=400)
    yield Row("estimator.step", step, BARE, baseline, 0.5)
    if find_spec("opensim"):
        yield opensim_row()
    yield Row("estimator.step, anticipating", live, BARE, baseline, None)
    yield from tick_rows(wearer.settings)
    for channels in (4, 16, 64):
        noise = np.random.default_rng(0).normal(size=(channels, len(recording)))
        targets = {name: recording.columns[name] for name in profile.outputs}
        wide = replace(recording, columns={f"emg_{i}": row for i, row in enumerate(noise)} | targets)
        generic = calibrate([wide], CalibrationOptions(model="generic"))
        times = side_by_side(stepper(generic, wide), bare_filters(noise[:, :BLOCK].T.copy()), repeats=200)
        yield Row(f"step, generic, {channels} channels", times[0], BARE, times[1], None)


def loop_row(profile: Profile, wearer: Wearer, seconds: float = 20.0) -> Row:
    with ClosedLoop(wearer, profile) as loop:
        loop.start()
        started = time.process_time()
        loop.run(seconds)
        spent = time.process_time() - started
        return Row(
            "in-process closed loop", spent, "real time", seconds, 1 / 5, f"ends {loop.controller.state}"
        )


def help_row() -> Row:
    def wall_time() -> float:
        started = time.perf_counter()
        subprocess.run([Path(sys.executable).with_name("myoexo"), "--help"], check=True, capture_output=True)
        return time.perf_counter() - started

    return Row("myoexo --help", float(np.median([wall_time() for _ in range(5)])), "the limit", 0.3, 1.0)
