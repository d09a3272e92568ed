"""Two measures of the wearer's torque never agree exactly, so doubt first only slows the arm.

It may get `LEAD` further than the witness accounts for. That bounds the harm whatever the limit is, so the
limit that trips can be wide. A witness can hold the arm back, but never move it.
An admittance much lighter than the default outruns `MOBILITY`, so it is slowed whenever the two differ.
"""

import math
from collections.abc import Sequence

from myoexo.arrays import clamp
from myoexo.safety.limits import Range

LEAD = 0.04  # rad
LEAD_RATE = 15.0  # 1/s; the approach to it
# The speed, in rad/s, that each N·m of the witness accounts for: about 1.5 times the default admittance's.
MOBILITY = {"shoulder": 0.2, "elbow": 0.35}
BIAS_SLEW = 1.0  # N·m/s
GAP_SMOOTHING = 0.2  # s
LEAST_SUPPORT = 0.5  # N·m
UNLIMITED: Range = (-math.inf, math.inf)


def is_supported(neutral: Sequence[float]) -> bool:
    """Of the whole arm, since an upright forearm has no weight to tell by."""
    return max(map(abs, neutral)) > LEAST_SUPPORT


class Restraint:
    """Of one joint, flexion positive. `doubt` is the N·m by which the witness may miss the wearer's torque.

    The benefit of that doubt fades between a gap of `doubt_ends` times it, and twice as many.
    A clear push passes the doubt by `friction`, which the witness may mistake for one in a moving joint.

    Attributes:
        gap: The claimed torque less the felt one, smoothed.
    """

    def __init__(self, limb: str, doubt: float, doubt_ends: float, friction: float = 0.0) -> None:
        self._mobility, self._doubt, self._doubt_ends = MOBILITY[limb], doubt, doubt_ends
        self._clear_push = doubt + friction
        self.restart()

    def restart(self) -> None:
        self.gap = self._bias = self._lead = self._ride = 0.0

    @property
    def is_riding(self) -> bool:
        """Whether a supported arm has gone a lead's length on a claim that no clear push bears out."""
        return abs(self._ride) > LEAD

    def allowed_speeds(
        self, felt: float, claimed: float, neutral: float, speed: float, elapsed: float, may_ride: bool
    ) -> Range:
        gap, doubt = claimed - felt, self._doubt
        self.gap += (gap - self.gap) * elapsed / (GAP_SMOOTHING + elapsed)
        # A wearer who has had to push in order to keep still asks for no movement by that push.
        self._bias += clamp(self.gap - self._bias, -BIAS_SLEW * elapsed, BIAS_SLEW * elapsed)
        benefit = clamp(doubt * (2 - abs(self.gap) / (self._doubt_ends * doubt)), 0.0, doubt)
        self._count_ride(felt - neutral, gap, speed, elapsed, may_ride)
        benefit -= (benefit + self._clear_push) * clamp(abs(self._ride) / LEAD - 1, 0.0, 1.0)
        flexing = extending = math.inf
        if gap > doubt or self.gap > doubt:
            flexing = self._mobility * max(felt + min(self._bias, 0.0) - neutral + benefit, 0.0)
        if gap < -doubt or self.gap < -doubt:
            extending = self._mobility * max(neutral - felt - max(self._bias, 0.0) + benefit, 0.0)
        if (unaccounted := speed - clamp(speed, -extending, flexing)) != 0:
            self._lead += unaccounted * elapsed
        else:  # travel that the wearer did ask for earns the lead back
            self._lead -= clamp(self._lead, -abs(speed) * elapsed, abs(speed) * elapsed)
        return (
            -extending - LEAD_RATE * max(LEAD + self._lead, 0.0),
            flexing + LEAD_RATE * max(LEAD - self._lead, 0.0),
        )

    def _count_ride(self, push: float, gap: float, speed: float, elapsed: float, may_ride: bool) -> None:
        """A supported arm resists nothing, so the least error would carry it without end.

        Once it has ridden along for twice the lead, the doubt counts against it: only a clear push moves it.
        """
        way, travel = math.copysign(1.0, speed), abs(speed) * elapsed
        if way * push > self._clear_push:
            self._ride -= clamp(self._ride, -travel, travel)
        elif may_ride and max(way * gap, way * self.gap) > self._doubt:
            self._ride += way * travel
