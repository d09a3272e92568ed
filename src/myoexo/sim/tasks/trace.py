"""What truly happened in a run, as only a simulation knows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.reaching_targets import SAGITTAL

TRACE_PERIOD = 0.01  # s
Moment = dict[str, FloatArray | float]


@dataclass(frozen=True, eq=False)
class Trace:
    """A row every TRACE_PERIOD from enabling. Vectors are (forward, up), joints (shoulder, elbow).

    Attributes:
        force: Between the wearer and the robot, as a force at the hand, N. It includes weight that the
            robot supports, and as much of an object's force as the wearer bears.
        push: An object's force on the handle, N.
        activation: The mean over all muscles.
        answers: The elbow's speed (rad/s) that a twitch would have added, for each moment that was probed.
        stop: Why the gate stopped the robot or refused to enable it, if it did. The trace ends there.
    """

    angles: FloatArray
    elbow_speed: FloatArray
    hand: FloatArray
    force: FloatArray
    push: FloatArray
    activation: FloatArray
    answers: Sequence[FloatArray] = ()
    stop: str = ""

    @classmethod
    def of(cls, moments: Sequence[Moment], twitches: Mapping[int, FloatArray], stop: str) -> Self:
        """`twitches` are the elbow's speeds on side branches, by the row at which each branched off."""
        columns = {name: np.array([moment[name] for moment in moments]) for name in moments[0]}
        without = columns["elbow_speed"]
        answers = [
            speeds - without[row : row + len(speeds)]
            for row, speeds in twitches.items()
            if row + len(speeds) <= len(without)
        ]
        return cls(**columns, answers=answers, stop=stop)

    def __len__(self) -> int:
        return len(self.hand)

    def rows(self, start: float, end: float) -> slice | None:
        """Those between two times (s); None if a stop cut them short."""
        first, last = round(start / TRACE_PERIOD), round(end / TRACE_PERIOD)
        return slice(first, last) if last <= len(self) - bool(self.stop) else None


def moment_of(loop: ClosedLoop) -> Moment:
    shoulder, elbow, _, elbow_speed = loop.plant.limb_state()
    return {
        "angles": np.array([shoulder, elbow]),
        "elbow_speed": elbow_speed,
        "hand": loop.model.handle_position(loop.plant.positions)[SAGITTAL],
        "force": np.array(loop.worn.handle_force),
        "push": np.array(loop.worn.push[SAGITTAL]),
        "activation": loop.wearer.muscles.activation.mean(),
    }
