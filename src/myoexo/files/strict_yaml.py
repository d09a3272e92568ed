"""YAML that means what it seems to: no octal or base-60 numbers, no repeated keys, no bombs."""

import re
from typing import Any

import yaml

from myoexo.errors import MyoexoError

DEEPEST_NESTING = 32
MOST_VALUES = 500_000  # with every alias expanded

_TAG = "tag:yaml.org,2002:"
_NUMBERS = {
    "int": r"[-+]?(?:0|[1-9][0-9]{0,99})$",
    "float": r"[-+]?(?:(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+"
    r"|\.(?:inf|Inf|INF|nan|NaN|NAN))$",
}


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """PyYAML reads `010` as 8, `1:30` as 90 and `1e-3` as text. Here numbers are YAML 1.2's."""

    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        """Keys are checked once, before `<<` merges in those that they may override."""
        if not hasattr(node, "key_lines"):
            node.key_lines = _key_lines(node)  # type: ignore[attr-defined]
        super().flatten_mapping(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[str, Any]:
        """A key stays text, even `on` or `1`."""
        self.flatten_mapping(node)
        return {key.value: self.construct_object(value, deep) for key, value in node.value}


def _key_lines(node: yaml.MappingNode) -> dict[str, int]:
    lines: dict[str, int] = {}
    for key, _ in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise MyoexoError(f"line {line}: a key must be a name")
        if key.value in lines:
            raise MyoexoError(
                f"the key {key.value!r:.60} stands twice, on lines {lines[key.value]} and {line}"
            )
        lines[key.value] = line
    return lines


_Loader.yaml_implicit_resolvers = {
    first: [
        (tag, pattern) for tag, pattern in resolvers if tag.removeprefix(_TAG) in ("bool", "null", "merge")
    ]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
for _name, _pattern in _NUMBERS.items():
    _Loader.add_implicit_resolver(_TAG + _name, re.compile(_pattern), list("-+.0123456789"))


def too_deep() -> MyoexoError:
    return MyoexoError(f"it nests over {DEEPEST_NESTING} deep, which is the limit")


def parse_yaml(text: str) -> Any:
    try:
        _check_structure(text)
        return yaml.load(text, _Loader)
    except MyoexoError:
        raise
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = min(mark.line if mark else 0, text.count("\n"))
        is_tabbed = re.match(r" *\t", text.split("\n")[line])
        cause = (
            "indent with spaces, not tabs" if is_tabbed else f"{error.context or ''} {error.problem}".strip()
        )
        raise MyoexoError(f"line {line + 1}: {cause}") from error
    except (yaml.YAMLError, ValueError, LookupError, TypeError, AttributeError) as error:
        # Besides its own errors, PyYAML passes on whatever an explicit tag such as `!!int x` raises.
        raise MyoexoError(" ".join(str(error).split())) from error


def _check_structure(text: str) -> None:
    """Count values and depth as if every alias were written out, before anything is built."""
    anchors: dict[str, tuple[int, int]] = {}  # values and depth
    open_groups: list[tuple[str | None, int, int]] = []  # anchor, values before it, deepest level inside
    values = 0
    for event in yaml.parse(text, _Loader):
        depth = 0
        if isinstance(event, yaml.CollectionStartEvent):
            open_groups.append((event.anchor, values, 0))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, inner = open_groups.pop()
            depth = inner + 1
            anchors[anchor or ""] = (values - before, depth)
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, *_ in open_groups):
                raise MyoexoError(f"the alias *{event.anchor} contains itself")
            size, depth = anchors.get(event.anchor or "", (0, 0))
            values += size
        values += 1
        if open_groups:
            anchor, before, inner = open_groups[-1]
            open_groups[-1] = (anchor, before, max(inner, depth))
        if len(open_groups) + depth > DEEPEST_NESTING:
            raise too_deep()
        if values > MOST_VALUES:
            raise MyoexoError(f"with its aliases it holds over {MOST_VALUES:,} values, which is the limit")
