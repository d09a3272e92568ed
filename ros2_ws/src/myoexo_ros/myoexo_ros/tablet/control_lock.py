"""Which tablet is in control, and whether it must keep answering. Time is an argument."""

import math
from typing import Literal

from myoexo.errors import MyoexoError

ABANDONED = 3.0  # s of silence after which another tablet may take over; the arm holds long before
START_TIME = 5.0  # s for a command that moves the arm to show in the robot's state
MOVING = ("active", "calibrating", "lowering")


class ControlLock:
    """Tablets are told apart by a random name that each keeps over a reload.

    Attributes:
        is_supervising: The holder has set the arm going, so its silence must hold the arm.
    """

    def __init__(self) -> None:
        self.is_supervising = False
        self._holder = ""
        self._heard = -math.inf
        self._starting_until = -math.inf

    def seen_by(self, tablet: str, now: float) -> Literal["yours", "taken", "free"]:
        if tablet == self._holder:
            return "yours"
        return "taken" if self.is_supervising or now - self._heard < ABANDONED else "free"

    def hear(self, tablet: str, now: float) -> bool:
        """Note a sign of life, and say whether it came from the tablet in control."""
        if tablet == self._holder:
            self._heard = now
        return tablet == self._holder

    def take(self, tablet: str, now: float) -> None:
        if self.seen_by(tablet, now) == "taken":
            raise MyoexoError("another tablet is in control; hand over from there, or close its page")
        self._holder, self._heard = tablet, now

    def release(self) -> None:
        if self.is_supervising:
            raise MyoexoError("control cannot be handed over until the arm has stood still for a few seconds")
        self._holder, self._heard = "", -math.inf

    def begin_supervising(self, now: float) -> None:
        self.is_supervising, self._starting_until = True, now + START_TIME

    def start_refused(self) -> None:
        self._starting_until = -math.inf

    def follow(self, state: str, now: float) -> bool:
        """Track the robot's state. True once, when the supervision has ended because the arm stands."""
        if self.is_supervising and state not in MOVING and now > self._starting_until:
            self.is_supervising = False
            return True
        return False
