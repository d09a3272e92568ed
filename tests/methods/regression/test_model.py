import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.neural_network import MLPRegressor
from sklearn.svm import SVR
from support.wrists import wrist_profile

from myoexo.errors import MyoexoError
from myoexo.estimators.model import Layout
from myoexo.estimators.profile import Profile
from myoexo.methods.regression.ann import network_layers
from myoexo.methods.regression.model import Layer, NetworkModel, Ranges, ReceptiveFields
from myoexo.methods.regression.svr import support_vectors
from myoexo.muscles.body import Body
from myoexo.muscles.limb import load_limb

ROWS = np.random.default_rng(0).random((60, 3))
TARGET = np.sin(4 * ROWS[:, 0]) + ROWS[:, 1] * ROWS[:, 2]
ELBOW = Layout(load_limb("elbow"), Body(), ("biceps", "triceps"), ("torque_elbow",), ("elbow",))


def steep_line():
    """Scaled torque = 0.4 + 3·biceps − 3·triceps − 0.2·elbow, for torques of −10 to 10."""
    return NetworkModel(
        features=Ranges(low=(0.02, 0.02, 0, 0.5), high=(0.52, 0.52, 0, 1.5)),
        targets=Ranges(low=(-10,), high=(10,)),
        layers=(Layer(weights=((3,), (-3,), (7,), (-0.2,)), biases=(0.4,)),),
    ).function(ELBOW, 1000.0)


def test_support_vectors_predict_as_scikit_learn_does():
    machine = SVR(gamma=2.0, epsilon=0.01).fit(ROWS, TARGET)
    np.testing.assert_allclose(support_vectors(machine).function(3)(1 - ROWS), machine.predict(1 - ROWS))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_a_network_predicts_as_scikit_learn_does():
    network = MLPRegressor(hidden_layer_sizes=(4, 3), activation="tanh", solver="lbfgs", random_state=0)
    network.set_params(max_iter=20).fit(ROWS, TARGET)
    unused = Ranges(low=(), high=())
    model = NetworkModel(features=unused, targets=unused, layers=network_layers(network))
    np.testing.assert_allclose(model.regressor(3, 1)(1 - ROWS)[:, 0], network.predict(1 - ROWS))


def test_receptive_fields_blend_their_planes_and_the_nearest_rules_far_away():
    fields = ReceptiveFields(centres=[[0], [1]], metrics=[[4], [4]], slopes=[[1], [0]], intercepts=[0, 5])
    near, far = np.exp(-2 * 0.25**2), np.exp(-2 * 0.75**2)
    expected = [(near * 0.25 + far * 5) / (near + far), 5.0]
    np.testing.assert_allclose(fields.function(1)(np.array([[0.25], [1000.0]])), expected)


def test_weight_is_minus_the_prediction_at_rest_in_the_same_pose():
    muscle, weight = steep_line()(np.array([0.07, 0.0]), np.array([0.3, 1.0]))
    np.testing.assert_allclose(weight, -(-10 + 20 * (0.4 - 0.2 * 0.5)))
    np.testing.assert_allclose(muscle, 20 * 3 * 0.1)


@given(arrays(float, 2, elements=st.floats(0, 1e9)), arrays(float, 2, elements=st.floats(-1e9, 1e9)))
def test_torque_stays_near_the_training_range_whatever_comes_in(excitation, angles):
    muscle, weight = steep_line()(excitation, angles)
    assert abs(muscle - weight) <= 20 + 1e-9
    assert 2 - 1e-9 <= weight <= 6 + 1e-9


def test_a_lost_angle_is_not_read_as_a_pose():
    assert np.isnan(steep_line()(np.array([0.1, 0.1]), np.array([0.0, np.nan]))).all()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda model: model["layers"][0]["weights"].pop(), "weights must hold 7 by 2 numbers"),
        (lambda model: model["layers"][0]["weights"][0].pop(), "weights must hold 7 by 2 numbers"),
        (lambda model: model["layers"].clear(), "last layer must have 2 units"),
        (lambda model: model["features"]["low"].pop(), "each low needs a high"),
    ],
)
def test_a_damaged_profile_is_refused_when_loaded(damage, message):
    values = wrist_profile("ols").model_dump(mode="json")
    damage(values["model"])
    with pytest.raises(MyoexoError, match=message):
        Profile.parse(values)


def test_prediction_does_not_import_scikit_learn(tmp_path):
    wrist_profile("ols").save(tmp_path / "profile.json")
    script = "import sys, myoexo; myoexo.load_profile(sys.argv[1]).estimator(1000.0).step([[0.0] * 5]); "
    script += "sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "profile.json"]).returncode == 0
