"""Hazard: far from the poses of its calibration, a profile's torque is wrong, even in its sign."""

import math
from collections.abc import Mapping, Sequence
from enum import StrEnum

from myoexo.errors import MyoexoError
from myoexo.robot.description import LIMB_JOINTS
from myoexo.safety.limits import AssistInput, ControllerSettings, Range

REGION_MARGIN = math.radians(18.0)  # a hold that stops pressing may add a few degrees


class GuardState(StrEnum):
    ON = "on"
    LIFTED = "lifted"  # by the setting
    EXEMPT = "exempt"  # the estimator takes a replay's angles, or the handle alone drives the arm
    UNKNOWN = "unknown"  # the profile has no region for the shoulder or the elbow


class RegionGuard:
    """Narrows where the arm is assisted. The region is no limit of the body, so nothing else is bound by it.

    Attributes:
        region: The calibrated range of the shoulder and of the elbow, where known.
    """

    def __init__(self, region: Mapping[str, Range]) -> None:
        self.region = {joint: region[joint] for joint in LIMB_JOINTS if joint in region}
        self.is_exempt = False

    def state(self, settings: ControllerSettings, source: AssistInput = "emg") -> GuardState:
        if not settings.region_guard:
            return GuardState.LIFTED
        if self.is_exempt or source == "force":
            return GuardState.EXEMPT
        return GuardState.ON if self.region else GuardState.UNKNOWN

    def narrow(
        self, motion_range: Sequence[Range], settings: ControllerSettings, source: AssistInput = "emg"
    ) -> tuple[Range, ...]:
        """The part of where the arm may be driven in which it may be assisted. It raises if there is none."""
        ranges = dict(zip(LIMB_JOINTS, motion_range, strict=True))
        # The arm strays a little from the setpoint, and must still be inside the margin.
        reach = REGION_MARGIN - settings.range_margin
        for joint, (least, most) in (
            self.region.items() if self.state(settings, source) is GuardState.ON else ()
        ):
            low, high = ranges[joint]
            if not (least - reach < high and most + reach > low):
                raise MyoexoError(
                    f"the {joint} was calibrated at {_degrees(least, most)}, too far from its range of "
                    f"motion, {_degrees(low, high)}; calibrate within that range"
                )
            ranges[joint] = (max(low, least - reach), min(high, most + reach))
        return tuple(ranges.values())

    def undriven_problem(
        self, joint: str, angle: float, settings: ControllerSettings, source: AssistInput
    ) -> str:
        """A joint without a motor cannot be kept in the region, so assistance must end when it leaves."""
        if joint not in self.region or self.state(settings, source) is not GuardState.ON:
            return ""
        least, most = self.region[joint]
        if least - REGION_MARGIN <= angle <= most + REGION_MARGIN:
            return ""
        return (
            f"the {joint} is too far from where the profile was calibrated, {_degrees(least, most)}; "
            "bring it back, or calibrate where it is"
        )


def _degrees(low: float, high: float) -> str:
    return f"{round(math.degrees(low))}° to {round(math.degrees(high))}°"
