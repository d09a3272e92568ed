"""The position controller's settings, and the range that a wearer's profile leaves."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from myoexo.errors import MyoexoError
from myoexo.robot.description import LIMB_JOINTS
from myoexo.settings import Settings, setting

if TYPE_CHECKING:  # every node reads these settings, and most need no Pinocchio
    from myoexo.robot.model import RobotModel

Range = tuple[float, float]
AssistInput = Literal["emg", "force", "both"]
ANY_ANGLE: Range = (-3.2, 3.2)
NO_PROFILE = "no profile is loaded; calibrate first"


class ControllerSettings(Settings):
    """Limits of the safety gate and gains of the PD loop. docs/reference/safety.md gives the reasons."""

    stale_after: float = setting(0.1, "An input older than this is a fault", unit="s", low=0.02, high=1)
    longest_gap: float = setting(
        0.25,
        "The EMG alone may be silent this long, while the arm slows and holds",
        unit="s",
        low=0,
        high=0.5,
    )
    heartbeat_timeout: float = setting(
        1.0, "How long the operator or the calibration node may be silent", unit="s", low=0.1, high=5
    )
    fade_in: float = setting(1.0, "Time from enabling to full speed", unit="s", low=0.1, high=10)
    max_speed: float = setting(1.0, "The fastest that a joint is driven", unit="rad/s", low=0.05, high=3)
    max_acceleration: float = setting(15.0, "Also how hard a hold brakes", unit="rad/s²", low=2, high=50)
    fault_speed: float = setting(2.0, "A faster joint is a fault", unit="rad/s", low=0.1, high=6)
    range_margin: float = setting(
        0.07, "How far inside the range of motion the arm is driven", unit="rad", low=0.02, high=0.3
    )
    shoulder_range: Range = setting(ANY_ANGLE, "The wearer's; a profile can narrow it further", unit="rad")
    elbow_range: Range = setting(ANY_ANGLE, "The wearer's; a profile can narrow it further", unit="rad")
    max_torque_fraction: float = setting(
        0.6, "Needing more of a joint's torque limit is a fault", low=0.05, high=1
    )
    max_tracking_error: float = setting(
        0.15, "An arm further from its setpoint is a fault", unit="rad", low=0.02, high=0.5
    )
    max_reference_gap: float = setting(
        0.35, "A reference further from the setpoint is a fault", unit="rad", low=0.05, high=1
    )
    max_handle_force: float = setting(80.0, "A larger force is a fault", unit="N", low=5, high=500)
    mvc_tracking_error: float = setting(
        0.4,
        "max_tracking_error after allow_maximal_force, which no node calls",
        unit="rad",
        low=0.02,
        high=0.6,
    )
    mvc_handle_force: float = setting(
        350.0, "max_handle_force after allow_maximal_force, which no node calls", unit="N", low=5, high=1000
    )
    force_witness: bool = setting(True, "Slow and stop the arm when the handle force contradicts the EMG")
    region_guard: bool = setting(
        True, "Assist only within 18° of the poses that the profile was calibrated in"
    )
    payload: float = setting(
        0.0, "What the hand holds; the robot carries it, with `emg` only", unit="kg", low=0, high=5
    )
    give_way_torque: float = setting(
        15.0, "A hold yields to more at the elbow, and to 2.5 times it elsewhere", unit="N·m", low=8, high=200
    )
    stiction_margin: float = setting(
        1.0, "What a joint at rest may withstand beyond its URDF's friction", unit="N·m", low=0.1, high=100
    )
    lower_speed: float = setting(0.25, "Top speed of `myoexo/lower`", unit="rad/s", low=0.05, high=0.5)
    move_speed: float = setting(0.5, "Top speed between calibration poses", unit="rad/s", low=0.05, high=1.5)
    move_acceleration: float = setting(1.0, "Between calibration poses", unit="rad/s²", low=0.1, high=2)
    move_jerk: float = setting(4.0, "Between calibration poses", unit="rad/s³", low=0.1, high=50)
    stiffness_scale: float = setting(1.0, "Multiplies the robot's proportional gains", low=0.5, high=1.25)
    damping_scale: float = setting(1.0, "Multiplies the robot's derivative gains", low=0.5, high=1.25)

    @model_validator(mode="after")
    def _check_speeds(self) -> Self:
        if self.fault_speed <= self.max_speed:
            raise MyoexoError("fault_speed must be above max_speed, or ordinary movement is a fault")
        return self

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        for limb, (low, high) in self.range_of_motion.items():
            if not ANY_ANGLE[0] <= low < high <= ANY_ANGLE[1]:
                raise MyoexoError(
                    f"{limb}_range must be [lowest, highest] in radians, not [{low:g}, {high:g}]"
                )
        return self

    @property
    def range_of_motion(self) -> dict[str, Range]:
        return {"shoulder": self.shoulder_range, "elbow": self.elbow_range}


def profile_problem(profile_channels: Sequence[str], source_channels: Sequence[str]) -> str:
    """Why a profile cannot run on an EMG source; empty if it can."""
    missing = [channel for channel in profile_channels if channel not in source_channels]
    if not missing:
        return ""
    return f"the profile needs EMG channel {', '.join(missing)}; the source has {', '.join(source_channels)}"


def narrowed_range(
    model: "RobotModel", range_of_motion: Mapping[str, Range], *further: Mapping[str, Range]
) -> tuple[Range, ...]:
    """Shoulder and elbow ranges that the robot and all of these allow. None can widen the robot's."""
    ranges = []
    for limb, (least, most) in zip(LIMB_JOINTS, model.limb_range, strict=True):
        whose = "the robot's"
        for low, high in (each[limb] for each in (range_of_motion, *further) if limb in each):
            if not (low < high and low < most and high > least):
                raise MyoexoError(
                    f"the wearer's {limb} range, {low:g} to {high:g} rad, leaves nothing of {whose} "
                    f"{least:g} to {most:g} rad"
                )
            least, most, whose = max(low, least), min(high, most), "the profile's"
        ranges.append((least, most))
    return tuple(ranges)


def inset(bounds: Range, margin: float) -> Range:
    """A range drawn in from both ends, to its middle at most."""
    low, high = bounds
    margin = min(margin, (high - low) / 2)
    return low + margin, high - margin
