"""After a movement, a joint that presses on an obstacle backs off until it no longer does.

Nothing tells an obstacle from the arm's weight at first. But an obstacle's load falls as the arm backs off,
and a weight's does not, so that is tried step by step.
"""

import math

from myoexo.arrays import clamp
from myoexo.safety.limits import Range

WAIT = 0.35  # s for the arm to stop, so that its inertia is not taken for an obstacle
PLAINLY_BLOCKED = 0.05  # rad off the setpoint; inertia explains less
FREE_SPEED = 0.1  # rad/s; a joint that was moving with its load was not held up by it
MOBILITY, TOP_SPEED = 0.04, 0.2  # rad/s for each N·m, and at most
ERROR_RATE = 10.0  # 1/s of the error beyond PLAINLY_BLOCKED, where that is faster
RELIEVED = 0.3  # N·m
SOFTEST_OBSTACLE, LOAD_NOISE = 30.0, 0.5  # N·m/rad, N·m
STEP_PER_LOAD = 0.001  # rad for each N·m; an arm that hit hard bobs on its straps


class Relief:
    """One joint's.

    Args:
        harmless: The loads that press nothing, N·m.
        last_speed: The setpoint's as the movement ended, rad/s.
        least_step: rad.
    """

    def __init__(self, harmless: Range, last_speed: float, least_step: float) -> None:
        self._harmless, self._last_speed, self._least_step = harmless, last_speed, least_step
        self._waited = 0.0
        self._step: tuple[float, float] | None = None  # its deepest angle and its highest excess load

    def speed(self, angle: float, error: float, load: float, heavy: float, elapsed: float) -> float | None:
        """The setpoint's, or None when there is no more to do. No arm weighs as much as `heavy`."""
        excess = load - clamp(load, *self._harmless)
        if self._step is None and abs(error) < PLAINLY_BLOCKED and abs(excess) < heavy:
            self._waited += elapsed
            if self._waited < WAIT:
                return 0.0
            if math.copysign(1.0, -excess) * self._last_speed > FREE_SPEED:
                return None
        step_angle, step_excess = self._step or (angle, excess)
        direction = math.copysign(1.0, -step_excess)
        backed_off, shed = direction * (angle - step_angle), direction * (excess - step_excess)
        is_full_step = backed_off > self._least_step + STEP_PER_LOAD * abs(step_excess)
        is_weight = is_full_step and shed < LOAD_NOISE + SOFTEST_OBSTACLE * backed_off
        if is_weight or -direction * excess < RELIEVED:
            return None
        self._step = (
            angle if is_full_step or backed_off < 0 else step_angle,
            excess if is_full_step or shed < 0 else step_excess,
        )
        return direction * max(
            min(TOP_SPEED, MOBILITY * abs(excess)), ERROR_RATE * (abs(error) - PLAINLY_BLOCKED)
        )
