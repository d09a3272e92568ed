"""How much unrecorded muscle each recorded one stands for, by cross-section (Ziai and Menon 2011)."""

from collections.abc import Mapping, Sequence

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.muscles.geometry import angle_powers, coefficient_column
from myoexo.muscles.limb import LimbModel

# The paper's choices for the wrist: the recorded neighbour of each deep muscle, and two that it leaves out.
_STAND_INS = {"edm": "edc", "eip": "ecu", "epl": "ecrb", "fpl": "pl", "fdp": "fds"}
_LEFT_OUT = ("apl", "epb")


def moment_arms(limb: LimbModel, joint: str, pose: FloatArray) -> dict[str, float]:
    """Each muscle's moment arm about `joint` in metres; zero if it does not cross it."""
    powers = angle_powers(pose, *limb.ranges)
    return {
        name: float(powers @ coefficient_column({joint: muscle.moment_arm[joint]}, list(limb.joints)))
        if joint in muscle.moment_arm
        else 0.0
        for name, muscle in limb.muscles.items()
    }


def pcsa_scales(limb: LimbModel, recorded: Sequence[str], arms: Mapping[str, float]) -> FloatArray:
    """ΣPCSA / PCSA for each recorded muscle. Maximal force stands for the cross-section.

    Where all of the paper's neighbours are recorded, each takes its deep muscle. Any other muscle is shared
    equally among the recorded ones that pull the same way.
    """
    own = {name: limb.muscles[name].max_force for name in recorded}
    stand_ins = _STAND_INS if set(_STAND_INS.values()) <= set(recorded) else {}
    total = dict(own)
    for name, muscle in limb.muscles.items():
        if name in recorded or name in _LEFT_OUT:
            continue
        synergists = [other for other in recorded if arms[other] * arms[name] > 0]
        takers = [stand_ins[name]] if name in stand_ins else synergists
        for taker in takers:
            total[taker] += muscle.max_force / len(takers)
    return np.array([total[name] / own[name] for name in recorded])
