import numpy as np

from myoexo.methods.regression import lwpr as local_models
from myoexo.methods.regression.lwpr import Learners


def teach(learners, rows, targets, count=1):
    for row, target in zip(rows, targets, strict=True):
        learners.update(row, np.full(count, target), np.ones(count, dtype=bool))
    return learners


def test_one_wide_field_converges_to_the_plane_with_correlated_and_useless_inputs():
    rng = np.random.default_rng(0)
    rows = rng.random((900, 3)) @ np.array([[1, 0.5, 0], [0, 0.5, 0], [0, 0, 1]])
    model = teach(Learners(np.array([1e-3]), 3, metric_rate=0.0), rows, rows @ [2, -1, 0] + 0.5).model(0)
    np.testing.assert_allclose(model.slopes, [[2, -1, 0]], atol=0.05)
    np.testing.assert_allclose(model.intercepts, [0.5], atol=0.05)


def test_metric_learning_narrows_fields_only_where_the_function_curves():
    rng = np.random.default_rng(0)
    rows = rng.random((1700, 2))
    truth = np.sin(7 * rows[:, 0]) + rows[:, 1]
    noisy = truth + rng.normal(0, 0.05, len(rows))
    fixed, learnt = (
        teach(Learners(np.array([30.0]), 2, rate), rows[:1500], noisy[:1500]).model(0) for rate in (0.0, 1.0)
    )
    fixed_error, learnt_error = (
        np.std(each.function(2)(rows[1500:]) - truth[1500:]) for each in (fixed, learnt)
    )
    curved, straight = np.median(learnt.metrics, axis=0)
    assert len(learnt.centres) > 4
    assert curved > 60 and curved > 2 * straight
    assert learnt_error < 0.6 * fixed_error


def test_a_learner_is_untouched_by_samples_that_it_is_not_shown():
    rng = np.random.default_rng(0)
    together, alone = Learners(np.array([8.0, 20.0]), 2), Learners(np.array([8.0]), 2)
    for index, row in enumerate(rng.random((200, 2))):
        shown = np.array([index % 2 == 0, True])
        together.update(row, np.array([row[0] ** 2 if shown[0] else 1e6, row[1]]), shown)
        alone.update(row, row[:1] ** 2, shown[:1])
    np.testing.assert_allclose(together.model(0).slopes, alone.model(0).slopes)
    np.testing.assert_allclose(together.model(0).metrics, alone.model(0).metrics)


def test_a_constant_sample_leaves_a_field_finite():
    fields = local_models.new_fields(1, np.zeros(2), np.ones((1, 2)))
    for _ in range(50):
        local_models.learn(fields, np.zeros(2), np.array([3.0]), np.ones(1), 1.0)
    slopes, intercepts = local_models.planes(fields)
    np.testing.assert_allclose([*slopes[0], *intercepts], [0, 0, 3], atol=1e-9)
