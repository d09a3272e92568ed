"""The comparisons themselves: each lets an addition pass and fails on a break."""

import argparse
import copy
import enum
import inspect
from collections import namedtuple
from types import SimpleNamespace
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field, create_model
from release.surface.commands import command_breaks, describe_parser
from release.surface.graph import graph_breaks, released_graph
from release.surface.objects import describe_name, describe_object, object_breaks
from release.surface.settings import describe_settings, setting_breaks
from release.surface.signatures import describe_signature, signature_breaks
from release.surface.snapshot import losses


@pytest.mark.parametrize(
    ("new", "breaks"),
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a=0, b=1, d=3, *, e=4, c=2: 0, False),
        (lambda a, b=1, c=2: 0, False),
        (lambda a, *, c=2: 0, True),
        (lambda renamed, b=1, *, c=2: 0, True),
        (lambda b=1, a=0, *, c=2: 0, True),
        (lambda a, d=3, b=1, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, required: 0, True),
        (lambda a, b, *, c=2: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
    ],
)
def test_signatures(new, breaks):
    assert bool(object_breaks(describe_name(lambda a, b=1, *, c=2: 0), describe_name(new))) == breaks


@st.composite
def functions(draw):
    names = draw(st.lists(st.sampled_from("abc"), unique=True))
    positional, required = (draw(st.integers(0, len(names))) for _ in range(2))
    words = [name if index < required else f"{name}=0" for index, name in enumerate(names)]
    if positional < len(words):
        words.insert(positional, "*")
    return eval(f"lambda {', '.join(words)}: locals()")


@given(functions(), functions())
def test_signatures_break_just_when_python_treats_some_call_differently(old, new):
    def outcome(function, count, keywords):
        try:
            return function(*range(1, count + 1), **{name: name for name in keywords}).items()
        except TypeError:
            return None

    keyword_sets = ["", "a", "b", "c", "ab", "ac", "bc", "abc"]
    calls = [(count, keywords) for count in range(4) for keywords in keyword_sets]
    results = [(outcome(old, *call), outcome(new, *call)) for call in calls]
    differs = any(was is not None and (now is None or not was <= now) for was, now in results)
    problems = signature_breaks(describe_signature(old), describe_signature(new))
    assert bool(problems) == differs, (inspect.signature(old), inspect.signature(new))


def test_objects():
    class Old:
        def __init__(self):
            self.gain = 1

        def step(self, now): ...

    class Base:
        def step(self, now, age=0): ...

    class Joined(Base):
        gain, extra = 1, 2

    class ReadOnly(Base):
        gain = property(lambda self: 1)

    def breaks(new):
        return object_breaks(describe_object(Old()), describe_object(new))

    assert breaks(Joined()) == []
    assert breaks(Base()) == ["gain: is gone"]
    assert breaks(ReadOnly()) == ["gain: can no longer be assigned"]
    assert breaks(SimpleNamespace(gain=1, step=3)) == ["step: is gone"]


def test_enums_and_tuples():
    old = describe_name(enum.StrEnum("State", {"ON": "on"}))
    assert not object_breaks(old, describe_name(enum.StrEnum("State", {"OFF": "off", "ON": "on"})))
    assert object_breaks(old, describe_name(enum.StrEnum("State", {"ON": "active"})))
    assert object_breaks(old, describe_name(enum.Enum("State", {"ON": "on"})))
    pair, triple = namedtuple("Reply", "a b")(1, 2), namedtuple("Reply", "a b c")(1, 2, 3)
    assert object_breaks(describe_object(pair), describe_object(triple))


@pytest.mark.parametrize(
    ("changes", "breaks"),
    [
        ({"--new": {}, "file": {"nargs": "+"}, "--by": {"choices": "abc", "default": "a"}}, False),
        ({"--by": None}, True),
        ({"file": None}, True),
        ({"second": {}}, True),
        ({"--new": {"required": True}}, True),
        ({"--by": {"choices": "a", "default": "a"}}, True),
        ({"--by": {"choices": "ab", "default": "b"}}, True),
        ({"--map": {}}, True),
    ],
)
def test_commands(changes, breaks):
    def described(arguments):
        parser = argparse.ArgumentParser()
        for name, options in arguments.items():
            if options is not None:
                parser.add_argument(name, **options)
        return describe_parser(parser)

    old = {"file": {}, "--by": {"choices": "ab", "default": "a"}, "--map": {"action": "append"}}
    assert bool(command_breaks(described(old), described(old | changes))) == breaks


@pytest.mark.parametrize(
    ("changes", "breaks"),
    [
        ({"gain": (float, Field(1, ge=-1)), "side": (str, "left"), "new": (int, 0)}, False),
        ({"gain": None}, True),
        ({"gain": (float, Field(2, ge=0, le=5))}, True),
        ({"gain": (float, Field(1, ge=0, le=4))}, True),
        ({"gain": (float, Field(1, gt=0, le=5))}, True),
        ({"gain": (int, Field(1, ge=0, le=5))}, True),
        ({"side": (Literal["left"], "left")}, True),
    ],
)
def test_settings(changes, breaks):
    def described(fields):
        return describe_settings(create_model("Section", **{key: f for key, f in fields.items() if f})())

    old = {"gain": (float, Field(1, ge=0, le=5)), "side": (Literal["left", "right"], "left")}
    assert bool(losses(described(old), described(old | changes), setting_breaks)) == breaks


def test_graphs():
    old = released_graph()
    new = copy.deepcopy(old)
    gate = new["position_controller"]
    new["tablet"]["services"]["myoexo/stop"] = gate["services"].pop("myoexo/stop")
    assert graph_breaks(old, new) == []
    del gate["services"]["myoexo/enable"]
    gate["publishes"]["myoexo/state"] = "std_msgs/msg/String, reliable, volatile"
    gate["parameters"]["profile"] = "string"
    assert len(graph_breaks(old, new)) == 3
