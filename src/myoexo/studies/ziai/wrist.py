"""Channels, training size, time, electrodes and posture, for one simulated subject."""

import math
from collections.abc import Sequence
from itertools import product

from myoexo.methods.common.interface import CalibrationOptions
from myoexo.progress import Progress
from myoexo.sim.wrist.electrodes import ForearmElectrodes
from myoexo.sim.wrist.protocols import flexions
from myoexo.sim.wrist.subject import PRIME_MOVERS, TORQUES, WristSubject
from myoexo.studies.ziai.conditions import Outcomes, Training, best_pair, first_share, train_and_score

_EIGHT = (*PRIME_MOVERS, "edc", "pl", "fds")
_PAIRS = list(product(("fcr", "fcu"), ("ecrl", "ecrb", "ecu")))


def experiment(seed: int, methods: Sequence[str], progress: Progress) -> Outcomes:
    subject = WristSubject(seed)
    electrodes = ForearmElectrodes.attach(_EIGHT, subject.rng)
    session, repetition = flexions(subject, electrodes), flexions(subject, electrodes)
    changes = {
        "an hour later": flexions(subject, electrodes.an_hour_later(subject.rng)),
        "new electrodes": flexions(subject, ForearmElectrodes.attach(_EIGHT, subject.rng)),
        "forearm supinated": flexions(subject, electrodes.turned(math.pi)),
    }
    options = CalibrationOptions(model="wrist", targets=TORQUES[:1], seed=seed)
    most = first_share(session, 0.9)
    trainings = [
        Training(most, best_pair(most, _PAIRS, options), {"2 channels": repetition}),
        Training(most, PRIME_MOVERS, {"5 channels": repetition}),
        Training(first_share(session, 0.25), _EIGHT, {"8 channels, 25% trained on": repetition}),
        Training(most, _EIGHT, {"8 channels, 90% trained on": repetition, **changes}),
    ]
    return train_and_score(trainings, methods, options, progress)
