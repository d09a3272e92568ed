"""A hold that does no harm itself: it stops pressing, gives way to a spasm, and proves its encoders.

Giving way lowers a spasm's force only a little: a muscle that shortens at 1 rad/s keeps most of its strength.
"""

import math
from collections.abc import Sequence

from myoexo.arrays import clamp
from myoexo.control.holding.encoder_proof import LONGEST_NUDGE, EncoderProof
from myoexo.control.holding.relief import Relief
from myoexo.robot.model import RobotModel
from myoexo.safety.monitors.interface import Observation

RELIEF_STEP, REPORTED_RELIEF_STEP = 0.008, 0.025  # rad; a reported load comes late
GIVE_WAY_DAMPING = 6.0  # N·m·s/rad, at the elbow
SHOULDER_SCALE = 2.5  # on the elbow's torques, for every joint that carries the whole arm
FELT_SHARE = 1 / 3  # of a motor's load, which the handle must confirm
RANGE_RATE = 10.0  # 1/s; the approach to the end of the range


def torque_scales(model: RobotModel) -> list[float]:
    return [1.0 if joint.limb == "elbow" else SHOULDER_SCALE for joint in model.description.joints]


class Hold:
    """Gives the speed at which each joint's setpoint is to yield.

    Attributes:
        giving_way: The joints that the wearer is pushing aside.
    """

    def __init__(self, model: RobotModel) -> None:
        self._scales = torque_scales(model)
        # An effort robot's load is its own command. A reported one may be wrong, and moves nothing alone.
        self._trusts_loads = model.description.command == "effort"
        self._relief_step = RELIEF_STEP if self._trusts_loads else REPORTED_RELIEF_STEP
        self._harmless = [(0.0, 0.0)] * len(model.driven)
        self._reliefs: dict[int, Relief] = {}
        frictions = model.dry_friction[model.driven_indices].tolist()
        # A servo of the robot's own does not float.
        self._proofs = [EncoderProof(friction) for friction in frictions if self._trusts_loads]
        self.giving_way: list[int] = []

    def leave(self, seen: Observation) -> None:
        """A movement begins. The load of this moment carries the robot and the arm, and presses nothing."""
        for slot, load in enumerate(seen.loads):
            without_arm = load + seen.handle[slot] if seen.handle else 0.0
            self._harmless[slot] = (min(load, without_arm), max(load, without_arm))
        self.start_anew()

    def start_anew(self) -> None:
        """Drop whatever is under way."""
        self._reliefs, self.giving_way = {}, []
        for proof in self._proofs:
            proof.cancel()

    def doubt_encoders(self) -> None:
        for proof in self._proofs:
            proof.is_due = True

    def relieve(self, last_speeds: Sequence[float]) -> None:
        """A movement has ended, perhaps against an obstacle."""
        joints = enumerate(zip(self._harmless, last_speeds, strict=True))
        self._reliefs = {
            slot: Relief(harmless, speed, self._relief_step) for slot, (harmless, speed) in joints
        }
        for proof, speed in zip(self._proofs, last_speeds, strict=False):
            proof.is_due |= speed != 0

    def speeds(self, seen: Observation, has_moved: Sequence[bool]) -> list[float]:
        """`has_moved` says which joints have just given a new angle."""
        speeds, self.giving_way = [0.0] * len(self._scales), []
        for slot, load in enumerate(seen.loads):
            heavy = self._scales[slot] * seen.settings.give_way_torque
            if abs(load) > heavy and not seen.is_mvc and self._is_the_wearers(slot, seen):
                self.giving_way.append(slot)
                speeds[slot] = self._give_way(slot, abs(load) - heavy, seen)
            if relief := self._reliefs.get(slot):
                speed = relief.speed(seen.angles[slot], seen.errors[slot], load, heavy, seen.elapsed)
                if speed is None:
                    del self._reliefs[slot]
                else:
                    speeds[slot] = max(speeds[slot], speed, key=abs)
        for slot, proof in enumerate(self._proofs):
            torque = seen.loads[slot] + (seen.handle[slot] if seen.handle else 0.0)
            way_out = self._room(slot, seen) or -torque
            speeds[slot] += proof.speed(
                has_moved[slot], torque, way_out, seen.elapsed, seen.settings.max_acceleration
            )
        return speeds

    def _room(self, slot: int, seen: Observation) -> float:
        """Towards the middle of the range, for a joint near its end; otherwise zero."""
        (low, high), angle = seen.ranges[slot], seen.angles[slot]
        return 0.0 if low + LONGEST_NUDGE < angle < high - LONGEST_NUDGE else (low + high) / 2 - angle

    def _is_the_wearers(self, slot: int, seen: Observation) -> bool:
        """Otherwise a failing drive, which looks like a load, would be followed down."""
        if not seen.handle:
            return self._trusts_loads
        felt = -seen.handle[slot] / seen.loads[slot]
        return felt > FELT_SHARE * seen.handle_share or (
            self._trusts_loads and seen.handle_share < FELT_SHARE
        )

    def _give_way(self, slot: int, excess: float, seen: Observation) -> float:
        """Speed and range bind the arm, which is ahead of the setpoint."""
        direction, top = -math.copysign(1.0, seen.loads[slot]), seen.settings.max_speed
        low, high = seen.ranges[slot]
        room = high - seen.angles[slot] if direction > 0 else seen.angles[slot] - low
        gaining = direction * (seen.speeds[slot] - seen.setpoint_speeds[slot])
        wanted = clamp(
            excess / (self._scales[slot] * GIVE_WAY_DAMPING), 0.0, max(top - max(gaining, 0.0), 0.0)
        )
        return direction * min(wanted, RANGE_RATE * room)
