"""Settings by dotted name, with their defaults and what they accept, which may only widen."""

import math

from pydantic import BaseModel
from release.surface.snapshot import differences

BOUNDS = {"minimum": 1, "exclusiveMinimum": 1, "maximum": -1, "exclusiveMaximum": -1}


def describe_settings(settings, prefix=""):
    schemas, values = type(settings).model_json_schema()["properties"], settings.model_dump(mode="json")
    described = {}
    for key in type(settings).model_fields:
        if isinstance(section := getattr(settings, key), BaseModel):
            described |= describe_settings(section, f"{prefix}{key}.")
            continue
        entry = described[prefix + key] = {"default": values[key]}
        if unit := schemas[key].get("unit"):
            entry["unit"] = unit
        for schema in schemas[key].get("anyOf", [schemas[key]]):
            entry.setdefault("types", []).append(schema.get("type", "object"))
            entry |= {bound: schema[bound] for bound in BOUNDS if bound in schema}
            if choices := schema.get("enum", [schema["const"]] if "const" in schema else []):
                entry.setdefault("choices", []).extend(choices)
    return described


def setting_breaks(old, new):
    problems = [f"the default {each}" for each in differences(old["default"], new["default"])]
    if "unit" in old:
        problems += [f"the unit {each}" for each in differences(old["unit"], new.get("unit"))]
    types = {*new["types"], *(["integer"] if "number" in new["types"] else [])}
    problems += [f"no longer takes a value of type {kind}" for kind in old["types"] if kind not in types]
    for bound, inwards in BOUNDS.items():
        if bound in new and inwards * new[bound] > inwards * old.get(bound, -inwards * math.inf):
            problems.append(f"the {bound} has narrowed to {new[bound]}")
    if "choices" in new:
        was = old.get("choices", ["other values"])
        problems += [f"refuses {choice}" for choice in was if choice not in new["choices"]]
    return problems
