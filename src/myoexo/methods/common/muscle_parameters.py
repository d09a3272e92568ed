"""One output's model as plain arrays, so that a fit can evaluate many candidates in one pass."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.estimators.model import Layout
from myoexo.estimators.muscle_model import (
    Actuator,
    MuscleModel,
    OutputModel,
    PostureTorque,
    input_columns,
    stack_muscles,
)
from myoexo.estimators.profile import Parameter
from myoexo.muscles.activation import ActivationCurve
from myoexo.muscles.body import weight_moments
from myoexo.muscles.geometry import angle_powers

LENGTH_COEFFICIENTS = tuple(f"length_{power}" for power in range(4))
MOMENT_ARM_COEFFICIENTS = tuple(f"moment_arm_{power}" for power in range(4))
_MUSCLE_PARAMETERS = ("optimal_length", "width", "passive_scale")
_POSE_RESOLUTION = 0.002  # rad; rows this close share one evaluation of the muscles' geometry

# An array has one value an actuator on its last axis; "posture" has the mass scales, offset and stiffness.
ParameterSet = dict[str, FloatArray]


@dataclass(frozen=True)
class Bounds:
    low: ParameterSet
    high: ParameterSet

    def pack(self, params: Mapping[str, FloatArray]) -> FloatArray:
        """The bounded parameters as one vector."""
        return np.concatenate([params[name] for name in self.low])

    def unpack(self, vectors: FloatArray) -> ParameterSet:
        edges = np.cumsum([len(values) for values in self.low.values()])[:-1]
        return dict(zip(self.low, np.split(vectors, edges, axis=-1), strict=True))


class OutputProblem:
    """Predicts one output at fixed rows of angles, through the live estimator's equations."""

    def __init__(self, layout: Layout, output: str, angles: FloatArray) -> None:
        limb = layout.limb
        self.output, self.joint = output, layout.output_joints[layout.outputs.index(output)]
        self._actuators = _default_actuators(layout, self.joint)
        self.columns = input_columns(list(self._actuators), layout)
        self._segments = list(weight_moments(limb.segments, layout.body, self.joint or ""))
        self._sensor_terms = ["offset"] * limb.offset + ["stiffness"] * (limb.stiffness and bool(self.joint))
        self.posture_names = [f"{segment} mass scale" for segment in self._segments] + self._sensor_terms
        self.posture_design = np.empty((len(angles), len(self.posture_names)))
        for index, unit in enumerate(np.eye(len(self.posture_names))):
            posture = PostureTorque([self._with_posture({}, unit)], [self.joint], layout)
            self.posture_design[:, index] = -posture(angles)[:, 0]

        actuators = list(self._actuators.values())
        self.defaults: ParameterSet = {
            name: np.array([getattr(actuator, name) for actuator in actuators])
            for name in ("strength", "shape", "rest")
        }
        self.defaults["posture"] = np.array([1.0] * len(self._segments) + [0.0] * len(self._sensor_terms))
        self._muscles = stack_muscles(actuators, [self.joint] * len(actuators), layout)
        if self._muscles is not None and self.joint is not None:
            first_power = 4 * list(limb.joints).index(self.joint)
            self._own_powers = slice(first_power, first_power + 4)
            self.defaults |= {name: getattr(self._muscles, name) for name in _MUSCLE_PARAMETERS}
            self.defaults |= zip(LENGTH_COEFFICIENTS, self._muscles.length[self._own_powers], strict=True)
            self.defaults |= zip(
                MOMENT_ARM_COEFFICIENTS, self._muscles.moment_arm[self._own_powers], strict=True
            )
            poses, self._pose_of_row = _distinct_poses(angles)
            self._powers = angle_powers(poses, *limb.ranges)
            self.typical_moment_arm = np.abs(self._powers @ self._muscles.moment_arm).max(axis=0) + 1e-4

    @property
    def has_anatomy(self) -> bool:
        return self._muscles is not None

    def terms(self, params: ParameterSet, excitation: FloatArray) -> tuple[FloatArray, FloatArray | float]:
        """Torque for each unit of strength, and passive torque: (..., actuators, rows).

        Parameters that are not given keep their defaults.
        """
        params = self.defaults | params
        curve = ActivationCurve(params["shape"][..., None], params["rest"][..., None])
        activation = curve(np.ascontiguousarray(excitation.T[self.columns]))
        if self._muscles is None:
            return activation, 0.0
        muscles = replace(
            self._muscles,
            **{name: params[name][..., None, :] for name in _MUSCLE_PARAMETERS},
            length=self._with_own_cubic(self._muscles.length, [params[name] for name in LENGTH_COEFFICIENTS]),
            moment_arm=self._with_own_cubic(
                self._muscles.moment_arm, [params[name] for name in MOMENT_ARM_COEFFICIENTS]
            ),
        )
        active, passive = (
            torque.swapaxes(-1, -2).take(self._pose_of_row, axis=-1)
            for torque in muscles.torques(self._powers)
        )
        return active * activation, passive

    def contributions(self, params: ParameterSet, excitation: FloatArray) -> FloatArray:
        """Each actuator's torque: (..., actuators, rows)."""
        active, passive = self.terms(params, excitation)
        return active * params["strength"][..., None] + passive

    def predict(self, params: ParameterSet, excitation: FloatArray) -> FloatArray:
        return self.contributions(params, excitation).sum(axis=-2) + params["posture"] @ self.posture_design.T

    def model(self, params: ParameterSet) -> OutputModel:
        params, actuators = self.defaults | params, {}
        for index, (name, actuator) in enumerate(self._actuators.items()):
            own = {key: float(values[index]) for key, values in params.items() if key != "posture"}
            muscle = actuator.muscle
            if muscle is not None:
                muscle = muscle.changed(
                    **{key: own[key] for key in _MUSCLE_PARAMETERS},
                    length=muscle.length | {self.joint: [own[key] for key in LENGTH_COEFFICIENTS]},
                    moment_arm={self.joint: [own[key] for key in MOMENT_ARM_COEFFICIENTS]},
                )
            actuators[name] = Actuator(
                strength=own["strength"], shape=own["shape"], rest=own["rest"], muscle=muscle
            )
        return self._with_posture(actuators, params["posture"])

    def labels(self, key: str) -> list[str]:
        if key == "posture":
            return self.posture_names
        return [f"{name} {key.replace('_', ' ')}" for name in self._actuators]

    def parameters(self, params: ParameterSet, bounds: Bounds) -> list[Parameter]:
        return [
            Parameter(
                output=self.output,
                name=label,
                value=value,
                default=default,
                low=low if np.isfinite(low) else None,
                high=high if np.isfinite(high) else None,
            )
            for key in bounds.low
            for label, value, default, low, high in zip(
                self.labels(key),
                params[key],
                self.defaults[key],
                bounds.low[key],
                bounds.high[key],
                strict=True,
            )
        ]

    def _with_posture(self, actuators: dict[str, Actuator], posture: FloatArray) -> OutputModel:
        scales, sensor = posture[: len(self._segments)].tolist(), posture[len(self._segments) :].tolist()
        return OutputModel(
            actuators=actuators,
            mass_scales=dict(zip(self._segments, scales, strict=True)),
            **dict(zip(self._sensor_terms, sensor, strict=True)),
        )

    def _with_own_cubic(self, coefficients: FloatArray, cubic: list[FloatArray]) -> FloatArray:
        own = np.stack(np.broadcast_arrays(*cubic), axis=-2)
        changed = np.broadcast_to(coefficients, (*own.shape[:-2], *coefficients.shape)).copy()
        changed[..., self._own_powers, :] = own
        return changed


def default_model(layout: Layout) -> MuscleModel:
    """The anatomy's own strengths and masses: the paper's non-optimised model."""
    outputs = zip(layout.outputs, layout.output_joints, strict=True)
    return MuscleModel(
        outputs={name: OutputModel(actuators=_default_actuators(layout, joint)) for name, joint in outputs}
    )


def _default_actuators(layout: Layout, joint: str | None) -> dict[str, Actuator]:
    limb = layout.limb
    if joint is None:
        return {name: Actuator(strength=0.0, shape=limb.shape) for name in layout.inputs}
    return {
        name: Actuator(strength=muscle.max_force, shape=limb.shape, muscle=muscle)
        for name, muscle in limb.muscles.items()
        if name in layout.inputs and joint in muscle.moment_arm
    }


def _distinct_poses(angles: FloatArray) -> tuple[FloatArray, np.ndarray]:
    cells = np.round(angles / _POSE_RESOLUTION).astype(int)
    cells -= cells.min(axis=0)
    keys = np.ravel_multi_index(tuple(cells.T), tuple(cells.max(axis=0) + 1))
    _, first_rows, pose_of_row = np.unique(keys, return_index=True, return_inverse=True)
    return angles[first_rows], pose_of_row
