"""Errors that a user can mend."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class MyoexoError(ValueError):
    """Bad input. The message is one line that names the cause and the mend."""


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> MyoexoError:
    """An error for a misspelt name, with the nearest valid one and the rest."""
    choices = list(valid)
    nearest = difflib.get_close_matches(name.lower(), choices, n=1)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    return MyoexoError(f"unknown {kind} {name!r}: {hint}(valid: {', '.join(choices) or 'none'})")


def import_optional(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a package of an optional extra, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MyoexoError(f"{purpose} needs {module}: pip install 'myoexo[{extra}]' ({error})") from error
