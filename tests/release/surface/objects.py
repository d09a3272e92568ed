"""What a program can do with a function, a class or a live object, wherever that is defined."""

import enum
import inspect

from pydantic import BaseModel
from release.surface.signatures import describe_signature, signature_breaks
from release.surface.snapshot import differences, losses

PROTOCOLS = ("__enter__", "__exit__", "__len__")
# The rest of pydantic's own members differ between its versions.
FROM_PYDANTIC = ("model_dump", "model_dump_json", "model_validate", "model_validate_json")


def describe_name(value):
    """A function or a class, as it is imported."""
    if not inspect.isclass(value):
        return {"call": describe_signature(value)}
    description = {"is_a": [kind.__name__ for kind in (ValueError, str, tuple) if issubclass(value, kind)]}
    if issubclass(value, enum.Enum):
        description["values"] = {name: member.value for name, member in value.__members__.items()}
    elif not issubclass(value, Exception):
        description["call"] = describe_signature(value)
    return {key: part for key, part in description.items() if key != "is_a" or part}


def describe_object(instance):
    """Its methods and attributes, including those that only an instance has."""
    inherited = set(dir(BaseModel)) if isinstance(instance, BaseModel) else set()
    if isinstance(instance, tuple):
        inherited = {"count", "index"}
    description = {"methods": {}, "attributes": {}}
    for name in dir(instance):
        if name in FROM_PYDANTIC:
            description["attributes"][name] = "read"
        elif name in inherited or (name.startswith("_") and name not in PROTOCOLS):
            continue
        elif inspect.isroutine(value := getattr(instance, name)):
            description["methods"][name] = [] if name in PROTOCOLS else describe_signature(value)
        else:
            description["attributes"][name] = "read, write" if _is_assignable(instance, name) else "read"
    if isinstance(instance, tuple):
        description["unpacks_to"] = list(instance._fields)
    return description


def object_breaks(old, new):
    problems = losses(old.get("methods", {}), new.get("methods", {}), signature_breaks)
    problems += losses(old.get("attributes", {}), new.get("attributes", {}), _access_breaks)
    problems += losses(old.get("values", {}), new.get("values", {}), differences)
    problems += [f"is no longer a {kind}" for kind in old.get("is_a", ()) if kind not in new.get("is_a", ())]
    if "call" in old:
        problems += signature_breaks(old["call"], new["call"]) if "call" in new else ["cannot be called"]
    if "unpacks_to" in old:
        problems += differences(old["unpacks_to"], new.get("unpacks_to"))
    return problems


def _access_breaks(old, new):
    return [] if old in new else ["can no longer be assigned"]


def _is_assignable(instance, name):
    try:
        setattr(instance, name, getattr(instance, name))
    except (AttributeError, ValueError):
        return False
    return True
