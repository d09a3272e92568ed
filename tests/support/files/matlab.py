"""MATLAB files with made-up numbers."""

import numpy as np
from scipy.io import savemat

from myoexo.recordings.reading import ReadOptions, read_recordings


def cell(*values):
    cells = np.empty((1, len(values)), dtype=object)
    for index, value in enumerate(values):
        cells[0, index] = value
    return cells


def struct_array(*elements):
    array = np.empty((1, len(elements)), dtype=[(name, object) for name in elements[0]])
    for index, element in enumerate(elements):
        array[0, index] = tuple(element.values())
    return array


def save_mat(folder, variables, version="5"):
    savemat(
        folder / "trial.mat",
        variables,
        format=version,
        **{"long_field_names": True} if version == "5" else {},
    )
    return folder / "trial.mat"


def read_mat(folder, variables, version="5", **options):
    """A recording for each trial."""
    return read_recordings([save_mat(folder, variables, version)], ReadOptions.parse(options))
