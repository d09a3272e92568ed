"""The mutants that mutmut does not make: something left out, or a module's constant changed.

An `abs`, a side of a `clamp`, a condition, a statement or a monitor is left out. `min` and `max`, or hold and
brake, are swapped. A constant becomes 0.8 or 1.25 times as large, or a count one off.
"""

import ast
import copy
import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import pytest

TIME_LIMIT = 60  # s for one mutant; one that hangs counts as killed
OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
EDGES = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}


def _omissions(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Call(ast.Name("abs"), [value]) | ast.Call(ast.Name("map"), [ast.Name("abs"), value]):
            yield value
        case ast.Call(ast.Name("clamp"), [value, low, high]):
            yield ast.Call(ast.Name("max", ast.Load()), [value, low], [])
            yield ast.Call(ast.Name("min", ast.Load()), [value, high], [])
        case ast.Call(ast.Name(name), values, keywords) if name in OPPOSITES:
            yield ast.Call(ast.Name(OPPOSITES[name], ast.Load()), values, keywords)
            yield from values if len(values) > 1 else ()
        case ast.BoolOp(operator, values):
            for kept in _all_but_one(values):
                yield ast.BoolOp(operator, kept) if len(kept) > 1 else kept[0]
        case ast.Compare(left, [first, second], [middle, right]):
            yield ast.Compare(left, [first], [middle])
            yield ast.Compare(middle, [second], [right])
        case ast.Expr(ast.Call()) | ast.Delete() | ast.Raise() | ast.AugAssign() | ast.Return(None):
            yield ast.Pass()


def _all_but_one(values: list[ast.expr]) -> Iterator[list[ast.expr]]:
    return (values[:index] + values[index + 1 :] for index in range(len(values)))


def _changes(tree: ast.Module) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Each node with a replacement."""
    for node in ast.walk(tree):
        yield from ((node, replacement) for replacement in _omissions(node))
        match node:
            case (
                ast.Assign([ast.Name() | ast.Attribute()], ast.Tuple(values) as row)
                | ast.AnnAssign(value=ast.Tuple(values) as row)
            ):
                yield from ((row, ast.Tuple(kept, ast.Load())) for kept in _all_but_one(values))
            case ast.Assign([ast.Name("level")], ast.Attribute(owner, level) as value):
                yield value, ast.Attribute(owner, "HOLD" if level == "BRAKE" else "BRAKE", ast.Load())
            case ast.FunctionDef(decorator_list=[_, *_]):
                for part in ast.walk(node):
                    if isinstance(part, ast.Compare) and (edge := EDGES.get(type(part.ops[0]))):
                        yield part, ast.Compare(part.left, [edge(), *part.ops[1:]], part.comparators)
    for statement in tree.body:
        for node in ast.walk(statement) if isinstance(statement, ast.Assign) else ():
            match node:
                case ast.Constant(int(count)):
                    yield from ((node, ast.Constant(count + step)) for step in (-1, 1))
                case ast.Constant(float(size)):
                    yield from ((node, ast.Constant(float(f"{size * factor:g}"))) for factor in (0.8, 1.25))


def mutants(path: Path) -> Iterator[tuple[str, ast.Module]]:
    """What was changed, and the module with that change."""
    tree = ast.parse(path.read_text())
    owners = {each: ast.unparse(each.targets[0]) for each in tree.body if isinstance(each, ast.Assign)}
    named = {each: each.name for each in ast.walk(tree) if isinstance(each, ast.ClassDef | ast.FunctionDef)}
    places = {node: name for owner, name in (owners | named).items() for node in ast.walk(owner)}
    for node, replacement in _changes(tree):
        change = f"{places.get(node, path.stem)}: {ast.unparse(node)} → {ast.unparse(replacement)}"
        yield change, ast.fix_missing_locations(copy.deepcopy(tree, {id(node): replacement}))


def survives(path: Path, tree: ast.Module, *pytest_runs: list[str]) -> bool:
    """Whether every run passes, in a forked process where `tree` stands in for the module at `path`."""
    name = ".".join(path.relative_to("src").with_suffix("").parts)
    if name in sys.modules:
        raise RuntimeError(f"{name} is already imported, so its mutants would go unused")
    code = compile(tree, path, "exec")
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    has_failed = True
    try:
        signal.alarm(TIME_LIMIT)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.modules[name] = module = ModuleType(name)
        exec(code, vars(module))
        has_failed = any(pytest.main(["-x", *arguments]) for arguments in pytest_runs)
    finally:
        os._exit(has_failed)
