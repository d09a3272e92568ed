"""Comparing what opens now with what the release stored or gave. Additions are allowed."""

from collections.abc import Mapping

import numpy as np


def assert_holds(opened, stored, tolerance=0.0, where="the sample"):
    """Every value of the JSON `stored` is in `opened`, under that key or attribute.

    `tolerance` is a share of each array's largest value, so that rounding near zero does not count.
    """
    if isinstance(stored, dict):
        for key, value in stored.items():
            found = opened[key] if isinstance(opened, Mapping) else getattr(opened, key)
            assert_holds(found, value, tolerance, f"{where}.{key}")
    elif tolerance and _is_numeric(stored):
        assert np.shape(opened) == np.shape(stored), where
        slack = tolerance * np.max(np.abs(stored)) + 1e-12
        np.testing.assert_allclose(opened, stored, rtol=0, atol=slack, err_msg=where)
    elif isinstance(stored, list):
        assert len(opened) == len(stored), where
        for index, (found, value) in enumerate(zip(opened, stored, strict=True)):
            assert_holds(found, value, tolerance, f"{where}[{index}]")
    else:
        assert opened == stored, f"{where} is {opened!r}, not {stored!r}"


def _is_numeric(value):
    return bool(value) and all(map(_is_numeric, value)) if isinstance(value, list) else type(value) is float
