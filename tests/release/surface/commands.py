"""The command line as its parser knows it, and what breaks a command that somebody has written down."""

import argparse
import contextlib
import json
from unittest import mock

from release.surface.snapshot import differences, losses

from myoexo.cli.main import main


class _Captured(BaseException):
    pass


def parser_for(words):
    """The parser that `main` builds for these words. Nothing is run."""
    with (
        mock.patch.object(argparse.ArgumentParser, "parse_known_args", autospec=True) as parse,
        contextlib.suppress(_Captured),
    ):
        parse.side_effect = _Captured
        main(words)
    return parse.call_args.args[0]


def subcommands(parser):
    return next(action.choices for action in parser._actions if action.nargs == argparse.PARSER)


def describe_command(name):
    """An empty name is `myoexo` itself."""
    return describe_parser(subcommands(parser_for([name]))[name] if name else parser_for([]))


def describe_parser(parser):
    return {
        "positionals": [_describe_action(each) for each in parser._actions if not each.option_strings],
        "flags": {flag: _describe_action(each) for each in parser._actions for flag in each.option_strings},
    }


def command_breaks(old, new):
    positionals = [
        {f"positional {n}": each for n, each in enumerate(c["positionals"], 1)} for c in (old, new)
    ]
    was, now = old["flags"] | positionals[0], new["flags"] | positionals[1]
    added = [f"{name}: is new and required" for name in now if name not in was and now[name].get("required")]
    return losses(was, now, _argument_breaks) + added


def _describe_action(action):
    description = {"values": 1 if action.nargs is None else action.nargs}
    if action.required:
        description["required"] = True
    if isinstance(action, argparse._AppendAction):
        description["repeatable"] = True
    if action.type in (int, float):
        description["type"] = action.type.__name__
    if action.choices is not None:
        description["choices"] = list(action.choices)
    if action.nargs != 0 and action.default not in (None, [], argparse.SUPPRESS):
        description["default"] = json.loads(json.dumps(action.default, default=str))
    return description


def _argument_breaks(old, new):
    wider_counts = {1: ("?", "+", "*"), "?": ("*",), "+": ("*",)}.get(old["values"], ())
    problems = [] if new["values"] in wider_counts else differences(old["values"], new["values"])
    if new.get("required") and not old.get("required"):
        problems.append("has become required")
    if old.get("repeatable") and not new.get("repeatable"):
        problems.append("can no longer be repeated")
    if old.get("type") == "float" and new.get("type") == "int":
        problems.append("takes only whole numbers")
    if "default" in old:
        problems += differences(old["default"], new.get("default"))
    if "choices" in new:
        problems += [f"refuses {each}" for each in old.get("choices", ()) if each not in new["choices"]]
    return problems
