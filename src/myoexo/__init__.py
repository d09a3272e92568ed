"""Myoelectric control for arm exoskeletons."""

from pathlib import Path
from typing import TYPE_CHECKING

from myoexo.errors import MyoexoError

if TYPE_CHECKING:
    from myoexo.estimators.profile import Profile

__all__ = ["MyoexoError", "__version__", "load_profile"]
__version__ = "0.1.0"


def load_profile(path: Path | str) -> "Profile":
    """Read the profile that `myoexo calibrate` wrote."""
    # Imported here so that the command line starts without NumPy.
    from myoexo.estimators.profile import Profile

    return Profile.load(path)
