"""One output of the motion model as a least-squares problem: its errors, their slopes and the priors."""

import numpy as np
from scipy.linalg import block_diag

from myoexo.arrays import FloatArray
from myoexo.estimators.model import Layout
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.muscle_parameters import Bounds, ParameterSet
from myoexo.methods.linear import MASS_SCALE_RANGE
from myoexo.methods.motion.anatomy import group_anatomy
from myoexo.methods.motion.model import (
    GAIN_LATITUDE,
    MOST_SPEED_FACTOR,
    POWER_RANGE,
    MotionOutput,
    MuscleGroup,
    activation,
    limb_weight,
    log_pose_gain,
    saturated,
)
from myoexo.methods.motion.pose_basis import PoseBasis
from myoexo.methods.motion.rows import Rows

# How much the data weigh against the priors: so many independent errors a second, each of this share of the
# target's standard deviation. A limp limb has no EMG noise, so its rows are more exact.
_INDEPENDENT_RATE, _ERROR, _LIMP_EXACTNESS = 6.0, 0.3, 2.0

# The priors' centres and standard deviations.
_LOG_STRENGTH_SPREAD = {"all": 2.0, "own": 1.5}
_POSE_SPREAD = {"slope": 0.05, "bump": 0.12}
_SYNERGY = 4.0  # times that, for what the groups on one side of a joint have in common
_POWER_SPREAD = {"all": 0.15, "own": 0.05}
_REST_SPREAD = 0.3  # of the quietest level
_SPEED_FACTOR_SPREAD = 0.15
_MASS_SPREAD = 0.15
_PASSIVE_SCALE_SPREAD = 1.0
# As shares of the target's standard deviation. Only a limp limb tells passive torque from effort. Most of
# it comes from tissue that crosses one joint, hence the ridges.
_PASSIVE_SPREAD = {"slope": 0.25, "bump": 0.05}
_LIMP_PASSIVE_SPREAD = {"slope": 0.5, "bump": 0.1, "ridge": 2.0}
_OFFSET_SPREAD, _LIMP_OFFSET_SPREAD, _FREE = 0.05, 0.5, 10.0

_TOE = 0.02  # of the channel's usual effort
_LOG_STRENGTH_LATITUDE = 12.0


