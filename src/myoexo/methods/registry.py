"""Every method, and every kind of model that a profile may name.

Nothing is imported before it is needed, so running a profile loads no fitting library. A profile only
chooses among the lines below: it can never name a module itself.

Running a profile imports its model's module, so a fit that needs a large library gets a folder, with
`model.py` and `fit.py`. No method may import `myoexo.calibration`, which import-linter checks.

A model's arrays follow `layout.inputs`, `layout.outputs` and `layout.limb.joints`, whose order the profile
stores. Look a mapping up by name, and never count on the order of its keys. A model that adds lag overrides
`lag`, and only a function with `has_memory` may keep state.

A method that reuses a kind of model names only its fit, as `Method(".regression.ridge:fit_ridge")`. For a
regression, `RegressionModel` scales, bounds and splits the torque:

    def fit_ridge(training, options, progress):
        problem = regression_problem(training, options)
        line = Ridge(alpha=0.1).fit(problem.features, problem.targets)
        weights = np.atleast_2d(line.coef_).T
        layer = Layer(weights=weights.tolist(), biases=np.ravel(line.intercept_).tolist())
        return problem.fit(NetworkModel, [], layers=(layer,))
"""

import importlib
from typing import Any, NamedTuple

from myoexo.errors import unknown_name


class Method(NamedTuple):
    """`fit` and `model` are `module:name`, relative to this package.

    Attributes:
        fit: A `FitMethod`.
        kind, model: The `kind` in a profile and its `TorqueModel`, unless an earlier line gives them.
    """

    fit: str
    kind: str = ""
    model: str = ""


METHODS = {
    "linear": Method(".linear:fit_linear", "muscles", "..estimators.muscle_model:MuscleModel"),
    "genetic": Method(".genetic:fit_genetic"),
    "refined": Method(".refined:fit_refined"),
    "motion": Method(".motion.fit:fit_motion", "motion", ".motion.model:MotionModel"),
    "uncalibrated": Method(".uncalibrated:fit_nothing"),
    "dynamic-hill": Method(
        ".dynamic_muscles.fit:fit_dynamic_hill", "dynamic-hill", ".dynamic_muscles.model:DynamicHillModel"
    ),
    "cross-bridge": Method(
        ".dynamic_muscles.fit:fit_cross_bridge", "cross-bridge", ".dynamic_muscles.model:CrossBridgeModel"
    ),
    "msk": Method(".shared_load.fit:fit_msk", "msk", ".shared_load.model:SharedLoadModel"),
    "nmsk": Method(".shared_load.fit:fit_nmsk", "nmsk", ".shared_load.model:SharedLoadModel"),
    "ols": Method(".regression.least_squares:fit_ols", "network", ".regression.model:NetworkModel"),
    "lasso": Method(".regression.least_squares:fit_lasso"),
    "svr": Method(".regression.svr:fit_svr", "support-vectors", ".regression.model:SupportVectorModel"),
    "ann": Method(".regression.ann:fit_ann"),
    "lwpr": Method(".regression.lwpr:fit_lwpr", "receptive-fields", ".regression.model:ReceptiveFieldModel"),
    "pbm": Method(".pbm.fit:fit_pbm", "physiological", ".pbm.model:PhysiologicalModel"),
    "pulling-vectors": Method(
        ".pulling_vectors.fit:fit_pulling_vectors", "pulling-vectors", ".pulling_vectors.model:PullingModel"
    ),
}


def load_fit(method: str) -> Any:
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    return _imported(METHODS[method].fit)


def load_model_class(kind: str) -> Any:
    models = {method.kind: method.model for method in METHODS.values() if method.kind}
    if kind not in models:
        raise unknown_name("kind of model", kind, models)
    return _imported(models[kind])


def _imported(reference: str) -> Any:
    module, name = reference.split(":")
    return getattr(importlib.import_module(module, __package__), name)
