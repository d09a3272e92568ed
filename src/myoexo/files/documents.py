"""Reading the YAML and JSON files that users edit."""

import json
import re
from pathlib import Path
from typing import Any

from myoexo.errors import MyoexoError
from myoexo.files.strict_yaml import DEEPEST_NESTING, parse_yaml, too_deep
from myoexo.files.text_encoding import decode

# Bytes. A profile may hold a model's many weights, while YAML is typed by hand.
LARGEST_JSON, LARGEST_YAML = 64 * 2**20, 2 * 2**20

_CODE_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)


def read_document(path: Path | str) -> dict[str, Any]:
    """The top-level mapping of a YAML or JSON file. A key that stands twice is an error."""
    try:
        with Path(path).open("rb") as file:
            stored = file.read(LARGEST_JSON + 1)
    except OSError as error:
        raise MyoexoError(f"cannot read {path}: {error.strerror}") from error
    # Text copied from a web page brings no-break spaces and code fences with it.
    text = _CODE_FENCE.sub("", decode(stored)).replace("\xa0", " ")
    suffix = Path(path).suffix.lower()
    is_json = suffix == ".json" or (suffix not in (".yaml", ".yml") and text.lstrip().startswith("{"))
    limit = LARGEST_JSON if is_json else LARGEST_YAML
    try:
        if len(stored) > limit:
            raise MyoexoError(f"it is over {limit // 2**20} MiB, which is the limit")
        if "\0" in text or stored.startswith(b"\x1f\x8b"):
            raise MyoexoError("it is not a text file")
        if not text.strip():
            raise MyoexoError("it is empty")
        content = _parse_json(text) if is_json else parse_yaml(text)
    except MyoexoError as error:
        raise MyoexoError(f"{path} cannot be parsed: {error}") from error
    if not isinstance(content, dict):
        raise MyoexoError(f"{path} must hold keys and values")
    return content


def _parse_json(text: str) -> Any:
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        before, rest = text[: error.pos].rstrip(), text[error.pos :].lstrip()
        cause = error.msg
        if rest.startswith(("//", "/*", "#")):
            cause = "JSON has no comments; remove this one"
        elif before.endswith(",") and rest.startswith(("]", "}")):
            cause = "remove the comma after the last item"
        raise MyoexoError(f"line {error.lineno}, column {error.colno}: {cause}") from error
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        raise MyoexoError(str(error).partition(";")[0]) from error
    level = [content]
    for _ in range(DEEPEST_NESTING):
        groups = (
            node.values() if isinstance(node, dict) else node
            for node in level
            if isinstance(node, dict | list)
        )
        level = [item for group in groups for item in group if isinstance(item, dict | list)]
    if level:
        raise too_deep()
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise MyoexoError(f"the key {key!r:.60} stands twice: keep one")
        mapping[key] = value
    return mapping
