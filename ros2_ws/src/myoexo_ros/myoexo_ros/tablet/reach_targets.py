"""Reach targets to aim at. They are only drawn, and command nothing."""

import math

from myoexo.calibration.protocol.plan import JOINTS, Pose, Ranges

Point = tuple[float, float]  # (forward, up) from the shoulder, m

TARGET_RADIUS = 0.04  # m
DWELL = 0.2  # s on a target for it to count
PATIENCE = 15.0  # s after which one of our own targets gives way to the next
# Our own targets, as shares of each joint's range: (shoulder, elbow).
_OWN_TARGETS = ((0.3, 0.7), (0.5, 0.4), (0.25, 0.4), (0.5, 0.65))
_HIGH_TARGETS = ((0.75, 0.6), (0.85, 0.3))  # only where the shoulder's range is a calibrated one
_ONE_JOINT_TARGETS = tuple((share, share) for share in (0.7, 0.25, 0.55, 0.15))
_NARROWEST_REGION = 0.5  # rad; the targets in a narrower one would lie on top of each other


class ReachTargets:
    """The simulated wearer names its targets. A person gets ours, which lie where the robot assists."""

    def __init__(
        self, lengths: tuple[float, float], ranges: Ranges, *, own_targets: bool, undriven: str = ""
    ) -> None:
        self.lengths = lengths
        self.ranges = ranges
        self.own_targets = own_targets
        self._undriven = undriven
        self.target: Point | None = None
        self._shares: tuple[Pose, ...] = _OWN_TARGETS
        self._own_targets_done = 0
        self._counted, self._shown_number = False, -1
        self._duration = self._shown_at = self._arrived_at = 0.0

    def keep_to(self, assisted: Ranges, calibrated: Ranges) -> None:
        """Our targets lie where the robot assists; where there is room, in the calibrated part of that."""
        overlaps = {
            joint: (max(low, calibrated[joint][0]), min(high, calibrated[joint][1]))
            for joint, (low, high) in assisted.items()
            if joint in calibrated
        }
        roomy = {
            joint: (low, high) for joint, (low, high) in overlaps.items() if high - low >= _NARROWEST_REGION
        }
        self.ranges = {**assisted, **roomy}
        self._shares = _OWN_TARGETS + (_HIGH_TARGETS if "shoulder" in roomy else ())

    def hand(self, angles: Pose) -> Point:
        (upper_arm, forearm), (shoulder, elbow) = self.lengths, angles
        return (
            upper_arm * math.sin(shoulder) + forearm * math.sin(shoulder + elbow),
            -upper_arm * math.cos(shoulder) - forearm * math.cos(shoulder + elbow),
        )

    def update(self, step: float, angles: Pose, given: Point | None) -> tuple[bool, bool]:
        """Go on by `step` seconds. Whether a target appeared, and whether one was reached."""
        now = self._duration = self._duration + step
        if self.target and (self._counted or now - self._shown_at > PATIENCE):
            self._own_targets_done += 1
        target = self._own_target(angles) if self.own_targets else given
        if target is None:
            return False, False
        # One of ours may go along with a joint that has no motor, and is still the same target.
        is_new = self._own_targets_done != self._shown_number if self.own_targets else target != self.target
        self.target = target
        if is_new:
            self._shown_number, self._counted = self._own_targets_done, False
            self._shown_at = self._arrived_at = now
        if math.dist(self.hand(angles), target) > TARGET_RADIUS:
            self._arrived_at = now
        is_reached = not self._counted and now - self._arrived_at >= DWELL
        self._counted |= is_reached
        return is_new, is_reached

    def _own_target(self, angles: Pose) -> Point:
        choices = _ONE_JOINT_TARGETS if self._undriven else self._shares
        shares = choices[self._own_targets_done % len(choices)]
        limits = (
            (angle, angle) if joint == self._undriven else self.ranges[joint]
            for joint, angle in zip(JOINTS, angles, strict=True)
        )
        shoulder, elbow = (
            low + share * (high - low) for share, (low, high) in zip(shares, limits, strict=True)
        )
        return self.hand((shoulder, elbow))
