"""The formulas of lavaan and of ggdag's `dagify`: `y ~ x + z`, `x ~~ w`, `f =~ a + b`."""

from __future__ import annotations

import functools
import itertools
import re
from typing import TYPE_CHECKING, Any, NamedTuple

from ciflyc._roles import role_named, role_resembling
from ciflyc._warnings import warn
from ciflyc_runtime import Graph

from .._shared import limits
from .._shared.builder import Builder
from .._shared.edges import Edge, forwards
from .._shared.errors import blanked, error_at, error_in, show

if TYPE_CHECKING:
    from lark import Lark, Token

Tree = Any  # Lark's own type cannot say which children are trees and which are tokens

# Line ends need no rule: a formula ends where a name follows without a sign before it.
_GRAMMAR = r"""
start: (statement | ";" | ",")*
statement: sum OPERATOR sum
sum: term ("+" term | negative)*
term: "-"? _factor (SIGN "-"? _factor)*
negative: "-" term
_factor: NUMBER | STRING | names | call
names: NAME (":" NAME)*
call: NAME? _parentheses
_parentheses: "(" (NAME | NUMBER | STRING | OPERATOR | SIGN | /[-+,:$]/ | _parentheses)* ")"

OPERATOR: /=\s*~|<~|~\*~|~\s*~|~|:=|==|<(?!-)=?|>=?|=|\|/
SIGN: /[*?\/^]/
NUMBER.2: /(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(?![\w.])/i
NAME: /[\w.]+|`[^`\n]+`/
STRING: /"[^"]*"|'[^']*'/
%ignore /\s+/
"""

_TYPES = {"~": "<--", "~~": "<->", "=~": "-->", "<~": "<--"}
_QUOTED = r"""(?P<quoted>"[^"]*"|'[^']*'|`[^`]*`)"""
_COMMENT = re.compile(rf"{_QUOTED}|[#!].*")
_ASSIGNED_MODEL = re.compile(
    r"""^[^\S\n]*(?:[\w.]+[^\S\n]*(?:<-|=)\s*)?(?:'([^'~]*~[^']*)'|"([^"~]*~[^"]*)")[ \t;]*$""",
    re.MULTILINE,
)
_BLOCK = re.compile(r"^[^\S\n]*(group|level|block|class)[^\S\n]*:[^=~\n]*$", re.MULTILINE)


class _Term(NamedTuple):
    """`0.5*x`, `label*x` or `x:z`."""

    names: list[str]
    labels: list[str]
    is_zero: bool


def looks_like(text: str) -> bool:
    """Tell whether the text has a formula's `~`, outside a comment and a quoted name."""
    code = _uncommented(text)
    return bool(_ASSIGNED_MODEL.search(code)) or "~" in _COMMENT.sub("", code)


def read(text: str) -> Graph:
    text = _uncommented(text)
    if call := re.search(r"\bdagify\s*\(", text):
        text = _only(text, call.end(), _closing(text, call.end()))
    elif string := _ASSIGNED_MODEL.search(text):
        text = _uncommented(_only(text, *string.span(string.lastindex or 0)))
    if block := _BLOCK.search(text):
        raise error_in(text, block.start(), f"each {block[1]} has a graph of its own; keep one")

    builder = Builder()
    model = _Model(builder, in_dagify=bool(call))
    arguments = []
    for statement in _parse(text).children:
        left, operator, right = statement.children
        if operator == "=" and not call:
            raise error_at(operator.line, "a formula has `~`, `~~` or `=~` where this has `=`")
        if operator == "=":
            arguments.append(statement)
        elif "~" in operator or operator == "|":  # the others constrain or derive parameters
            model.add(left, operator, right)
    model.finish()
    for statement in arguments:
        _add_role(builder, statement)
    builder.warn_of_look_alikes()
    return builder.graph()


