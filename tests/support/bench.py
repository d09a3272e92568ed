"""The position controller on the PyBullet plant, with a scripted reference in the wearer's place."""

from collections import deque

import numpy as np
import pytest
from support.robots import robot

from myoexo.control.position_controller import PositionController
from myoexo.safety.limits import ControllerSettings
from myoexo.sim.exoskeleton import Exoskeleton

TICK = 0.005


class Bench:
    """Names in `lost` are streams that do not arrive. `speed` drives the reference while active."""

    def __init__(self, model=None, settings=None, delay=0.01, angles=None):
        self.model = model or robot()
        self.plant = Exoskeleton(self.model, time_step=TICK / 2, angles=angles)
        self.controller = PositionController(self.model, settings)
        self.controller.set_profile()
        self.in_transit = deque([(None, 0)] * round(delay / TICK))
        self.lost = set()
        self.push, self.load, self.speed = None, None, np.zeros(2)
        self.reference = self.angles
        self.edit_joints = lambda *message: message
        self.edit_efforts = lambda efforts: efforts
        self.commands = []
        self.run(0.05)

    @property
    def now(self):
        return self.plant.time

    @property
    def angles(self):
        return np.array(self.plant.limb_state()[:2])

    def tick(self):
        plant, controller, now = self.plant, self.controller, self.now
        active = controller.state == "active"
        self.reference = self.reference + self.speed * TICK if active else self.angles
        self.reference = np.clip(self.reference, self.angles - 0.3, self.angles + 0.3)
        if "joints" not in self.lost:
            message = self.edit_joints(self.model.joints, plant.positions, plant.velocities)
            controller.receive_joints(now, now, *message, efforts=self.edit_efforts(plant.efforts))
        if "force" not in self.lost:
            controller.receive_force(now, now, plant.sensor_force())
        if "emg" not in self.lost:
            controller.receive_signal(now, now)
        if "torque" not in self.lost:
            controller.receive_torque(now, now, (0.0, 0.0))
        if "reference" not in self.lost:
            controller.receive_reference(now, now, self.reference, self.speed * active)
        if "operator" not in self.lost:
            controller.heartbeat(now, "the operator")
        self.in_transit.append(
            (None if "tick" in self.lost else controller.step(now), controller.watchdog_count)
        )
        command, count = self.in_transit.popleft()
        if command is not None and "command" not in self.lost:
            plant.command(command)
            plant.feed_watchdog(count)
            self.commands.append(command)
        plant.step(self.push, self.load)
        plant.step(self.push, self.load)

    def run(self, seconds):
        """The limb's angles after each tick."""
        path = []
        for _ in range(round(seconds / TICK)):
            self.tick()
            path.append(self.angles)
        return np.array(path)

    def start_moving(self, speed=(0.0, 0.8)):
        """Enable, wait out the fade-in, and get up to speed."""
        assert self.controller.enable(self.now) == ""
        self.run(self.controller.settings.fade_in)
        self.speed = np.array(speed)
        self.run(0.25)
        assert self.controller.state == "active", self.controller.fault


@pytest.fixture
def make_bench():
    made = []

    def make(*arguments, **options):
        made.append(Bench(*arguments, **options))
        return made[-1]

    yield make
    for bench in made:
        bench.plant.close()


@pytest.fixture
def bench(make_bench):
    """The default robot, holding, with a short fade-in."""
    return make_bench(settings=ControllerSettings(fade_in=0.1))
