"""The simulated wearer's muscles: how they share a load, and the torque that results."""

import math
from collections import deque

import numpy as np
import scipy

from myoexo.arrays import FloatArray
from myoexo.sim.wearer.anatomy import MusclePaths, muscle_column, reference_anatomy

MAX_SHORTENING = 10.0  # optimal fibre lengths a second
# Hill's hyperbola while shortening and a plateau while lengthening, against the share of MAX_SHORTENING.
_SPEEDS = np.linspace(-1.0, 1.0, 401)
_FORCE_VELOCITY = np.where(
    _SPEEDS < 0, (1 + _SPEEDS) / (1 + 4 * abs(_SPEEDS)), 1.4 - 0.4 / (1 + 12.5 * abs(_SPEEDS))
)
_SLOPE_AT_REST = 5.0  # of both branches
PASSIVE_STRAIN = 1.0  # where passive force equals strength; high, as a rigid tendon overstates fibre stretch
PASSIVE_SHAPE = 5.0
EFFORT_COST = 0.05  # N·m of torque error that is worth one unit of excitation


class Musculature:
    """Hill muscles with activation dynamics: force = strength·(a·f(l)·g(v) + passive(l))·cos(pennation).

    Args:
        rng: Draws this person's muscles.
        strength: A factor on every muscle's active force.
        period: Seconds between calls of `contract`.
    """

    def __init__(self, rng: np.random.Generator, strength: float, period: float) -> None:
        forces = muscle_column("force")
        count = len(forces)
        self._size = forces * rng.lognormal(0.0, 0.1) * rng.lognormal(0.0, 0.15, count)
        self._strength = self._rested_strength = strength * self._size
        self._paths = MusclePaths(rng.lognormal(0.0, 0.06, (2, count)))
        self._optimal = muscle_column("fibre") * rng.lognormal(0.0, 0.04, count)
        self._tendon = muscle_column("tendon")
        self._thickness = self._optimal * np.sin(muscle_column("pennation"))
        curve = reference_anatomy()["force_length"]
        self._curve = np.array(curve["fibre_length"]), np.array(curve["force"])
        # A muscle costs energy in proportion to its volume, so small synergists work as hard as large ones.
        volume = self._size * self._optimal
        cost = EFFORT_COST * np.sqrt(volume / volume.mean()) * rng.lognormal(0.0, 0.1, count)
        self._sharing = np.vstack([np.zeros((2, count)), np.diag(cost)])
        self._wanted = np.zeros(2 + count)
        self._rise = 1 - np.exp(-period / rng.uniform(0.025, 0.04))
        self._fall = 1 - np.exp(-period / rng.uniform(0.045, 0.07))
        self._on_the_way = deque([np.zeros(count)] * max(1, round(rng.uniform(0.025, 0.045) / period)))
        self.activation = np.zeros(count)
        self._pose = (np.nan, np.nan)
        self.place(0.0, 0.0)

    def tire(self, share_left: float) -> None:
        """Leave every muscle this share of its active force, from the next `place` on."""
        self._strength, self._pose = share_left * self._rested_strength, (np.nan, np.nan)

    def place(self, shoulder: float, elbow: float) -> None:
        """Set the pose (rad) for the calls that follow."""
        if (shoulder, elbow) == self._pose:
            return
        self._pose = (shoulder, elbow)
        pose = self._paths.at(shoulder, elbow)
        along = np.maximum(pose.lengths - self._tendon, 1e-4)
        fibre = np.hypot(along, self._thickness)
        length = fibre / self._optimal
        levers = pose.moment_arms * (along / fibre)
        self._shortening = levers / (MAX_SHORTENING * self._optimal)
        # The torque of each fully active muscle, (joints, muscles).
        self.capacity = levers * (self._strength * np.interp(length, *self._curve))
        self._sharing[:2], self._tone_torque = self.capacity, self.capacity.sum(axis=1)
        stretch = np.expm1(PASSIVE_SHAPE / PASSIVE_STRAIN * np.maximum(length - 1.0, 0.0))
        self.passive_torque = levers @ (self._size * stretch) / math.expm1(PASSIVE_SHAPE)

    @property
    def viscosity(self) -> FloatArray:
        """Each joint's damping at low speed with every muscle fully active, N·m·s/rad.

        A co-contraction of 25% so damps the elbow by about 4.5, which practice teaches the wearer to expect.
        """
        return _SLOPE_AT_REST * (self.capacity * self._shortening).sum(axis=1)

    def share(self, torque: FloatArray, tone: float) -> FloatArray:
        """The excitations that give `torque` (N·m) at least squared effort, above a common `tone`."""
        self._wanted[:2] = torque - self.passive_torque - tone * self._tone_torque
        return np.minimum(tone + scipy.optimize.nnls(self._sharing, self._wanted)[0], 1.0)

    def strain(self, torque: FloatArray) -> FloatArray:
        """The excitations of an all-out effort in the direction of `torque`."""
        shares = self.share(5.0 * torque / np.linalg.norm(torque) + self.passive_torque, 0.0)
        # The prime movers saturate, and the antagonists brace the joint.
        return np.clip(2.0 * shares / shares.max(), 0.06, 1.0)

    def contract(self, excitation: FloatArray, speeds: FloatArray) -> FloatArray:
        """Advance one period at the given joint speeds (rad/s); the joint torques, N·m."""
        self._on_the_way.append(excitation)
        gap = self._on_the_way.popleft() - self.activation
        self.activation = self.activation + gap * np.where(gap > 0, self._rise, self._fall)
        velocity_factor = np.interp(-speeds @ self._shortening, _SPEEDS, _FORCE_VELOCITY)
        return self.capacity @ (self.activation * velocity_factor) + self.passive_torque
