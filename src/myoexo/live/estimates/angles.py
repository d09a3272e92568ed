"""The newest angle of each joint that a profile takes, from any source. It reads no clock."""

import math
from collections.abc import Mapping

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.profile import Profile
from myoexo.live.settings import AngleSettings

BEYOND_THE_RANGE = math.radians(45.0)  # no joint goes this far past its model's range


def refuse_forgotten_convention(profile: Profile, settings: AngleSettings) -> None:
    """The sensor that needed a sign or an offset in the files may well be the one that is live now."""
    reading = profile.reading
    for joint in profile.joints:
        sign, offset = reading.signs.get(f"angle_{joint}", 1), reading.offsets.get(f"angle_{joint}", 0.0)
        if (sign, offset) != (1, 0) and joint not in settings.signs | settings.offsets:
            raise MyoexoError(
                f"the profile's files had their {joint} angle converted; for the same sensor set "
                f"angles.signs.{joint}={sign} and angles.offsets.{joint}={offset:g}, "
                f"or angles.signs.{joint}=1 if the live angle needs no change"
            )


class Angles:
    """Each joint ages by itself, so they may come in separate messages.

    Attributes:
        inputs: The source's name for each joint.
        source_problem: Why the source gives nothing, if it knows.
    """

    def __init__(self, profile: Profile, settings: AngleSettings, timeout: float) -> None:
        self._joints, self._timeout = profile.joints, timeout
        for key in ("inputs", "signs", "offsets"):
            for joint in sorted(getattr(settings, key).keys() - set(self._joints)):
                raise unknown_name(f"joint in angles.{key}", joint, self._joints)
        self.inputs = [settings.inputs.get(joint, joint) for joint in self._joints]
        if len(set(self.inputs)) < len(self.inputs):
            raise MyoexoError(f"angles.inputs gives two joints one input: {', '.join(self.inputs)}")
        per_unit = math.radians(1) if settings.unit == "deg" else 1.0
        self._factors = [per_unit * settings.signs.get(joint, 1) for joint in self._joints]
        self._offsets = [settings.offsets.get(joint, 0.0) for joint in self._joints]
        self._ranges = [profile.wiring.limb.joints[joint].range for joint in self._joints]
        self._angles = [math.nan] * len(self._joints)
        self._taken = [-math.inf] * len(self._joints)
        self.source_problem = ""

    @property
    def values(self) -> FloatArray:
        return np.array(self._angles)

    def hear(self, readings: Mapping[str, float], taken: float) -> None:
        """By the source's names. Others are ignored."""
        for index, name in enumerate(self.inputs):
            if name in readings:
                self._angles[index] = self._factors[index] * readings[name] + self._offsets[index]
                self._taken[index] = taken

    def problem(self, time: float) -> str:
        for joint, name, angle, taken, (low, high) in zip(
            self._joints, self.inputs, self._angles, self._taken, self._ranges, strict=True
        ):
            if not abs(time - taken) <= self._timeout:
                return f"no {joint} angle arrives: {self.source_problem or f'nothing names {name!r}'}"
            if not math.isfinite(angle):
                return f"the {joint} angle is not finite"
            if not low - BEYOND_THE_RANGE <= angle <= high + BEYOND_THE_RANGE:
                return (
                    f"the {joint} angle is far outside {math.degrees(low):.0f}° to "
                    f"{math.degrees(high):.0f}°; check angles.unit, angles.signs and angles.offsets"
                )
        return ""
