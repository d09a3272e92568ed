"""The configuration as a flat list of declarations, and the reference page made of it. No ROS import."""

import json
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from myoexo.settings import Settings
from myoexo_ros.config import Config

# What a running node accepts. The safety limits are left out on purpose, but for the wearer's range.
LIVE = (
    "profile",
    "adaptation.enabled",
    "admittance",
    "protocol",
    "feedback",
    "controller.stiffness_scale",
    "controller.damping_scale",
    "controller.payload",
    "controller.shoulder_range",
    "controller.elbow_range",
)


@dataclass(frozen=True)
class Declaration:
    name: str
    value: Any
    description: str
    unit: str
    low: float | None
    high: float | None
    choices: tuple[str, ...]

    @property
    def section(self) -> str:
        return self.name.partition(".")[0]

    @property
    def live(self) -> bool:
        return self.section in LIVE or self.name in LIVE

    @property
    def allowed(self) -> str:
        if self.low is not None and self.high is not None:
            return f"{self.low:g} to {self.high:g}"
        if self.low is not None:
            return f"at least {self.low:g}"
        return ", ".join(self.choices) if self.high is None else f"at most {self.high:g}"


def declarations(settings: Settings, prefix: str = "") -> Iterator[Declaration]:
    """Each setting under its dotted name, with its present value as JSON would hold it."""
    values = settings.model_dump(mode="json")
    for key, field in type(settings).model_fields.items():
        if isinstance(section := getattr(settings, key), Settings):
            yield from declarations(section, f"{prefix}{key}.")
            continue
        low, high = (
            next((getattr(rule, bound) for rule in field.metadata if hasattr(rule, bound)), None)
            for bound in ("ge", "le")
        )
        extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
        unit = str(extra.get("unit", ""))
        yield Declaration(
            prefix + key, values[key], field.description or "", unit, low, high, _choices(field.annotation)
        )


def _choices(annotation: Any) -> tuple[str, ...]:
    parts = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Literal:
        return tuple(map(str, parts))
    return tuple(choice for part in parts for choice in _choices(part))


_INTRODUCTION = """\
# Settings

Generated from the declarations by `python -m myoexo_ros.interfaces.declarations > docs/settings.md`.

A YAML file holds any of these, a section at a time, and is given as `--config FILE` or `config:=FILE`.
`--set admittance.gain=1.2` changes one. Each is also a ROS parameter of that name on the node that uses it.
Those marked *live* can be changed while the graph runs; the others are read-only.
A file may state its format as `version: 1`.

```yaml
graph:
  rate: 250
admittance:
  support: 0.6
```
"""


def reference_page() -> str:
    lines = [_INTRODUCTION]
    for section, members in groupby(declarations(Config()), key=lambda declared: declared.section):
        lines += [f"## `{section}`", ""]
        lines += ["| Setting | Default | Unit | Allowed | Meaning |", "|---|---|---|---|---|"]
        for declared in members:
            key = declared.name.removeprefix(f"{section}.")
            default = json.dumps(declared.value, ensure_ascii=False)
            title = f"`{key}`" + (" *live*" if declared.live else "")
            cells = [title, f"`{default}`", declared.unit, declared.allowed, declared.description]
            lines.append(f"| {' | '.join(cell.replace('|', '/') for cell in cells)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(reference_page(), end="")
