"""Keep the limb's weight out of a fit, where no sensor measured it."""

from dataclasses import replace

from myoexo.methods.common.training import TrainingSet


def with_weight_fixed(training: TrainingSet) -> TrainingSet:
    """Torque computed from the body's size cannot correct that size, so there is no mass scale to fit.

    The result is a weightless limb whose targets include the weight. A model fitted to it names no mass
    scale, and so subtracts the whole weight when it runs on the real limb.
    """
    wiring = training.signal_map
    if wiring.torque_source == "sensor" or not wiring.limb.segments:
        return training
    stretches = [
        replace(each, targets=each.targets + wiring.limb_weight(each.angles)) for each in training.stretches
    ]
    weightless = wiring.changed(limb=wiring.limb.changed(segments=()))
    return replace(training, signal_map=weightless, stretches=stretches)
