"""Files that ship with myoexo."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped(relative: str) -> Path:
    """The path of a file under `config/` or `urdf/`, in an installed wheel or a checkout."""
    installed = _PACKAGE / "share"
    return (installed if installed.is_dir() else _PACKAGE.parents[1]) / relative
