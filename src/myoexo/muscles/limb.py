"""A limb model: joints, segments and muscles, read from a YAML file."""

from pathlib import Path
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.errors import unknown_name
from myoexo.files import shipped
from myoexo.muscles.body import Segment
from myoexo.muscles.hill import Muscle
from myoexo.settings import Settings, setting


class Joint(Settings):
    range: tuple[float, float] = setting(..., "Where the cubics hold.", unit="rad")
    default: float | None = setting(None, "The angle assumed when it was not recorded.", unit="rad")
    output: bool = setting(True, "Whether its torque is predicted.")


class LimbModel(Settings):
    """Without muscles it is the generic model: one signed gain for each channel."""

    newest_version = 1

    version: Literal[1] = setting(1, "The version of this format.")
    name: str = setting(..., "The name shown in reports.")
    method: str = setting("linear", "The calibration method used unless --method says otherwise.")
    envelope: EnvelopeSettings = setting(EnvelopeSettings(), "The filters that calibration starts from.")
    shape: float = setting(0.0, "The default activation shape factor A.", low=-3, high=0)
    offset: bool = setting(False, "Fit a constant, for an untared sensor.")
    stiffness: bool = setting(False, "Fit a torque proportional to each joint's own angle.")
    all_muscles_required: bool = setting(True, "If false, the muscles that were recorded are used.")
    optional_muscles: tuple[str, ...] = setting((), "Muscles used if recorded, and otherwise unmeasured.")
    joints: dict[str, Joint] = setting({}, "The joints, by name.")
    segments: tuple[Segment, ...] = setting((), "The segments whose weight counts, from the trunk out.")
    muscles: dict[str, Muscle] = setting({}, "The muscles, by the name of their EMG channel.")
    aliases: dict[str, tuple[str, ...]] = setting({}, "Other channel names for a muscle.")

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        used = [segment.joint for segment in self.segments]
        for muscle in self.muscles.values():
            used += [*muscle.length, *muscle.moment_arm]
        for joint in used:
            if joint not in self.joints:
                raise unknown_name("joint", joint, self.joints)
        for name in (*self.aliases, *self.optional_muscles):
            if name not in self.muscles:
                raise unknown_name("muscle", name, self.muscles)
        for name, limits in self.joints.items():
            if not -2 * np.pi <= limits.range[0] < limits.range[1] <= 2 * np.pi:
                raise ValueError(f"the range of {name} must be [lowest, highest], in radians")
        return self

    @property
    def ranges(self) -> FloatArray:
        """The lowest and the highest angle of every joint: (2, joints)."""
        return np.array([joint.range for joint in self.joints.values()]).reshape(-1, 2).T.copy()


def load_limb(model: str | Path) -> LimbModel:
    """A limb model that ships with myoexo, by name, or a user's YAML file."""
    if Path(model).suffix.lower() in (".yaml", ".yml"):
        return LimbModel.load(model)
    known = {path.stem: path for path in sorted(shipped("config/limbs").glob("*.yaml"))}
    if str(model) not in known:
        raise unknown_name("model", str(model), [*known, "FILE.yaml"])
    return LimbModel.load(known[str(model)])
