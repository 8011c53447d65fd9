"""Finds the syntax tree of a function."""

import ast
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from types import FunctionType
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...._core.errors import NotCompilable
from ...running.sources import source_of


class Definition(NamedTuple):
    """What the lowering must know of a function before it begins."""

    node: ast.FunctionDef
    has_loop: bool
    # For each local name, the number of places that assign it. Being a parameter counts as one.
    assignments: Counter[str]


_known: WeakKeyDictionary[FunctionType, Definition] = WeakKeyDictionary()


def definition_of(function: FunctionType) -> Definition:
    if function not in _known:
        node = _node_of(function)
        statements = list(_statements_in(node.body))
        assignments = Counter(argument.arg for argument in node.args.args)
        for statement in statements:
            assignments.update(_names_in(_targets_of(statement)))
        has_loop = any(isinstance(statement, ast.For | ast.While) for statement in statements)
        _known[function] = Definition(node, has_loop, assignments)
    return _known[function]


def _node_of(function: FunctionType) -> ast.FunctionDef:
    code = function.__code__
    node = _functions_in(source_of(function)).get((code.co_name, code.co_firstlineno))
    if node is None:
        raise NotCompilable(f"{code.co_name} is not defined at the top of {code.co_filename}")
    return node


@lru_cache(maxsize=16)
def _functions_in(source: bytes) -> dict[tuple[str, int], ast.FunctionDef]:
    """Return the functions and methods at the top of a module, by their name and first line."""
    nodes = {}
    for statement in ast.parse(source).body:
        for node in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
            if isinstance(node, ast.FunctionDef):
                first_line = min([node.lineno, *(line.lineno for line in node.decorator_list)])
                nodes[node.name, first_line] = node
    return nodes


def _statements_in(body: Sequence[ast.stmt]) -> Iterator[ast.stmt]:
    pending = list(body)
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, ast.If | ast.For | ast.While):
            pending += statement.body
            pending += statement.orelse


def _targets_of(statement: ast.stmt) -> Sequence[ast.expr]:
    if isinstance(statement, ast.Assign):
        return statement.targets
    if isinstance(statement, ast.AugAssign | ast.For):
        return [statement.target]
    return []


def _names_in(targets: Sequence[ast.expr]) -> Iterator[str]:
    for target in targets:
        if isinstance(target, ast.Name):
            yield target.id
        elif isinstance(target, ast.Tuple):
            yield from _names_in(target.elts)
