"""The YAML file that maps a robot's URDF to the wearer's arm."""

from typing import Literal, Self

from pydantic import model_validator

from myoexo.errors import MyoexoError
from myoexo.robot.source import UrdfSource
from myoexo.settings import Settings, setting

LIMB_JOINTS = ("shoulder", "elbow")
UNDRIVEN_RANGE = {"shoulder": (-1.1, 3.15), "elbow": (-0.2, 2.7)}  # rad; as far as a person's joint goes


class DrivenJoint(Settings):
    """One motor. Its URDF angle is `sign` × the limb's angle + `offset`."""

    name: str = setting(..., "The joint's name in the URDF and in /joint_states")
    limb: Literal["shoulder", "elbow"] | None = setting(None, "The wearer's joint that it moves, if any")
    sign: Literal[1, -1] = setting(1, "-1 if the joint's angle falls with flexion")
    offset: float = setting(0.0, "Its angle when the arm hangs straight", unit="rad", low=-7, high=7)
    stiffness: float = setting(0.0, "Proportional gain", unit="N·m/rad", low=0, high=1e4)
    damping: float = setting(0.0, "Derivative gain", unit="N·m·s/rad", low=0, high=500)
    max_torque: float | None = setting(None, "Lowers the URDF's effort limit", unit="N·m", low=0.1)


class RobotDescription(UrdfSource):
    """Everything about a robot that its URDF does not say."""

    newest_version = 1

    version: Literal[1] = setting(1, "The version of this format")
    command: Literal["effort", "position"] = setting("effort", "What the robot's controller takes")
    joints: tuple[DrivenJoint, ...] = setting(..., "The driven joints, in the order of the commands")
    handle_frame: str = setting(..., "The link whose origin is the middle of the grip, or of the cuff")
    sensor_frame: str = setting("", "The link in whose axes the force sensor reports; empty without one")
    sensor_sign: Literal[1, -1] = setting(1, "-1 if the sensor reports the robot's force on the hand")
    torque_sensors: Literal["", "drive", "external"] = setting(
        "", "In place of a force sensor: each joint measures what its drive passes on, or only outside torque"
    )
    undriven_angle: float | None = setting(
        None, "Of the wearer's joint that a one-joint robot leaves", unit="rad"
    )
    drawn_at: float = setting(
        0.0, "The shoulder's angle in which an elbow robot's URDF is drawn", unit="rad", low=-1.1, high=3.15
    )
    home: tuple[float, float] = setting((0.35, 1.2), "Shoulder and elbow where simulations start", unit="rad")
    upper_arm_links: tuple[str, ...] = setting((), "Links that telescope along z to fit the upper arm")
    forearm_links: tuple[str, ...] = setting((), "Links that telescope along z to fit the forearm")
    unchecked: tuple[str, ...] = setting((), "What `myoexo robot` guessed; delete each once it is checked")

    def __hash__(self) -> int:
        return hash((self.urdf, self.joints))

    @model_validator(mode="after")
    def _check_joints(self) -> Self:
        names = [joint.name for joint in self.joints]
        for joint in self.joints:
            if names.count(joint.name) > 1:
                raise MyoexoError(f"joint {joint.name!r} is listed twice")
            if joint.name in self.locked or joint.name in self.passive:
                raise MyoexoError(f"joint {joint.name!r} is driven, and cannot also be locked or passive")
            if self.command == "effort" and joint.stiffness == 0:
                raise MyoexoError(
                    f"joint {joint.name!r} needs a stiffness to hold the arm by effort commands"
                )
        for limb in LIMB_JOINTS:
            if sum(joint.limb == limb for joint in self.joints) > 1:
                raise MyoexoError(f"only one joint may have 'limb: {limb}'")
        if not self.driven_limbs:
            raise MyoexoError("no joint has 'limb: shoulder' or 'limb: elbow'")
        return self

    @model_validator(mode="after")
    def _check_sensor_and_undriven_joint(self) -> Self:
        if self.sensor_frame and self.torque_sensors:
            raise MyoexoError("give sensor_frame or torque_sensors, not both")
        if self.drawn_at and self.undriven != "shoulder":
            raise MyoexoError("drawn_at is only for a robot that drives the elbow alone")
        if not self.undriven:
            if self.undriven_angle is not None:
                raise MyoexoError("undriven_angle is for a one-joint robot; this drives shoulder and elbow")
            return self
        if self.undriven_angle is None:  # or a forgotten `limb` would pass for a one-joint robot
            raise MyoexoError(
                f"no joint has 'limb: {self.undriven}'; if the robot has none, give the wearer's "
                f"{self.undriven} angle as undriven_angle"
            )
        low, high = UNDRIVEN_RANGE[self.undriven]
        if not low <= self.undriven_angle <= high:
            raise MyoexoError(
                f"undriven_angle: no {self.undriven} goes to {self.undriven_angle:g}; give radians, "
                f"from {low:g} to {high:g}"
            )
        return self

    @property
    def driven_limbs(self) -> tuple[str, ...]:
        """Those of the wearer's joints that the robot moves."""
        return tuple(limb for limb in LIMB_JOINTS if any(joint.limb == limb for joint in self.joints))

    @property
    def undriven(self) -> str:
        """The wearer's joint that a one-joint robot leaves alone; otherwise empty."""
        return next((limb for limb in LIMB_JOINTS if limb not in self.driven_limbs), "")

    @property
    def has_sensor(self) -> bool:
        """Whether the robot feels the wearer, at the handle or in its joints."""
        return bool(self.sensor_frame or self.torque_sensors)

    @property
    def misses_straight_arm(self) -> bool:
        """One force on a handle cannot give the torques of two joints that lie in line with it."""
        return not (self.undriven or self.torque_sensors)
