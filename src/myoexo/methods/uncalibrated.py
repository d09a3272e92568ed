"""`uncalibrated`: the anatomy's own strengths and masses, as a baseline."""

from myoexo.errors import MyoexoError
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.muscle_parameters import default_model
from myoexo.methods.common.training import TrainingSet
from myoexo.progress import Progress


def fit_nothing(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    layout = training.layout
    if not layout.limb.muscles:
        raise MyoexoError(
            f"the {layout.limb.name} model has no anatomy to use uncalibrated; use --method linear"
        )
    return Fit(default_model(layout), training.envelope)