class MotionProblem:
    """The cost is ‖errors‖² + (x − centre)ᵀ · precision · (x − centre), on parameters packed by `bounds`."""

    def __init__(
        self, layout: Layout, output: str, basis: PoseBasis, rows: Rows, excitation: FloatArray
    ) -> None:
        index = layout.outputs.index(output)
        self._output, self._limb, self._basis = output, layout.limb, basis
        self._anatomy = anatomy = group_anatomy(layout, str(layout.output_joints[index]), basis)
        self._columns = [layout.inputs.index(name) for name in anatomy.names]
        self._features, self._target = basis(rows.angles), rows.targets[:, index]
        self._shortening = saturated(rows.speeds @ anatomy.shortening)
        self._weight = limb_weight(layout, [1.0] * len(layout.outputs))(rows.angles)[:, index]
        self._has_limp_rows, self._size = bool(rows.limp.any()), float(np.std(self._target))
        exactness = np.where(rows.limp, _LIMP_EXACTNESS, 1.0)
        self._scales = exactness * np.sqrt(_INDEPENDENT_RATE / rows.rate) / (_ERROR * self._size)
        quiet, usual = np.percentile(excitation[:, self._columns], [5, 95], axis=0)
        self._toe = _TOE * np.maximum(usual, 1e-3)
        self._centre = self._prior_centre(excitation, quiet)
        self.bounds = self._bounds()
        self.centre = self.bounds.pack(self._centre)
        self.precision = block_diag(*map(np.linalg.inv, self._prior_covariances().values()))

    def errors(self, vector: FloatArray, excitation: FloatArray) -> FloatArray:
        params = self.bounds.unpack(vector)
        effort = activation(excitation[:, self._columns], params["rest"], params["power"], self._toe)
        passive = self._features @ params["passive"] + params["offset"] - params["mass"] * self._weight
        return ((self._gains(params) * effort).sum(axis=1) + passive - self._target) * self._scales

    def jacobian(self, vector: FloatArray, excitation: FloatArray) -> FloatArray:
        params, own = self.bounds.unpack(vector), excitation[:, self._columns]
        gains, rest, power = self._gains(params), params["rest"], params["power"]
        effort, base = activation(own, rest, power, self._toe), np.maximum(own - rest, 0.0) / self._toe + 1
        torques = gains * effort
        by_pose = torques * (1 - np.square(self._log_pose_gains(params) / GAIN_LATITUDE))
        slopes = {
            "log_strength": torques,
            "pose": (by_pose[:, :, None] * self._features[:, None, :]).reshape(len(own), -1),
            "power": gains * (self._toe * base**power * np.log(base) - effort) / power,
            "rest": -gains * base ** (power - 1) * (own > rest),
            "speed_factor": -(torques * self._shortening).sum(axis=1),
            "mass": -self._weight,
            "passive": self._features,
            "offset": np.ones(len(own)),
        }
        return np.column_stack([slopes[key] for key in self._centre]) * self._scales[:, None]

    def model(self, vector: FloatArray) -> MotionOutput:
        params, anatomy = self.bounds.unpack(vector), self._anatomy
        groups = {
            name: MuscleGroup(
                sign=1 if anatomy.signs[index] > 0 else -1,
                strength=np.exp(params["log_strength"][index]),
                pose=tuple(params["pose"].reshape(anatomy.poses.shape)[index]),
                power=params["power"][index],
                toe=self._toe[index],
                rest=params["rest"][index],
                shortening=dict(zip(self._limb.joints, anatomy.shortening[:, index], strict=True)),
            )
            for index, name in enumerate(anatomy.names)
        }
        return MotionOutput(
            groups=groups,
            speed_factor=params["speed_factor"][0],
            mass_scale=params["mass"][0],
            passive=tuple(params["passive"]),
            offset=params["offset"][0],
        )

    def parameters(self, vector: FloatArray) -> list[Parameter]:
        """Those that a person can read; the coefficients of the pose basis mean little one by one."""
        names = self._anatomy.names
        labels = {
            "log_strength": [f"{name} strength" for name in names],
            "power": [f"{name} power" for name in names],
            "rest": [f"{name} rest" for name in names],
            "speed_factor": ["speed factor"],
            "mass": ["mass scale"] * (self._has_limp_rows and bool(self._weight.any())),
        }
        sets, listed = (self.bounds.unpack(vector), self._centre, self.bounds.low, self.bounds.high), []
        for key, own in labels.items():
            numbers = np.transpose(
                [np.exp(each[key]) if key == "log_strength" else each[key] for each in sets]
            )
            for name, (value, default, low, high) in zip(own, numbers.tolist(), strict=False):
                span = {} if key == "log_strength" else {"low": low, "high": high}
                listed.append(Parameter(output=self._output, name=name, value=value, default=default, **span))
        return listed

    def _log_pose_gains(self, params: ParameterSet) -> FloatArray:
        return log_pose_gain(self._features @ params["pose"].reshape(self._anatomy.poses.shape).T)

    def _gains(self, params: ParameterSet) -> FloatArray:
        """(rows, groups): signed torque for each unit of activation."""
        slowing = params["speed_factor"] * self._shortening
        return self._anatomy.signs * np.exp(params["log_strength"] + self._log_pose_gains(params) - slowing)

    def _prior_centre(self, excitation: FloatArray, quiet: FloatArray) -> ParameterSet:
        anatomy, power = self._anatomy, np.ones(len(quiet))
        centre = {
            "log_strength": np.log(anatomy.strengths),
            "pose": anatomy.poses.ravel(),
            "power": power,
            "rest": quiet,
            "speed_factor": np.array([MOST_SPEED_FACTOR]),
            "mass": np.ones(1),
            "passive": anatomy.passive,
            "offset": np.zeros(1),
        }
        # Anatomy gives the groups' proportions. Their scale is the data's, since there may be no MVC.
        needed = self._target + self._weight - self._features @ anatomy.passive
        if self._limb.offset:
            centre["offset"] += needed.mean()
        torques = self._gains(centre) * activation(excitation[:, self._columns], quiet, power, self._toe)
        given = (np.linalg.norm(torques.sum(axis=1)) + np.linalg.norm(np.abs(torques).sum(axis=1))) / 2
        if given > 0:
            centre["log_strength"] += np.log(np.linalg.norm(needed - centre["offset"]) / given + 1e-9)
        return centre

    def _prior_covariances(self) -> ParameterSet:
        anatomy, basis, limp = self._anatomy, self._basis, self._has_limp_rows
        own = np.eye(len(anatomy.names))
        same_side = anatomy.signs[:, None] == anatomy.signs
        spread = (_LIMP_PASSIVE_SPREAD if limp else _PASSIVE_SPREAD) | (
            {"slope": _FREE} if self._limb.stiffness else {}
        )
        offset = _FREE if self._limb.offset else _LIMP_OFFSET_SPREAD if limp else _OFFSET_SPREAD
        return {
            "log_strength": _LOG_STRENGTH_SPREAD["own"] ** 2 * own + _LOG_STRENGTH_SPREAD["all"] ** 2,
            "pose": np.kron(own + _SYNERGY**2 * same_side, basis.covariance(**_POSE_SPREAD)),
            "power": _POWER_SPREAD["own"] ** 2 * own + _POWER_SPREAD["all"] ** 2,
            "rest": np.diag((_REST_SPREAD * self._centre["rest"] + 1e-4) ** 2),
            "speed_factor": np.array([[_SPEED_FACTOR_SPREAD**2]]),
            "mass": np.array([[_MASS_SPREAD**2]]),
            "passive": self._size**2 * basis.covariance(**spread)
            + _PASSIVE_SCALE_SPREAD**2 * np.outer(anatomy.passive, anatomy.passive),
            "offset": np.array([[(self._size * offset) ** 2]]),
        }

    def _bounds(self) -> Bounds:
        strength = self._centre["log_strength"]
        ranges: dict[str, tuple[FloatArray | float, FloatArray | float]] = {
            "log_strength": (strength - _LOG_STRENGTH_LATITUDE, strength + _LOG_STRENGTH_LATITUDE),
            "power": POWER_RANGE,
            "rest": (0.0, 3.0),
            "speed_factor": (0.0, MOST_SPEED_FACTOR),
            # Noisy EMG always fits better with a lighter limb, so only a limp one may change the weight.
            "mass": MASS_SCALE_RANGE if self._has_limp_rows else (1.0, 1.0),
        }
        low, high = (
            {key: 0 * each + ranges.get(key, (-np.inf, np.inf))[side] for key, each in self._centre.items()}
            for side in (0, 1)
        )
        return Bounds(low, high)
