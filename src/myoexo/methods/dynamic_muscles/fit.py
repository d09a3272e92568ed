"""Calibration of the two muscles of Hayashibe et al. 2009, which the paper itself leaves uncalibrated."""

from myoexo.emg.envelope import EnvelopeSettings, low_pass_lag
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.dynamic_muscles.model import CrossBridgeModel, DynamicHillModel
from myoexo.methods.dynamic_muscles.problem import DynamicProblem, Ranges, cut_windows
from myoexo.muscles.cross_bridge import CrossBridgeDynamics, CrossBridgeElement
from myoexo.muscles.dynamic_hill import HillDynamics, HillElement
from myoexo.progress import Progress, part_of
from myoexo.settings import Settings

_DELAY = 0.04  # s; the paper's, for both muscles
_THRESHOLD_LOW_PASS = 30.0  # Hz; the paper's
_TENDON_STRAIN = (0.005, 0.1)


def fit_dynamic_hill(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    envelope = _envelope(training, training.envelope.low_pass, options.max_lag)
    longest = min(0.12, (options.max_lag - envelope.lag) / 2)
    ranges = _around(
        HillDynamics(),
        twitch_time=(min(0.005, longest / 2), longest),
        max_speed=(2.0, 30.0),
        tendon_strain=_TENDON_STRAIN,
    )
    return _fit(DynamicHillModel, HillElement, training, envelope, ranges, progress)


def fit_cross_bridge(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    slowest_rate = min(stretch.amplitude.rate for stretch in training.stretches)
    envelope = _envelope(training, min(_THRESHOLD_LOW_PASS, slowest_rate / 5), options.max_lag)
    # Recruitment and the bridges each get half of the lag that is left.
    each = min(0.2, (options.max_lag - envelope.lag) / 2)
    rates = (1 / each, max(100.0, 2 / each))
    ranges = _around(
        CrossBridgeDynamics(),
        threshold=(0.002, 0.2),
        recruitment_time=(min(0.005, each / 4), each / 2),
        contraction_rate=rates,
        relaxation_rate=rates,
        bridge_stiffness=(1.0, 50.0),
        tendon_strain=_TENDON_STRAIN,
    )
    return _fit(CrossBridgeModel, CrossBridgeElement, training, envelope, ranges, progress)


def _envelope(training: TrainingSet, low_pass: float, max_lag: float) -> EnvelopeSettings:
    """Filters that leave at least half of the permitted lag to the muscle."""
    envelope = training.envelope.changed(
        low_pass=max(low_pass, low_pass_lag(max_lag / 4)), delay=min(_DELAY, max_lag / 4)
    )
    envelope.check_rate(min(stretch.amplitude.rate for stretch in training.stretches))
    return envelope


def _around(defaults: Settings, **limits: tuple[float, float]) -> Ranges:
    return {
        name: (low, min(max(getattr(defaults, name), low), high), high)
        for name, (low, high) in limits.items()
    }


def _fit(
    model: type[DynamicHillModel | CrossBridgeModel],
    element: type[HillElement | CrossBridgeElement],
    training: TrainingSet,
    envelope: EnvelopeSettings,
    ranges: Ranges,
    progress: Progress,
) -> Fit:
    limb, names = training.layout.limb, training.layout.outputs
    if not limb.muscles:
        kind = model.model_fields["kind"].default
        raise MyoexoError(f"{kind} needs muscles, which the {limb.name} model lacks; use --model")
    windows = cut_windows(training, envelope)
    outputs, dynamics, parameters = {}, {}, []
    for index, output in enumerate(names):
        problem = DynamicProblem(training, windows, output, element, ranges)
        dynamics[output], params = problem.solve(part_of(progress, index, len(names)))
        outputs[output] = problem.static.model(params)
        parameters += problem.static.parameters(params, problem.bounds)
        for name, (low, default, high) in ranges.items():
            label, value = name.replace("_", " "), dynamics[output][name]
            parameters.append(
                Parameter(output=output, name=label, value=value, default=default, low=low, high=high)
            )
    return Fit(model.parse({"outputs": outputs, "dynamics": dynamics}), envelope, tuple(parameters))
