"""The graph of `dagify(y ~ x + z, x ~~ w, latent = "z")`, and of the functions like it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from ciflyc._roles import role_named, role_resembling
from ciflyc._warnings import warn
from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.errors import error_at, show
from .syntax import Argument, Call, Chain, Expression, Name, Number, String, operation
from .values import Formula, Item, Value, items_of, texts_in

_NO_CAUSE = "a number, a function, a `.` or a `- term` names no cause; join variables with `+`"


def read(function: str, arguments: list[Item], line: int) -> Graph:
    builder = Builder()
    values: dict[Value, None] = {}
    factors: list[tuple[str, Formula]] = []  # To R, lavaan's `f =~ a` is the argument `f = ~a`.
    options: dict[str, Value] = {}
    for name, value in arguments:
        if name is None or (isinstance(value, Formula) and value.left):  # A formula may be named.
            values[value] = None
        elif isinstance(value, Formula) and not role_named(name):  # `adjusted = ~ z` is an option.
            factors.append((name, value))
        else:
            options[name] = value
    for formula in dict.fromkeys(item.value for value in values for item in items_of(value)):
        _add_formula(builder, formula, function, line)
    for factor, formula in factors:
        builder.node(factor, ["latent"])
        for indicator in _variables(formula.right):
            builder.edge(factor, "-->", indicator)
    if not builder.nodes:
        raise error_at(line, f"`{function}` has no formula")
    for name, value in options.items():
        _add_option(builder, name, value, line)
    builder.warn_of_look_alikes()
    return builder.graph()


def nodes_in(value: Value) -> list[str] | None:
    """Return the nodes of `c("a", "b")` or of `~ a + b`, or None if they are computed."""
    if isinstance(value, Formula) and value.left is None:
        return list(_variables(value.right))
    texts = texts_in(value)
    return None if texts is None else [text.text for text in texts]


def _add_formula(builder: Builder, formula: Value, function: str, line: int) -> None:
    if not isinstance(formula, Formula):
        raise error_at(line, f"an argument of `{function}` is computed; write its formulas out")
    children = list(_variables(formula.left)) if formula.left else []
    if not children:
        raise error_at(formula.line, "no variable stands before `~`")
    match formula.right:
        case Call(Name("~"), [Argument(_, right)]) if right:
            type = "<->"
        case _:
            right = formula.right
            type = "<--"
    others = list(_variables(right))
    builder.expect_edges(len(children) * len(others))
    for node in children + others:
        builder.node(node)
    for child, other in itertools.product(dict.fromkeys(children), dict.fromkeys(others)):
        if child != other or type == "<--":  # `x ~~ x` is a variance
            builder.edge(child, type, other)


def _variables(side: Expression) -> Iterator[str]:
    """Yield the variables on one side of a formula. `x * z` and `x:z` stand for both."""
    function, operands = operation(side)
    if isinstance(side, Name | String) and side.text not in (".", ""):
        yield side.text
    elif isinstance(side, Chain):
        for operator, term in [("+", side.first), *side.links]:
            if operator == "-" and _is_intercept(term):
                continue
            is_weighted = isinstance(term, Chain) and _is_number(term.first)  # `y ~ x - 0.5*z`
            if operator not in ("+", "*", ":", "/") and not (operator == "-" and is_weighted):
                raise error_at(term.line, _NO_CAUSE)
            if not (_is_number(term) and side.links[0].operator == "*"):  # a coefficient
                yield from _variables(term)
    elif function in ("(", "+", "curved") and operands and operands[0]:
        yield from _variables(operands[0])  # `curved(x, 0.5)` only bends the edge
    elif not _is_intercept(operands[0] if function == "-" and operands else side):
        raise error_at(side.line, _NO_CAUSE)


def _is_number(term: Expression) -> bool:
    function, operands = operation(term)
    return isinstance(operands[0] if function == "-" and operands else term, Number)


def _is_intercept(term: Expression | None) -> bool:
    return isinstance(term, Number) and term.text in ("0", "1")


def _add_option(builder: Builder, name: str, value: Value, line: int) -> None:
    """Read `latent = c("u", "v")`. Other options, such as `coords`, say nothing of the graph."""
    if role := role_named(name):
        nodes = nodes_in(value)
        if nodes is None:
            raise error_at(line, f"write the nodes of `{name}` out, in quotes")
        for node in nodes:
            if node not in builder.nodes:
                builder.doubts.add(role, f"{show(node)} is {role}, but no formula has that name")
            builder.node(node, [role])
    elif meant := role_resembling(name):
        warn(f"line {line}: the argument {show(name)} is ignored; did you mean {meant!r}?")
