"""The reaching task: one seeded target after another, each shown for the same time."""

from collections.abc import Sequence
from math import radians

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.robot.felt_force import has_motor
from myoexo.robot.model import RobotModel
from myoexo.sim.cues import Reach

TARGET_TIME = 4.0  # s
WORKSPACE = ((radians(10), radians(100)), (radians(30), radians(110)))  # shoulder and elbow
NARROWEST = 0.3  # rad; where less of the workspace is allowed, the whole range of motion is used
LIMIT_MARGIN = 0.1  # rad
LONGEST_MOVE = 0.7  # rad at either joint
SHORTEST_MOVE = 0.15  # m, so that a hand which stays still reaches nothing
SAGITTAL = slice(0, 3, 2)  # forward and up, of x, y and z


class ReachTargets:
    """Draws targets that the robot can reach.

    Args:
        limb_range: The shoulder's and the elbow's (rad), if narrower than the robot's.

    Attributes:
        workspace: The part of that range in which targets lie.
        longest_move: At either joint, rad.
    """

    def __init__(
        self, model: RobotModel, seed: int = 0, limb_range: Sequence[tuple[float, float]] | None = None
    ) -> None:
        self._model = model
        self._rng = np.random.default_rng([seed, 2])
        self.workspace: Sequence[tuple[float, float]] = WORKSPACE
        self.longest_move = LONGEST_MOVE
        self.limb_range = limb_range or model.limb_range

    def after(self, angles: FloatArray) -> tuple[Reach, FloatArray]:
        """A target to go to from a pose, and the pose that meets it."""
        low, high = np.transpose(self.limb_range)
        margin = np.minimum(LIMIT_MARGIN, (high - low) / 4)
        allowed = np.array([low + margin, high - margin])
        usual = np.clip(np.transpose(self.workspace), *allowed)
        low, high = np.where(usual[1] - usual[0] < NARROWEST, allowed, usual)
        least, most = np.clip([angles - self.longest_move, angles + self.longest_move], low, high)
        poses = self._rng.uniform(least, most, size=(20, 2))
        poses = np.where(has_motor(self._model), poses, angles)
        hands = np.array([self._hand(pose) for pose in poses])
        distances = np.linalg.norm(hands - self._hand(angles), axis=1)
        # The first that is far enough; in a narrow range of motion, the farthest.
        chosen = int(np.argmax(np.minimum(distances, SHORTEST_MOVE)))
        return Reach(*hands[chosen].tolist()), poses[chosen]

    def _hand(self, angles: FloatArray) -> FloatArray:
        return self._model.handle_position(self._model.configuration(angles))[SAGITTAL]
