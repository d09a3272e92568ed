"""Each setting is declared once. YAML, ROS parameters and the reference page come from the declaration."""

import unicodedata
from collections.abc import Iterable
from pathlib import Path
from types import UnionType
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from myoexo.errors import MyoexoError, unknown_name
from myoexo.files.documents import read_document


def setting(
    default: Any, description: str, *, unit: str = "", low: float | None = None, high: float | None = None
) -> Any:
    """Declare a field with its unit and inclusive bounds. A default of `...` makes it required."""
    return Field(default, description=description, ge=low, le=high, json_schema_extra={"unit": unit})


class Settings(BaseModel):
    """An immutable, validated group of values that refuses unknown keys and non-finite numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    # Set where the group is a file's format. Such a file may give a `version`, even if no field keeps it.
    newest_version: ClassVar[int] = 0

    @classmethod
    def check_version(cls, values: dict[str, Any]) -> None:
        version = str(values.get("version")).strip()
        if cls.newest_version and version.isdecimal() and int(version) > cls.newest_version:
            raise MyoexoError(
                f"it has format version {version}, and this myoexo reads up to {cls.newest_version}; "
                "upgrade myoexo to open it"
            )

    @model_validator(mode="before")
    @classmethod
    def _match_declarations(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        cls.check_version(values)
        fields, tidy = cls.model_fields, {}
        for key, value in values.items():
            if key == "version" and key not in fields and cls.newest_version:
                if str(value).isdecimal() and int(value) > 0:
                    continue
                raise ValueError(f"version: write a whole number, such as 1, not {value!r:.60}")
            name = key if key in fields else _as_declared(key, fields)
            if name not in fields:
                raise unknown_name("key", str(key), fields)
            if name in tidy:
                raise ValueError(f"the key {name!r} stands twice: keep one")
            tidy[name] = _tidy_value(name, value, fields[name].annotation)
        return tidy

    @classmethod
    def parse(cls, values: Any, source: str = "") -> Self:
        """Validate values from a user; the first mistake becomes a one-line error."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise MyoexoError(_describe(error, source)) from None

    @classmethod
    def load(cls, path: Path | str) -> Self:
        """Read and validate a YAML or JSON file."""
        return cls.parse(read_document(path), str(path))

    def changed(self, **changes: Any) -> Self:
        """A validated copy with some values replaced."""
        return self.parse({name: getattr(self, name) for name in type(self).model_fields} | changes)


def _as_declared(typed: Any, choices: Iterable[str]) -> Any:
    """The key or keyword that differs from `typed` only in letter case, spaces or hyphens."""

    def plain(word: Any) -> str:
        return "_".join(unicodedata.normalize("NFKC", str(word)).casefold().replace("-", " ").split())

    return next((choice for choice in choices if plain(choice) == plain(typed)), typed)


def _tidy_value(name: str, value: Any, annotation: Any) -> Any:
    if not isinstance(value, str | bool):
        return value
    types = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    choices = [choice for kind in types if get_origin(kind) is Literal for choice in get_args(kind)]
    numbers = [choice for choice in choices if isinstance(choice, int)]
    if isinstance(value, bool):
        # Pydantic would take `gain: yes` for a gain of 1.
        if bool not in types and (float in types or int in types or numbers):
            raise ValueError(f"{name}: Input should be a number, not {str(value).lower()}")
        return value
    if numbers:  # not as keywords, for which a hyphen is a space: "-1" would become 1
        return next((number for number in numbers if value.strip() in (f"{number}", f"{number:+}")), value)
    return value if value in choices else _as_declared(value, choices)


def _describe(error: ValidationError, source: str) -> str:
    first = error.errors()[0]
    message = first["msg"].removeprefix("Value error, ")
    if first["type"] != "value_error" and isinstance(first["input"], str | int | float):
        message += f", not {first['input']!r:.60}"
    return ": ".join(part for part in (source, ".".join(map(str, first["loc"])), message) if part)
