"""Myoelectric control for arm exoskeletons."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING

from myoexo.errors import MyoexoError

__all__ = [
    "CalibrationOptions",
    "MyoexoError",
    "Profile",
    "__version__",
    "calibrate",
    "evaluate",
    "load_profile",
    "read_recordings",
    "with_load",
]
__version__ = "0.2.0"

# Each is imported when first used, so that `import myoexo` and the command line start without NumPy.
_MODULE_OF = {
    "CalibrationOptions": "myoexo.methods.common.interface",
    "Profile": "myoexo.estimators.profile",
    "calibrate": "myoexo.calibration.calibrate",
    "evaluate": "myoexo.calibration.scores",
    "read_recordings": "myoexo.recordings.reading",
    "with_load": "myoexo.recordings.load",
}

if TYPE_CHECKING:
    from myoexo.calibration.calibrate import calibrate
    from myoexo.calibration.scores import evaluate
    from myoexo.estimators.profile import Profile
    from myoexo.methods.common.interface import CalibrationOptions
    from myoexo.recordings.load import with_load
    from myoexo.recordings.reading import read_recordings
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'myoexo' has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def load_profile(path: Path | str) -> "Profile":
    """Read the profile that `myoexo calibrate` wrote."""
    from myoexo.estimators.profile import Profile

    return Profile.load(path)
