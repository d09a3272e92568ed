"""Jerk-bounded moves between poses, planned by ruckig."""

from collections.abc import Sequence
from typing import Any, Self

import ruckig

from myoexo.safety.limits import ControllerSettings

Kinematics = tuple[list[float], list[float], list[float]]  # angles, speeds, accelerations


class Move:
    """The quickest way to rest at `goal`, with all joints arriving together."""

    def __init__(self, start: Kinematics, goal: Sequence[float], settings: ControllerSettings) -> None:
        count = len(goal)
        self.goal = list(goal)
        request = ruckig.InputParameter(count)
        request.current_position, request.current_velocity, request.current_acceleration = start
        # No intermediate positions, ever: ruckig would send those to its maker's server.
        request.target_position = self.goal
        request.max_velocity = [min(settings.move_speed, settings.max_speed)] * count
        request.max_acceleration = [settings.move_acceleration] * count
        request.max_jerk = [settings.move_jerk] * count
        request.synchronization = ruckig.Synchronization.Phase
        self._trajectory = ruckig.Trajectory(count)
        result = ruckig.Ruckig(count).calculate(request, self._trajectory)
        if result not in (ruckig.Result.Working, ruckig.Result.Finished):
            raise ruckig.RuckigError(str(result))
        self.duration: float = self._trajectory.duration

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def at(self, time: float) -> Kinematics:
        return self._trajectory.at_time(min(time, self.duration))
