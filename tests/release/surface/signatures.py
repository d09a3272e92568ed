"""A callable's parameters as words, like `["rate=1.0", "*", "forces=False"]`, and what breaks calls."""

import inspect
from typing import NamedTuple

Kind = inspect.Parameter


class Parameter(NamedTuple):
    name: str
    default: str | None
    by_position: bool
    by_keyword: bool


def describe_signature(function):
    parameters = list(inspect.signature(function).parameters.values())
    words = []
    for parameter in parameters:
        if parameter.kind is Kind.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {Kind.VAR_POSITIONAL: "*", Kind.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        default = "" if parameter.default is Kind.empty else f"={_literal(parameter.default)}"
        words.append(stars + parameter.name + default)
    if count := sum(parameter.kind is Kind.POSITIONAL_ONLY for parameter in parameters):
        words.insert(count, "/")
    return words


def signature_breaks(old_words, new_words):
    old, new = _parse(old_words), _parse(new_words)
    by_position = [parameter for parameter in new if parameter.by_position]
    by_keyword = {parameter.name: parameter for parameter in new if parameter.by_keyword}
    problems = [f"no longer takes {stars}" for stars in sorted(_stars(old_words) - _stars(new_words))]
    matched = []
    for index, was in enumerate(old):
        places = [by_keyword.get(was.name)] if was.by_keyword else []
        if was.by_position:
            places.append(by_position[index] if index < len(by_position) else None)
        matched += places
        if None in places or len(set(places)) > 1:
            problems.append(f"the argument {was.name} is gone or has moved")
        elif was.default is not None and places[0].default != was.default:
            problems.append(f"the default of {was.name} was {was.default}, is {places[0].default}")
    added = [parameter for parameter in new if parameter not in matched]
    return problems + [f"the new argument {each.name} is required" for each in added if each.default is None]


def _literal(value):
    """An object's repr names its class and every field, and both may change, so it is `...`."""
    if isinstance(value, tuple | list | set | frozenset):
        items = [_literal(item) for item in value]
        return f"({', '.join(items if isinstance(value, tuple | list) else sorted(items))})"
    if isinstance(value, str):
        return repr(str(value))
    return repr(value) if value is None or isinstance(value, int | float | dict) else "..."


def _parse(words):
    parameters, by_position, by_keyword = [], True, "/" not in words
    for word in words:
        if word == "/":
            by_keyword = True
        elif word.startswith("*"):
            by_position = False
        else:
            name, equals, default = word.partition("=")
            parameters.append(Parameter(name, default if equals else None, by_position, by_keyword))
    return parameters


def _stars(words):
    return {"**kwargs" if word[1] == "*" else "*args" for word in words if word[0] == "*" and word != "*"}
