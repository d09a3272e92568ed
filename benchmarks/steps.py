"""The cost of one estimator step, one control tick and the in-process loop."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from itertools import count, cycle
from pathlib import Path

import numpy as np
from pairs import Row, side_by_side
from scipy import signal

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.control.admittance import Admittance
from myoexo.control.position_controller import PositionController
from myoexo.estimators.profile import Profile
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.recording import Recording
from myoexo.safety.gate import State
from myoexo.sim.loop import TICK, ClosedLoop
from myoexo.sim.recordings import robot_for
from myoexo.sim.wearer import Wearer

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


def ticker(profile: Profile, recording: Recording, wearer: Wearer) -> Callable[[], None]:
    """Estimator, admittance, PD, gravity and gate, enabled, with the arm where the reference put it."""
    model, blocks = robot_for(wearer), blocks_of(profile, recording)
    estimator = profile.estimator(RATE, anticipation=ANTICIPATION)
    controller, ticks = PositionController(model), count()
    controller.set_profile()
    admittance = Admittance(dict(zip(profile.joints, controller.limb_range, strict=True)))
    angles = recording.signals("angle", profile.joints)[0]
    positions, still = model.configuration(angles).tolist(), [0.0] * len(model.joints)
    # The robot does not move here, so the reference may not lead it far enough to trip the gate.
    admittance.settings = admittance.settings.changed(max_lead=0.02)
    controller.configure(controller.settings.changed(stiction_margin=100))

    def tick() -> None:
        now = next(ticks) * TICK
        estimator.step(next(blocks), angles)
        active = controller.state is State.ACTIVE
        reference = admittance.step(
            now, estimator.muscle_torque, estimator.weight_torque, angles, active=active
        )
        controller.receive_joints(now, now, model.joints, positions, still)
        controller.receive_force(now, now, (0.0, 0.0, 0.0))
        controller.receive_signal(now, now)
        controller.receive_torque(now, now, (0.0, 0.0))
        controller.receive_reference(now, now, reference.angles.tolist(), reference.speeds.tolist())
        controller.step(now)
        if not active and now > 0.5 and (refusal := controller.enable(now)):
            raise SystemExit(f"the benchmark's controller is not active: {refusal}")

    for _ in range(400):
        tick()
    return tick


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
    step, live, tick, baseline = side_by_side(
        *steppers, ticker(profile, recording, wearer), bare, repeats=400
    )
    yield Row("estimator.step", step, BARE, baseline, 0.5)
    if find_spec("opensim"):
        yield opensim_row()
    yield Row("estimator.step, anticipating", live, BARE, baseline, None)
    yield Row("whole tick", tick, BARE, baseline, 1.2)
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
