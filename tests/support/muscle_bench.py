"""One muscle on a bench, and hand-made profiles of the dynamic and load-sharing models."""

from dataclasses import replace

import numpy as np

from myoexo.emg.envelope import EnvelopeSettings
from myoexo.estimators.profile import Profile
from myoexo.estimators.signal_map import SignalMap
from myoexo.methods.common.muscle_parameters import OutputProblem
from myoexo.muscles.activation import ActivationCurve
from myoexo.muscles.hill import HillMuscles, Muscle
from myoexo.muscles.limb import load_limb
from myoexo.muscles.tendon import MuscleTendon

FIBRE, TENDON, WIDTH = 0.05, 0.25, 0.4
OPTIMAL_PATH = FIBRE + TENDON


def muscle_on_bench(element_type, dynamics, rate, width=WIDTH, pennation=0.0):
    """A function from an excitation and a path to the force, and the element."""
    muscle = Muscle(
        max_force=1.0,
        optimal_length=FIBRE,
        tendon_length=TENDON,
        pennation=pennation,
        length={"joint": (OPTIMAL_PATH, 0, 0, 0)},
        moment_arm={"joint": (1, 0, 0, 0)},
    )
    muscles = replace(HillMuscles.stack([muscle], ["joint"], ["joint"]), width=np.array([width]))
    constants = {name: np.array([value]) for name, value in dynamics}
    element = element_type(constants, ActivationCurve(np.zeros(1), np.zeros(1)), rate)
    unit = MuscleTendon(muscles, element, constants["tendon_strain"], rate)
    return lambda excitation, path: unit.step(np.array([excitation]), np.array([path]))[0], element


def signal_map_of(name):
    limb = load_limb(name)
    return SignalMap(
        limb=limb,
        electrodes={muscle: (muscle,) for muscle in limb.muscles if muscle not in limb.optional_muscles},
        joints=tuple(limb.joints),
        targets={f"torque_{name}": name for name, joint in limb.joints.items() if joint.output},
    )


def profile_of(signal_map, model):
    """Its EMG is an envelope in units of the MVC."""
    count = len(signal_map.channels)
    return Profile(
        method=model["kind"],
        envelope=EnvelopeSettings(rectified=True, delay=0.04),
        mvc=(1.0,) * count,
        rest=(0.0,) * count,
        mvc_measured=True,
        wiring=signal_map,
        model=model,
    )


def hill_profile(kind, limb="arm", **dynamics):
    """The anatomy's own muscles, as `muscles`, `dynamic-hill` or `cross-bridge`."""
    signal_map = signal_map_of(limb)
    pose = np.zeros((1, len(signal_map.joints)))
    outputs = {name: OutputProblem(signal_map.layout, name, pose).model({}) for name in signal_map.outputs}
    shared = {} if kind == "muscles" else {"dynamics": dict.fromkeys(outputs, dynamics)}
    return profile_of(signal_map, {"kind": kind, "outputs": outputs, **shared})


def shared_load_profile(kind, limb="wrist"):
    signal_map = signal_map_of(limb)
    posture = {name: {"actuators": {}} for name in signal_map.outputs}
    return profile_of(
        signal_map, {"kind": kind, "gains": dict.fromkeys(signal_map.channels, 1.0), "posture": posture}
    )
