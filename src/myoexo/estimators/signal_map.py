"""Which recorded signals feed a model."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import model_validator

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.model import Layout
from myoexo.muscles.body import Body, segment_inclinations, total_weight_moments
from myoexo.muscles.limb import LimbModel
from myoexo.recordings.recording import Recording, TorqueSource
from myoexo.settings import Settings, setting


class SignalMap(Settings):
    """A limb and a body, tied to the channels, angles and targets of a set of recordings."""

    limb: LimbModel = setting(..., "The limb model, whole.")
    body: Body = setting(Body(), "The wearer's size.")
    electrodes: dict[str, tuple[str, ...]] = setting(..., "The channels averaged for each input.")
    joints: tuple[str, ...] = setting(..., "The measured angles, in order.")
    targets: dict[str, str | None] = setting(..., "Each predicted column, and its joint in the limb.")
    torque_source: TorqueSource = setting("sensor", "Where the training data had their torque from.")

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if not self.targets or not self.electrodes or not all(self.electrodes.values()):
            raise ValueError("there must be a target, an input, and a channel for each input")
        for joint in (*self.joints, *filter(None, self.targets.values())):
            if joint not in self.limb.joints:
                raise unknown_name("joint", joint, self.limb.joints)
        for name, limits in self.limb.joints.items():
            if name not in self.joints and limits.default is None:
                raise ValueError(f"the angle of {name} is neither measured nor given a default")
        return self

    @cached_property
    def channels(self) -> tuple[str, ...]:
        """The raw EMG channels, in the order that an estimator takes them."""
        return tuple(dict.fromkeys(name for group in self.electrodes.values() for name in group))

    @cached_property
    def measures_all_joints(self) -> bool:
        return self.joints == tuple(self.limb.joints)

    @property
    def outputs(self) -> tuple[str, ...]:
        return tuple(self.targets)

    @property
    def layout(self) -> Layout:
        return Layout(
            self.limb, self.body, tuple(self.electrodes), self.outputs, tuple(self.targets.values())
        )

    def mixing(self) -> FloatArray:
        """The (channels, inputs) matrix that averages each input's electrodes."""
        return _memberships(self.channels, list(self.electrodes.values()))

    def limb_angles(self, measured: FloatArray) -> FloatArray:
        """The angles of all of the limb's joints, with defaults for those not measured."""
        if self.measures_all_joints:
            return measured
        angles = np.empty((*measured.shape[:-1], len(self.limb.joints)))
        for index, (name, joint) in enumerate(self.limb.joints.items()):
            is_measured = name in self.joints
            angles[..., index] = measured[..., self.joints.index(name)] if is_measured else joint.default
        return angles

    def limb_weight(self, limb_angles: FloatArray) -> FloatArray:
        """(rows, outputs): the torque that holds the limb up, by the body's size alone."""
        segments = self.limb.segments
        for output, joint in self.targets.items():
            if all(segment.joint != joint for segment in segments):
                raise MyoexoError(
                    f"the {self.limb.name} model has no segments that give the weight in {output}; "
                    "leave --includes-weight out, or choose another --model"
                )
        moments = total_weight_moments(segments, self.body, [joint or "" for joint in self.targets.values()])
        return np.sin(limb_angles @ segment_inclinations(segments, list(self.limb.joints))) @ moments

    def measured(self, recording: Recording) -> FloatArray:
        """(rows, outputs): the targets as a profile predicts them, without the limb's own weight."""
        targets = recording.table(self.outputs)
        if recording.torque_source != "inverse dynamics":
            return targets
        weight = self.limb_weight(self.limb_angles(recording.signals("angle", self.joints)))
        for output, joint in self.targets.items():
            if output != f"torque_{joint}":
                raise MyoexoError(
                    f"the limb's weight can be taken out of torque_{joint}, but not out of {output}; "
                    f"use --map torque_{joint}={output} in place of --target"
                )
        return targets - weight


def _memberships(channels: Sequence[str], groups: Sequence[Sequence[str]]) -> FloatArray:
    return np.array([[group.count(channel) / len(group) for group in groups] for channel in channels])
