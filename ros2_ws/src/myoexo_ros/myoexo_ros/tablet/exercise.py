"""Reach targets to aim at, and the summary of a wearer's assisted movement. It commands nothing."""

import math
from collections.abc import Mapping
from typing import Any

from myoexo.calibration.protocol.plan import JOINTS, Pose, Ranges
from myoexo.reports.page import Report

Point = tuple[float, float]  # (forward, up) from the shoulder, m

TARGET_RADIUS = 0.04  # m
DWELL = 0.2  # s on a target for it to count
PATIENCE = 15.0  # s after which one of our own targets gives way to the next
# Our own targets, as shares of each joint's range: (shoulder, elbow).
_OWN_TARGETS = ((0.3, 0.7), (0.5, 0.4), (0.25, 0.4), (0.5, 0.65))
_HIGH_TARGETS = ((0.75, 0.6), (0.85, 0.3))  # only where the shoulder's range is a calibrated one
_NARROWEST_REGION = 0.5  # rad; the targets in a narrower one would lie on top of each other
_LONGEST_STEP = 0.5  # s


class Exercise:
    """The simulated wearer names its targets. A person gets ours, which lie where the robot assists."""

    def __init__(self, lengths: tuple[float, float], ranges: Ranges, *, own_targets: bool) -> None:
        self.lengths = lengths
        self.ranges = ranges
        self.own_targets = own_targets
        self.target: Point | None = None
        self._shares: tuple[Pose, ...] = _OWN_TARGETS
        self._own_targets_done = self._shown = self._reached = 0
        self._counted = False
        self._duration = self._shown_at = self._arrived_at = 0.0
        self._covered: dict[str, tuple[float, float]] = {}
        self._activity_sums: dict[str, float] = {}
        self._peak_torques: dict[str, float] = {}
        self._last = math.inf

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

    def update(
        self,
        now: float,
        angles: Pose,
        activity: Mapping[str, float],
        torque: Mapping[str, float],
        given: Point | None,
    ) -> None:
        """Call while assistance is on. `given` is the simulated wearer's target."""
        step = now - self._last if 0 < now - self._last < _LONGEST_STEP else 0.0
        self._last, self._duration = now, self._duration + step
        for joint, angle in zip(JOINTS, angles, strict=True):
            low, high = self._covered.get(joint, (angle, angle))
            self._covered = {**self._covered, joint: (min(low, angle), max(high, angle))}
        sums, peaks = self._activity_sums, self._peak_torques
        self._activity_sums = {
            **sums,
            **{name: sums.get(name, 0.0) + step * level for name, level in activity.items()},
        }
        self._peak_torques = {
            **peaks,
            **{name: max(peaks.get(name, 0.0), abs(each)) for name, each in torque.items()},
        }
        self._follow_target(self.hand(angles), given)

    def summary(self) -> dict[str, Any]:
        return {"duration": round(self._duration), "reached": self._reached, "shown": self._shown}

    def report(self, wearer: str, settings: Mapping[str, Any]) -> Report:
        report = Report(f"Assisted movement: {wearer}")
        gains = [
            (f"{name.partition('.')[2].capitalize()} at the end", f"{value:g}")
            for name, value in settings.items()
            if name.startswith("admittance.")
        ]
        reached = f"{self._reached} of {self._shown}"
        report.table(
            ("Measure", "Value"),
            [("Time assisted", f"{self._duration:.0f} s"), ("Targets reached within 4 cm", reached), *gains],
        )
        report.heading("Joints")
        report.table(
            ("Joint", "Lowest angle", "Highest angle", "Peak estimated torque"),
            [
                (
                    joint,
                    f"{math.degrees(low):.0f}°",
                    f"{math.degrees(high):.0f}°",
                    f"{self._peak_torques.get(joint, 0.0):.1f} N·m",
                )
                for joint, (low, high) in self._covered.items()
            ],
        )
        report.heading("Muscles")
        means = [
            (name, f"{total / (self._duration or 1):.1%}") for name, total in self._activity_sums.items()
        ]
        report.table(("Muscle", "Mean activity, of the most in calibration"), means)
        return report

    def _follow_target(self, hand: Point, given: Point | None) -> None:
        now = self._duration
        if self.target and (self._counted or now - self._shown_at > PATIENCE):
            self._own_targets_done += 1
        target = self._own_target() if self.own_targets else given
        if target is None:
            return
        if target != self.target:
            self.target, self._counted, self._shown = target, False, self._shown + 1
            self._shown_at = self._arrived_at = now
        if math.dist(hand, target) > TARGET_RADIUS:
            self._arrived_at = now
        elif not self._counted and now - self._arrived_at >= DWELL:
            self._counted, self._reached = True, self._reached + 1

    def _own_target(self) -> Point:
        shares = self._shares[self._own_targets_done % len(self._shares)]
        limits = (self.ranges[joint] for joint in JOINTS)
        shoulder, elbow = (
            low + share * (high - low) for share, (low, high) in zip(shares, limits, strict=True)
        )
        return self.hand((shoulder, elbow))
