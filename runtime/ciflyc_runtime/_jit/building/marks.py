"""Checks that a `_step` uses its marks only in the way that lets compiled code leave them out.

The compiled `Marks` say that every node is new, and the compiled queues drop repeats. That gives
Python's answer as long as marks and queues occur only in moves of this form:

    if not seen_0[w] and ...:
        seen_0[w] = True
        queue_0.append(w)
"""

import ast
from collections.abc import Callable
from types import FunctionType
from typing import cast

from ..._core.errors import NotCompilable
from .lowering.source import definition_of


def check_marks(step: Callable[..., None]) -> None:
    """Refuse a step that someone has edited so that it uses marks or queues in another way."""
    function = definition_of(cast(FunctionType, step)).node
    *_, seen, queues = (parameter.arg for parameter in function.args.args)
    checked: set[ast.AST] = set()
    names: dict[str, list[str]] = {seen: [], queues: []}
    for statement in function.body:
        match statement:
            case ast.Assign(targets=[ast.Tuple(parts)], value=ast.Name(name)) if name in names:
                if not names[name]:
                    names[name] = list(map(ast.unparse, parts))
                    checked.update(ast.walk(statement))
    queue_of = dict(zip(names[seen], names[queues], strict=False))
    guarded = {seen, queues, *names[seen], *names[queues]} - {"_"}
    # The walk comes to a statement before it comes to the names in it.
    for node in ast.walk(function):
        if isinstance(node, ast.If):
            checked.update(_names_in_move(node, queue_of))
        elif isinstance(node, ast.Name) and node.id in guarded and node not in checked:
            place = f"{step.__code__.co_filename}, line {node.lineno}"
            raise NotCompilable(f"{place}: it cannot compile this use of {node.id}")


def _names_in_move(node: ast.If, queue_of: dict[str, str]) -> list[ast.AST]:
    """Return the three names of a mark or a queue in a move, and nothing for any other `if`."""
    match node:
        case ast.If(
            body=[
                ast.Assign([ast.Subscript(ast.Name(seen) as marked)]) as mark,
                ast.Expr(ast.Call(ast.Attribute(ast.Name(queue) as appended))) as append,
            ],
            orelse=[],
        ) if queue_of.get(seen) == queue:
            written = (ast.unparse(mark), ast.unparse(append))
            if written == (f"{seen}[w] = True", f"{queue}.append(w)"):
                return [marked, appended, *_names_in_test_for_new(node.test, seen)]
    return []


def _names_in_test_for_new(test: ast.expr, seen: str) -> list[ast.AST]:
    is_conjunction = isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And)
    for part in cast(ast.BoolOp, test).values if is_conjunction else [test]:
        match part:
            case ast.UnaryOp(ast.Not(), ast.Subscript(ast.Name() as name, ast.Name("w"))):
                if name.id == seen:
                    return [name]
    return []
