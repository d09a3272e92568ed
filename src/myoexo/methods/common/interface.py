"""What a fitting method is given and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

from myoexo.emg.envelope import EnvelopeSettings
from myoexo.emg.mains import MainsChoice
from myoexo.estimators.model import TorqueModel
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.training import TrainingSet
from myoexo.muscles.body import Body
from myoexo.progress import Progress
from myoexo.settings import Settings, setting


class CalibrationOptions(Settings):
    model: str = setting("arm", "A limb model's name, or its YAML file.")
    method: str | None = setting(None, "The fitting method; by default the limb model's own.")
    targets: tuple[str, ...] = setting((), "The columns to predict; by default the limb's torques.")
    body: Body = setting(Body(), "The wearer's size.")
    seed: int = setting(0, "Seeds every random choice.", low=0, high=2**32 - 1)
    notch: float | None = setting(
        None, "One frequency to remove, apart from `mains`.", unit="Hz", low=10, high=500
    )
    mains: MainsChoice = setting("auto", "Hum to remove with its harmonics; auto finds it.", unit="Hz")
    max_lag: float = setting(0.3, "The most by which the envelope may lag.", unit="s", low=0.02, high=1)
    zero_lag: bool = setting(False, "Smooth forwards and backwards. Such a profile cannot run live.")


@dataclass(frozen=True)
class Fit:
    model: TorqueModel
    envelope: EnvelopeSettings
    parameters: tuple[Parameter, ...] = ()


FitMethod = Callable[[TrainingSet, CalibrationOptions, Progress], Fit]
