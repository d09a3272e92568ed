import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from support.muscle_bench import FIBRE, OPTIMAL_PATH, TENDON, WIDTH, muscle_on_bench

from myoexo.muscles.cross_bridge import CrossBridgeDynamics, CrossBridgeElement
from myoexo.muscles.dynamic_hill import HillDynamics, HillElement

BOTH = pytest.mark.parametrize(
    ("element", "dynamics"), [(HillElement, HillDynamics()), (CrossBridgeElement, CrossBridgeDynamics())]
)
FLAT = 1e9  # a width that takes force-length out of the picture


def gaussian(length):
    return np.exp(-0.5 * ((length / FIBRE - 1) / WIDTH) ** 2)


@BOTH
@pytest.mark.parametrize("rate", [20.0, 400.0])
def test_isometric_force_balances_a_pennate_fibre_and_its_tendon(element, dynamics, rate):
    def surplus(force):
        along = OPTIMAL_PATH - TENDON * (1 + 0.04 * force)
        fibre = np.hypot(along, FIBRE * np.sin(0.4))
        return 0.7 * gaussian(fibre) * along / fibre - force

    step, _ = muscle_on_bench(element, dynamics, rate, pennation=0.4)
    forces = [step(0.7 * (index > 0.2 * rate), OPTIMAL_PATH) for index in range(int(3 * rate))]
    assert forces[-1] == pytest.approx(brentq(surplus, 0, 1), rel=1e-5)


@BOTH
def test_a_muscle_that_starts_under_load_never_reads_as_relaxed(element, dynamics):
    step, _ = muscle_on_bench(element, dynamics, 200.0)
    forces = [step(0.5, OPTIMAL_PATH) for _ in range(100)]
    np.testing.assert_allclose(forces, forces[-1], rtol=0.01)


def steady_force(element, dynamics, strain_rate):
    step, bridges = muscle_on_bench(element, dynamics, 200.0, width=FLAT)
    for time in np.arange(400) / 200:
        force = step(0.6, 2.0 + strain_rate * FIBRE * time)
    return force, bridges


@pytest.mark.parametrize("speed", [0.5, 3.0, 8.0, 12.0])
def test_shortening_follows_equation_5(speed):
    expected = 0.6 * 0.25 * (10 - speed) / (0.25 * 10 + speed)
    assert steady_force(HillElement, HillDynamics(), -speed)[0] == pytest.approx(max(expected, 0), abs=1e-6)


def test_lengthening_starts_with_the_same_slope_and_levels_off():
    shortening, lengthening, fast = (
        steady_force(HillElement, HillDynamics(), v)[0] for v in (-1e-3, 1e-3, 500)
    )
    assert lengthening - 0.6 == pytest.approx(0.6 - shortening, rel=0.01)
    assert fast == pytest.approx(1.4 * 0.6, rel=0.01)


@pytest.mark.parametrize("strain_rate", [-1.5, -0.3, 0.0, 2.0])
def test_steady_cross_bridges_follow_equation_15(strain_rate):
    force, bridges = steady_force(CrossBridgeElement, CrossBridgeDynamics(), strain_rate)
    stiffness = 0.6 * 10 * 20 / (20 + abs(strain_rate))
    a, b = stiffness / (20 * 0.6), 1 / 20
    assert bridges.stiffness[0] == pytest.approx(stiffness)
    assert force == pytest.approx(0.6 * (1 + a * strain_rate) / (1 + b * abs(strain_rate)))


def test_below_the_threshold_force_decays_at_the_relaxation_rate():
    step, _ = muscle_on_bench(CrossBridgeElement, CrossBridgeDynamics(tendon_strain=0, threshold=0.1), 2000.0)
    forces = [step(0.5 if index < 400 else 0.09, OPTIMAL_PATH) for index in range(600)]
    assert forces[-1] == pytest.approx(0.5 * np.exp(-15 * 0.1), rel=0.01)


def hill_slopes(state, activation, path_speed, compliance):
    """Equations 3 and 5 inverted for the fibre's speed; the state is the tendon's force."""
    ratio = state[0] / activation
    speed = 0.25 * (ratio - 1) / (0.25 + ratio) if ratio < 1 else 0.08 * (ratio - 1) / (1.4 - ratio)
    return [(path_speed - 10 * speed) / compliance, 0.0]


def bridge_slopes(state, activation, path_speed, compliance):
    """Equation 14, with the fibre's speed found from the tendon's law by root finding."""
    force, stiffness = state

    def force_slope(speed):
        return -(20 + abs(speed)) * force + activation * 20 + stiffness * speed

    speed = brentq(lambda speed: path_speed - speed - compliance * force_slope(speed), -100, 100)
    return [force_slope(speed), -(20 + abs(speed)) * stiffness + activation * 10 * 20]


@pytest.mark.parametrize(
    ("element", "dynamics", "slopes"),
    [(HillElement, HillDynamics(), hill_slopes), (CrossBridgeElement, CrossBridgeDynamics(), bridge_slopes)],
)
def test_a_moving_muscle_converges_to_an_independent_integration(element, dynamics, slopes):
    turn, compliance = 2 * np.pi * 2, 0.04 * TENDON / FIBRE

    def motion(time, state):
        return slopes(state, 0.5, 0.1 * turn * np.sin(turn * time), compliance)

    exact = solve_ivp(motion, (0, 0.6), [0.5, 5.0], rtol=1e-6, atol=1e-8, dense_output=True).sol
    for rate, tolerance in ((200.0, 0.025), (2000.0, 0.003)):
        step, _ = muscle_on_bench(element, dynamics, rate, width=FLAT)
        times = np.maximum(np.arange(-0.15, 0.6, 1 / rate), 0.0)
        forces = [step(0.5, OPTIMAL_PATH + 0.1 * FIBRE * (1 - np.cos(turn * time))) for time in times]
        assert np.ptp(forces) > 0.25
        np.testing.assert_allclose(forces, exact(times)[0], atol=tolerance)


@BOTH
@settings(max_examples=20)
@given(
    seed=st.integers(0, 1000),
    rate=st.sampled_from([1.0, 20.0, 200.0, 399.0]),
    strain=st.sampled_from([0.0, 0.04, 0.2]),
)
def test_wild_input_leaves_force_bounded_and_rest_returns_it_to_zero(element, dynamics, seed, rate, strain):
    rng = np.random.default_rng(seed)
    step, _ = muscle_on_bench(element, dynamics.changed(tendon_strain=strain), rate, pennation=0.3)
    forces = np.array([step(rng.choice([0.0, 1.0]), rng.uniform(0.2, 0.4)) for _ in range(80)])
    # A stretch adds at most the bridges' stiffness over one fibre length.
    assert forces.min() >= 0 and forces.max() <= (1.4 if element is HillElement else 10.0)
    assert [step(0.0, OPTIMAL_PATH) for _ in range(int(rate) + 5)][-1] < 1e-3
