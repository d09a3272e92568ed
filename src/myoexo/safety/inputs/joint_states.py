"""Joint states as robots send them: in any order, with other joints, and perhaps without velocities."""

import math
from collections.abc import Sequence

from myoexo.arrays import clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind
from myoexo.safety.inputs.stream import InputMonitor

SPEED_SMOOTHING = 0.01  # s; the time constant of speeds that have to be derived from angles
JUMP = 0.1  # rad more than the joint's top speed explains: an encoder's error, not a movement
IMPOSSIBLE = 0.5  # rad beyond a joint's end stop
MOVING = 0.1  # rad/s; a joint this fast cannot report the very same angle twice


class JointStateMonitor(InputMonitor):
    """`angles`, `speeds` and `efforts` are the driven joints'; `q` adds the passive ones.

    `efforts` is empty unless the robot reports them.
    """

    def __init__(self, model: RobotModel) -> None:
        super().__init__("joint state")
        self._model = model
        self._possible = [
            (slot, model.joints[i], float(model.lower[i]) - IMPOSSIBLE, float(model.upper[i]) + IMPOSSIBLE)
            for slot, i in enumerate(model.driven_indices)
        ]
        self._top_speed = max(model.max_speed)
        self._names: tuple[str, ...] | None = None
        self._driven_columns: list[int] = []
        self._all_columns: list[tuple[int, int]] = []
        self._previous = (0.0, 0.0)
        self.q = model.resting.copy()
        self.angles: list[float] = []
        self.speeds = [0.0] * len(model.driven)
        self.efforts: list[float] = []

    def read(
        self,
        now: float,
        stamp: float,
        names: Sequence[str],
        positions: Sequence[float],
        velocities: Sequence[float],
        efforts: Sequence[float] = (),
    ) -> None:
        if tuple(names) != self._names and not self._match(tuple(names)):
            return  # another robot's message
        if len(positions) != len(names):
            return
        angles = [float(positions[column]) for column in self._driven_columns]
        given = len(velocities) == len(names)
        speeds = [float(velocities[column]) for column in self._driven_columns] if given else []
        if angles == self.angles and speeds == self.speeds and max(map(abs, speeds)) > MOVING:
            return  # a driver that has lost its robot restamps its last reading
        for slot, name, low, high in self._possible:
            if not low <= (angle := angles[slot]) <= high and math.isfinite(angle):
                cause = f"{name} reads {angle:.3g} rad, far outside its range; check the unit and the zero"
                self.flaw = Fault(FaultKind.RANGE, cause)
                return
        if not self.accept(now, stamp, angles):
            return
        usable = given and all(map(math.isfinite, speeds))
        if self.angles:
            # After a stall the arrivals are bunched; from a simulator that catches up, the stamps are.
            stamp_step = clamp(stamp - self._previous[1], 0.0, math.inf)
            if math.dist(angles, self.angles) > JUMP:
                self._check_jump(angles, max(stamp_step, now - self._previous[0]))
            if not (usable or self.flaw):
                speeds, usable = self._derived_speeds(angles, stamp_step), True
        if usable:
            self.speeds = speeds
            if math.hypot(*speeds) > self._top_speed:
                # Still a fault, but a wild reading must not kick the arm through the derivative gain.
                most = 1.01 * self._top_speed
                self.speeds = [clamp(speed, -most, most) for speed in speeds]
        self.angles, self._previous = angles, (now, stamp)
        reported = [float(efforts[column]) for column in self._driven_columns if len(efforts) == len(names)]
        # Drivers that measure no effort send zeros or NaN.
        self.efforts = reported if any(reported) and math.isfinite(sum(reported)) else []
        for index, column in self._all_columns:
            if math.isfinite(positions[column]):
                self.q[index] = positions[column]

    def _match(self, names: tuple[str, ...]) -> bool:
        model = self._model
        if not set(model.driven) <= set(names):
            return False
        self._names = names
        self._driven_columns = [names.index(name) for name in model.driven]
        own = ((i, name) for i, name in enumerate(model.joints) if i != model.undriven_index)
        self._all_columns = [(i, names.index(name)) for i, name in own if name in names]
        return True

    def _check_jump(self, angles: list[float], elapsed: float) -> None:
        for slot, top_speed in enumerate(self._model.max_speed):
            jump = abs(angles[slot] - self.angles[slot])
            if jump > JUMP + top_speed * elapsed:
                cause = f"the angle of {self._model.driven[slot]} jumped by {math.degrees(jump):.0f}°"
                self.flaw = Fault(FaultKind.SPEED, cause)
                return

    def _derived_speeds(self, angles: list[float], elapsed: float) -> list[float]:
        """A first-order filter of the difference quotient, in a form that never divides by a short step."""
        return [
            (SPEED_SMOOTHING * speed + angle - before) / (SPEED_SMOOTHING + elapsed)
            for angle, before, speed in zip(angles, self.angles, self.speeds, strict=True)
        ]
