"""How late commands may be before the PD loop oscillates, and gains that leave a safe margin."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.linalg import expm

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.model import RobotModel
from myoexo.safety.limits import ControllerSettings

LONGEST = 0.1  # s; later than this the gate has long since faulted
SAFE_MARGIN = 0.03  # s; three times a usual delay
TICK = 0.005  # s
# N·m/rad, by the limb that a joint moves. At the softest a limp arm sags by half the gate's tracking error.
STIFFEST = {"shoulder": 400.0, "elbow": 200.0, None: 200.0}
SOFTEST = {"shoulder": 150.0, "elbow": 50.0, None: 20.0}
LEAST_INERTIA = 1e-9  # kg·m²
_SOFTENING = 0.85
_DAMPING_TIMES = np.geomspace(0.005, 0.1, 10)  # s; Kd / Kp


def delay_margin(model: RobotModel, settings: ControllerSettings | None = None, tick: float = TICK) -> float:
    """The longest delay, in whole ticks up to LONGEST, at which every pose is stable. Negative if none is.

    The loop is M θ̈ + B θ̇ = −Kp θ(t − T) − Kd θ̇(t − T), with each command held for one tick. It leaves out
    dry friction and the wearer.
    """
    _check_inertia(model)
    settings = settings or ControllerSettings()
    gains = [
        (settings.stiffness_scale * joint.stiffness, settings.damping_scale * joint.damping)
        for joint in model.description.joints
    ]
    friction = model.viscous_friction[model.driven_indices]
    return _margin([_sampled_plant(mass, friction, tick) for mass in _masses(model)], gains, tick, LONGEST)


def suggest_gains(model: RobotModel) -> list[tuple[float, float]]:
    """Stiffness and damping of each driven joint: as stiff as keeps SAFE_MARGIN, up to STIFFEST.

    Each joint is tuned alone, for its least and greatest inertia. Then all soften until they bear it.
    """
    _check_inertia(model)
    masses, frictions = _masses(model), model.viscous_friction[model.driven_indices]
    lightest = 1 / np.linalg.inv(masses).diagonal(axis1=1, axis2=2).max(axis=0)
    heaviest = masses.diagonal(axis1=1, axis2=2).max(axis=0)
    gains = np.array(
        [
            _gains_alone(STIFFEST[joint.limb], (lightest[slot], heaviest[slot]), frictions[slot])
            for slot, joint in enumerate(model.description.joints)
        ]
    )
    plants = [_sampled_plant(mass, frictions, TICK) for mass in masses]
    for softenings in range(60):
        softer = gains * [_SOFTENING**softenings, _SOFTENING ** (softenings / 2)]
        rounded = [(float(f"{stiffness:.2g}"), float(f"{damping:.2g}")) for stiffness, damping in softer]
        if _margin(plants, rounded, TICK, SAFE_MARGIN) >= SAFE_MARGIN:
            return rounded
    raise MyoexoError("no gains are stable with this URDF's inertia; use position commands")


def limb_poses(model: RobotModel, count: int) -> list[FloatArray]:
    """`q` on a grid of count × count over the shoulder's and the elbow's range."""
    grid = product(*(np.linspace(low, high, count) for low, high in model.limb_range))
    return [model.configuration(pose) for pose in grid]


def has_inertia(model: RobotModel) -> bool:
    """Whether every movement of the driven joints moves some mass."""
    return bool(np.linalg.eigvalsh(_masses(model)).min() > LEAST_INERTIA)


def _masses(model: RobotModel) -> FloatArray:
    driven = np.ix_(model.driven_indices, model.driven_indices)
    return np.array([model.mass_matrix(q)[driven] for q in limb_poses(model, 4)])


def _check_inertia(model: RobotModel) -> None:
    if not has_inertia(model):
        raise MyoexoError("a driven joint moves no inertia; give its link's mass in link_corrections")


def _gains_alone(stiffness: float, inertias: Sequence[float], friction: float) -> tuple[float, float]:
    """With the damping under which it settles fastest when commands are a tick later than SAFE_MARGIN."""
    plants = [_sampled_plant(np.array([[inertia]]), np.array([friction]), TICK) for inertia in inertias]
    ticks = round(SAFE_MARGIN / TICK) + 1
    for _ in range(100):
        growth, damping = min(
            (max(_growth(plant, np.array([[stiffness, damping]]), ticks) for plant in plants), damping)
            for damping in stiffness * _DAMPING_TIMES
        )
        if growth < 1:
            break
        stiffness *= _SOFTENING
    return stiffness, damping


def _margin(plants: list[FloatArray], gains: list[tuple[float, float]], tick: float, longest: float) -> float:
    matrix = np.hstack([np.diag(each) for each in np.transpose(gains)])
    for ticks in range(round(longest / tick) + 1):
        if any(_growth(plant, matrix, ticks) >= 1 for plant in plants):
            return (ticks - 1) * tick
    return longest


def _sampled_plant(mass: FloatArray, friction: FloatArray, tick: float) -> FloatArray:
    """The matrix that takes (θ, θ̇, τ) to (θ, θ̇) one tick later."""
    count = len(mass)
    mobility, zero = np.linalg.inv(mass), np.zeros_like(mass)
    rates = np.block([[zero, np.eye(count), zero], [zero, -mobility * friction, mobility], [zero] * 3])
    return expm(rates * tick)[: 2 * count]


def _growth(plant: FloatArray, gains: FloatArray, ticks: int) -> float:
    """The factor by which the least damped motion grows in a tick."""
    count = len(gains)
    if ticks == 0:
        loop = plant[:, : 2 * count] - plant[:, 2 * count :] @ gains
    else:
        # The state is (θ, θ̇), then the commands on their way, oldest first.
        loop = np.eye((2 + ticks) * count, k=count)
        loop[: 2 * count, : 3 * count] = plant
        loop[-count:, : 2 * count] = -gains
    return float(np.abs(np.linalg.eigvals(loop)).max())
