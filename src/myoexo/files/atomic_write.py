"""Writing that never leaves half a file."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from myoexo.errors import MyoexoError


@contextmanager
def atomic_path(path: Path | str) -> Iterator[Path]:
    """Yield a scratch path with the same suffixes, which replaces `path` only if the block succeeds."""
    target = Path(path)
    if target.exists() and not target.is_file():
        raise MyoexoError(f"cannot write {path}: it is a folder or a device; name a file")
    target = target.resolve()
    scratch = target.with_name(f".{secrets.token_hex(4)}.{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise MyoexoError(f"cannot write {path}: {error.strerror or error}") from error


def write_text(path: Path | str, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