class _Model:
    """Holds the edges back until the end, since any mention of one may fix it to zero."""

    def __init__(self, builder: Builder, in_dagify: bool) -> None:
        self._builder, self._in_dagify = builder, in_dagify
        self._edges: list[Edge] = []
        self._zero: set[Edge] = set()
        self._labels: list[str] = []

    def add(self, left: Tree, token: Token, right: Tree) -> None:
        operator = "".join(token.split())
        subjects = [name for term in _terms(left, token, self._in_dagify) for name in term.names]
        if not subjects:
            raise error_at(token.line or 1, f"no variable stands before `{operator}`")
        for name in subjects:
            self._builder.node(name, ["latent"] if operator in ("=~", "<~") else [])
        if operator not in _TYPES:  # thresholds and scales
            return
        for term in _terms(right, token, self._in_dagify):
            self._labels += term.labels
            self._builder.expect_edges(len(self._edges) + len(subjects) * len(term.names))
            for a, b in itertools.product(subjects, map(self._builder.node, term.names)):
                if a != b or operator == "~":  # `x ~~ x` is a variance
                    self._edges.append(edge := forwards(a, _TYPES[operator], b))
                    if term.is_zero:
                        self._zero |= {edge, (b, "<->", a)} if operator == "~~" else {edge}

    def finish(self) -> None:
        for edge in self._edges:
            if edge not in self._zero:
                self._builder.edge(*edge)
        if both := [label for label in self._labels if label in self._builder.nodes]:
            warn(f"{show(both[0])} before `*` is read as a label, as in lavaan, and not as a cause")


def _uncommented(text: str) -> str:
    return _COMMENT.sub(lambda found: found["quoted"] or "", text)


def _closing(text: str, start: int) -> int:
    """Return the position of the parenthesis that closes the one before `start`."""
    depth = 1
    for found in re.compile(rf"{_QUOTED}|[()]").finditer(text, start):
        depth += (found[0] == "(") - (found[0] == ")")
        if depth == 0:
            return found.start()
    raise error_in(text, start, "`dagify(` is not closed")


def _only(text: str, start: int, end: int) -> str:
    """Return the model, without the R code around it."""
    if found := re.search("~", text[:start] + blanked(text[start:end]) + text[end:]):
        raise error_in(text, found.start(), "this formula stands outside the model; keep one model")
    return blanked(text[:start]) + text[start:end]


@functools.cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr")


def _parse(text: str) -> Tree:
    from lark import UnexpectedCharacters, UnexpectedToken

    depths = itertools.accumulate(1 if sign == "(" else -1 for sign in re.findall("[()]", text))
    limits.NESTING.check(max(depths, default=0))
    try:
        return _parser().parse(text)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise error_in(text, len(text.rstrip()), "the last formula is not complete") from None
        rest = text[error.pos_in_stream :].partition("\n")[0]
        advice = "a formula is like y ~ x + `long name`"
        raise error_at(error.line, f"unexpected {show(rest)}; {advice}") from None


def _terms(side: Tree, operator: Token, in_dagify: bool) -> list[_Term]:
    terms = []
    for term in side.children:
        is_removed = term.data == "negative"
        parts = (term.children[0] if is_removed else term).children
        *modifiers, last = parts[::2]
        if last in ("0", "1"):  # the intercept
            continue
        names = _names(last)
        if not names or "." in names or (is_removed and not modifiers):
            problem = "a number, a function, a string, a `.` or a `- term` names no cause"
            raise error_at(operator.line or 1, f"{problem}; join variables with `+`")
        labels = [name for modifier in modifiers for name in _names(modifier) if name != "NA"]
        if in_dagify:  # as everywhere in R but lavaan, `x * z` is both variables
            terms.append(_Term(labels + names, [], is_zero=False))
        else:
            fixed = [m for m, sign in zip(modifiers, parts[1::2], strict=True) if sign == "*"]
            terms.append(_Term(names, labels, any(map(_is_zero, fixed))))
    return terms


def _names(factor: Tree) -> list[str]:
    is_names = getattr(factor, "data", None) == "names"
    return [name.strip("`") for name in factor.children] if is_names else []


def _is_zero(factor: Tree) -> bool:
    """Tell whether a coefficient is 0, or `c(0, 0)` for several groups."""
    values = [value for value in getattr(factor, "children", [factor]) if value not in ("c", ",")]
    return bool(values) and all(v.type == "NUMBER" and float(v) == 0 for v in values)


def _add_role(builder: Builder, statement: Tree) -> None:
    """Read `latent = c("u", "v")`. Other arguments, such as `coords`, say nothing of the graph."""
    left, sign, right = statement.children
    word = str(next(left.scan_values(bool)))
    nodes = [value[1:-1] for value in right.scan_values(lambda token: token.type == "STRING")]
    if role := role_named(word):
        if not nodes and next(right.scan_values(bool)) != "NULL":
            raise error_at(sign.line, f"write the nodes of `{word}` out, in quotes")
        for node in nodes:
            if node not in builder.nodes:
                builder.doubts.add(role, f"{show(node)} is {role}, but no formula has that name")
            builder.node(node, [role])
    elif meant := role_resembling(word):
        warn(f"the argument {show(word)} is ignored; did you mean {meant!r}?")
