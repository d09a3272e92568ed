"""The released path of quick recalibration."""

from myoexo.calibration.recalibration import recalibrate

__all__ = ["recalibrate"]
