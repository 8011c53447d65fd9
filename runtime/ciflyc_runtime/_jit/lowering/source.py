"""Finds the syntax tree of a function, and makes sure that it is the function that Python runs."""

import ast
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..._core.errors import NotCompilable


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
    source = _source_of(function)
    if not source:
        raise NotCompilable(f"the source of {code.co_filename} cannot be read")
    # A table may have been compiled again since its module was imported. Equal code objects have
    # the same bytecode, constants, names and first line.
    node = _functions_in(source).get(code)
    if node is None:
        raise NotCompilable(f"{code.co_filename} is not the source of the code that was imported")
    return node


def _source_of(function: FunctionType) -> str | bytes | None:
    """Look in a module that was made from a text, then in the file, and then in an archive."""
    module = function.__globals__
    if isinstance(source := module.get("__source__"), str):
        return source
    with suppress(OSError, ValueError), open(function.__code__.co_filename, "rb") as file:
        return file.read()
    with suppress(AttributeError, ImportError, OSError):
        spec = module.get("__spec__")
        source = spec.loader.get_source(spec.name)  # type: ignore[union-attr]
    return source


@lru_cache(maxsize=8)
def _functions_in(source: str | bytes) -> dict[CodeType, ast.FunctionDef]:
    """Return the functions and methods at the top of a module, by the code that they compile to."""
    try:
        module = compile(source, "<source>", "exec", dont_inherit=True)
    except (SyntaxError, ValueError):
        return {}
    nodes = {}
    for statement in ast.parse(source).body:
        for node in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
            if isinstance(node, ast.FunctionDef):
                first_line = min([node.lineno, *(line.lineno for line in node.decorator_list)])
                nodes[node.name, first_line] = node
    places = {code: (code.co_name, code.co_firstlineno) for code in _code_within(module)}
    return {code: nodes[place] for code, place in places.items() if place in nodes}


def _code_within(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _code_within(constant)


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
