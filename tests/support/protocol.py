"""Driving the calibration protocol on a simulated clock."""

import functools

import numpy as np

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.calibration.protocol.plan import robot_ranges
from myoexo.calibration.protocol.push_test import PushTest
from myoexo.calibration.protocol.runner import ProtocolRunner
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.sweep.push import sagittal_jacobian
from myoexo.calibration.protocol.sweep.range import Rig
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.robot.model import load_robot

CHANNELS = ("biceps", "triceps", "deltoid_anterior", "deltoid_posterior")
RANGES = {"shoulder": (-0.3, 2.0), "elbow": (0.0, 2.2)}
SHORT = {"pose_count": 1, "rest_time": 0.4, "baseline_time": 1.0, "mvc_time": 1.0, "mvc_rest": 0.5}
robot = functools.cache(load_robot)


class Rehearsal:
    """An ideal robot and wearer, who are at once where the cue asks; for tests of the sequence alone."""

    STEP, RATE = 0.1, 400.0

    def __init__(self, store, now=0.0, is_simulated=True, **settings):
        settings = ProtocolSettings(store=str(store), **(SHORT | settings))
        self.runner = ProtocolRunner(
            SelectedWearer(settings, RANGES, now), Rig(robot(), is_simulated=is_simulated)
        )
        self.runner.robot_state = "holding"
        self.now, self.angles, self.gains = now, (0.0, 1.0), np.ones(4)
        self.channels = CHANNELS
        self.sends_emg = self.pushes = self.moves = True
        self.resistance = (0.0, 0.0)
        self._noise, self._count = np.random.default_rng(0), 0

    @property
    def session(self):
        return self.runner.wearer.session

    @property
    def phase(self):
        return self.runner.run and self.runner.run.phase

    def outcomes(self):
        return [trial.outcome for trial in self.session.trials]

    def command(self, name):
        getattr(self.runner, name)(self.now)
        return self

    def step(self):
        runner = self.runner
        self.now += self.STEP
        if runner.robot_state in ("holding", "calibrating"):
            runner.robot_state = "calibrating" if runner.wants_robot else "holding"
        self.angles = (self.moves and runner.pose_goal) or self.angles
        force = runner.cue.target if self.pushes else (0.0, 0.0)
        samples = 1e-4 * self.gains * self._noise.normal(size=(round(self.STEP * self.RATE), 4))
        block = EmgTable(EmgLayout(self.channels, self.RATE), samples, self._count, self.now)
        self._count += len(samples)
        torques = np.add(np.dot(force, sagittal_jacobian(robot(), self.angles)), self.resistance)
        sample = ArmSample(self.now, self.angles, tuple(torques), force)
        runner.update(self.now, [block] * self.sends_emg, [sample])

    def run(self, until=None, limit=300.0):
        """Until the condition holds, or else until the robot is handed back."""
        end = self.now + limit
        while not (until() if until else not self.runner.is_recording):
            assert self.now < end, f"stuck in {self.phase}: {self.runner.message}"
            self.step()
        return self


def runner_for(loop, store, **settings):
    """A runner for the simulated wearer in a ClosedLoop, which is left holding."""
    loop.run(1.0)
    ranges = robot_ranges(loop.model)
    wearer = SelectedWearer(ProtocolSettings(store=str(store), **settings), ranges, loop.time)
    runner = ProtocolRunner(wearer, Rig(loop.model, is_simulated=True))
    runner.robot_state = str(loop.controller.state)
    return runner


def record(runner, loop, command, each_step=lambda: None):
    """Do as the calibration node does, until the command's trials are over."""
    controller = loop.controller
    getattr(runner, command)(loop.time)
    assert controller.begin_calibration(loop.time) == ""
    streams = streams_of(loop)
    while runner.wants_robot:
        blocks, samples = next(streams)
        runner.robot_state = str(controller.state)
        runner.update(loop.time, blocks, samples)
        loop.cue = runner.cue
        if runner.pose_goal:
            assert controller.move_to(loop.time, runner.pose_goal) == ""
        each_step()
    controller.disable()
    loop.run(0.2)
    runner.robot_state = str(controller.state)


def push_test_in(loop, profile, wiring=(0, 1, 2, 3)):
    """Do as the calibration node does for a push test. Channel i carries the lead `wiring[i]`."""
    controller, joints = loop.controller, loop.model.description.driven_limbs
    test = PushTest(has_force_sensor=True, joints=joints, flexing=Rig(loop.model).flexing)
    test.use_profile(profile)
    test.start(loop.time, str(controller.state), force=15.0)
    assert controller.begin_calibration(loop.time) == ""
    streams = streams_of(loop, wiring)
    while test.is_running:
        blocks, samples = next(streams)
        test.update(loop.time, str(controller.state), blocks, samples)
        loop.cue = test.cue
        if not test.wants_robot:
            controller.disable()
    return test


def streams_of(loop, wiring=slice(None)):
    """Runs the loop, and yields the EMG blocks and the arm's samples of every six ticks."""
    layout, count = EmgLayout(loop.wearer.channels, loop.wearer.rate), 0
    while True:
        blocks, samples = [], []
        for _ in range(6):
            loop.tick()
            blocks.append(EmgTable(layout, loop.emg_block[:, wiring], count, loop.time))
            count += len(loop.emg_block)
            q = np.array(loop.plant.positions)
            samples.append(ArmSample.measure(loop.model, loop.time, q, loop.plant.sensor_reading()))
        yield blocks, samples
