import numpy as np
import pytest
from support.arm_data import simulated_fit

from myoexo.estimators.muscle_model import MuscleFunction
from myoexo.methods.common.muscle_parameters import OutputProblem
from myoexo.methods.genetic import genetic_bounds


@pytest.mark.parametrize(("output", "gene_count"), [("torque_shoulder", 50), ("torque_elbow", 25)])
def test_a_population_at_the_corners_of_its_bounds_equals_the_live_equations(output, gene_count):
    generator, layout = np.random.default_rng(0), simulated_fit().wiring.layout
    angles, excitation = generator.uniform(-1, 3.2, (40, 2)), generator.uniform(0, 3, (40, 4))
    problem = OutputProblem(layout, output, angles)
    bounds = genetic_bounds(problem, problem.defaults, True, 1.0)
    corners = np.where(
        generator.random((30, gene_count)) < 0.5, bounds.pack(bounds.low), bounds.pack(bounds.high)
    )
    together = problem.predict(bounds.unpack(corners), excitation)
    assert np.isfinite(together).all()
    for genes, torque in zip(corners, together, strict=True):
        models = dict(simulated_fit().model.outputs, **{output: problem.model(bounds.unpack(genes))})
        muscle, weight = MuscleFunction(list(models.values()), layout)(excitation, angles)
        np.testing.assert_allclose(torque, (muscle - weight)[:, layout.outputs.index(output)], atol=1e-9)
