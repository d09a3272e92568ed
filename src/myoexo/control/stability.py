"""How late commands may be before the PD loop oscillates, for choosing a robot's gains."""

from itertools import product

import numpy as np
from scipy.linalg import expm

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo.safety.limits import ControllerSettings

LONGEST = 0.1  # s; later than this the gate has long since faulted


def delay_margin(model: RobotModel, settings: ControllerSettings | None = None, tick: float = 0.005) -> float:
    """The longest delay, in whole ticks up to LONGEST, at which every pose is stable. Negative if none is.

    The loop is M θ̈ + B θ̇ = −Kp θ(t − T) − Kd θ̇(t − T), with each command held for one tick. It leaves out
    dry friction and the wearer.
    """
    settings = settings or ControllerSettings()
    joints, driven = model.description.joints, model.driven_indices
    stiffness = np.diag([settings.stiffness_scale * joint.stiffness for joint in joints])
    damping = np.diag([settings.damping_scale * joint.damping for joint in joints])
    poses = product(*(np.linspace(low, high, 4) for low, high in model.limb_range))
    masses = [model.mass_matrix(model.configuration(pose))[np.ix_(driven, driven)] for pose in poses]
    plants = [_sampled_plant(mass, model.viscous_friction[driven], tick) for mass in masses]
    for ticks in range(round(LONGEST / tick) + 1):
        if not all(_is_stable(plant, np.hstack([stiffness, damping]), ticks) for plant in plants):
            return (ticks - 1) * tick
    return LONGEST


def _sampled_plant(mass: FloatArray, friction: FloatArray, tick: float) -> FloatArray:
    """The matrix that takes (θ, θ̇, τ) to (θ, θ̇) one tick later."""
    count = len(mass)
    mobility, zero = np.linalg.inv(mass), np.zeros_like(mass)
    rates = np.block([[zero, np.eye(count), zero], [zero, -mobility * friction, mobility], [zero] * 3])
    return expm(rates * tick)[: 2 * count]


def _is_stable(plant: FloatArray, gains: FloatArray, ticks: int) -> bool:
    count = len(gains)
    if ticks == 0:
        loop = plant[:, : 2 * count] - plant[:, 2 * count :] @ gains
    else:
        # The state is (θ, θ̇), then the commands on their way, oldest first.
        loop = np.eye((2 + ticks) * count, k=count)
        loop[: 2 * count, : 3 * count] = plant
        loop[-count:, : 2 * count] = -gains
    return bool(np.abs(np.linalg.eigvals(loop)).max() < 1)
