"""The scores that the companion papers use."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.scores import score


def nrmse(measured: FloatArray, predicted: FloatArray) -> float:
    """RMSE over the range of the measured torque (Ziai and Menon); NaN without a range."""
    span = float(np.ptp(measured))
    return score(measured, predicted).rmse / span if span > 0 else float("nan")


def adjusted_r2(measured: FloatArray, predicted: FloatArray, channels: int) -> float:
    """1 − (n − 1) / (n − k − 1) · (1 − R²) for n samples and k channels (Ziai and Menon)."""
    freedom = len(measured) - channels - 1
    if freedom <= 0:
        return float("nan")
    return 1 - (len(measured) - 1) / freedom * (1 - score(measured, predicted).r2)


def multivariate_r2(measured: FloatArray, predicted: FloatArray) -> float:
    """1 − Σ‖F − F̂‖² / Σ‖F − mean F‖² for (samples, axes) forces (de Rugy, Loeb and Carroll)."""
    total = float(np.sum((measured - measured.mean(axis=0)) ** 2))
    return 1 - float(np.sum((measured - predicted) ** 2)) / total if total > 0 else float("nan")
