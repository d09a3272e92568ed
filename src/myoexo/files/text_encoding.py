"""Text as editors and spreadsheets save it: any Unicode encoding or Western code page, any line ends."""

import codecs
import io
from typing import IO

_STRAY_BYTES = "myoexo.cp1252"
# UTF-32's mark starts with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _read_as_code_page(error: UnicodeError) -> tuple[str, int]:
    """Digits, `µ` and `°` are the same in the Windows code pages, so the guess changes no value."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_as_code_page)


def encoding_of(start: bytes) -> str:
    """The encoding that a file's first bytes point to."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:200:2], start[1:200:2]
    if 0 not in even and odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    if 0 not in odd and even.count(0) > len(even) / 2:
        return "utf-16-be"
    return "utf-8-sig"


def as_text(file: IO[bytes], start: bytes) -> io.TextIOWrapper:
    """Decode `file`, whose first bytes are `start`. Every line ends in a line feed."""
    encoding = encoding_of(start)
    return io.TextIOWrapper(file, encoding, errors=_STRAY_BYTES if encoding == "utf-8-sig" else "replace")


def decode(content: bytes) -> str:
    return as_text(io.BytesIO(content), content).read()
