"""What the wearer is asked to do right now."""

from collections.abc import Callable
from typing import Literal

from myoexo.settings import Settings, setting

Task = Literal["idle", "relax", "mvc", "move", "rest", "reach", "follow"]

# Unit vectors in the sagittal plane: (forward, up).
DIRECTIONS = {"up": (0.0, 1.0), "down": (0.0, -1.0), "forward": (1.0, 0.0), "backward": (-1.0, 0.0)}
# A one-joint robot has only two, which turn with the arm: multiples of its `Flexing`.
TURNS = {"flex": 1.0, "extend": -1.0}
# From shoulder and elbow angles to the unit force that flexes a one-joint robot's joint.
Flexing = Callable[[tuple[float, float]], tuple[float, float]]


class Cue(Settings):
    """One instruction. Vectors are (forward, up) in the robot's base frame.

    idle: No protocol is running.
    relax: Let the arm go limp; the robot carries it.
    mvc: Push as hard as possible along `direction` against a fixed support, never against the robot.
    move: The robot is moving to a pose, or waits to; let it carry the arm.
    rest: Carry the arm's own weight, so that the handle force is zero.
    reach: Carry the arm and push on the handle with `target`.
    follow: Keep the cursor on a `target` that keeps moving, as the robot does. It circles `neutral`.
    """

    task: Task = setting("idle", "What to do.")
    direction: tuple[float, float] = setting((0.0, 0.0), "The unit vector to push along.")
    target: tuple[float, float] = setting((0.0, 0.0), "The force to put on the handle.", unit="N")
    cursor: tuple[float, float] = setting((0.0, 0.0), "The smoothed force on the handle.", unit="N")
    neutral: tuple[float, float] = setting((0.0, 0.0), "The centre of a `follow` target's path.", unit="N")
    tolerance: float = setting(2.0, "How near the cursor must come to the target.", unit="N", low=0.0)
