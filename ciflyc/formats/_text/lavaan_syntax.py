"""lavaan's grammar, from text to formulas. `lavaan.py` gives them their meaning."""

from __future__ import annotations

import enum
import functools
import itertools
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._shared import limits
from .._shared.errors import error_at, error_in, show

if TYPE_CHECKING:
    from lark import Lark

Tree = Any  # Lark's own type cannot say which children are trees and which are tokens

# Line ends need no rule: a formula ends where a name follows without a sign before it.
_GRAMMAR = r"""
start: (statement | ";" | COMMA)*
statement: sum OPERATOR sum
sum: "+"* term ("+"+ term | negative)*
term: "-"? _factor (SIGN "-"? _factor)*
negative: "-" term
_factor: NUMBER | STRING | names | call
names: NAME (":" NAME)*
call: NAME? _parentheses
!_parentheses: "(" (NAME | NUMBER | STRING | OPERATOR | SIGN | COMMA | _other | _parentheses)* ")"
!_other: "+" | "-" | ":" | ";" | "$" | "[" | "]"

OPERATOR: /=\s*~|<~|~\*~|~\s*~|[|:]~|~|:=|==|<(?!-)=?|>=?|=|\|/
SIGN: /\*\*|[*?\/^]|%[*\/]?%/
COMMA: ","
NUMBER.2: /(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?(?-i:L)?(?![\w.])/i
NAME: /[\w.]+|`[^`\n]+`/
STRING: /"[^"]*"|'[^']*'/
%ignore /\s+/
"""

_COMMENT = re.compile(r"""(?P<quoted>"[^"]*"|'[^']*'|`[^`]*`)|[#!].*""")
# After a sign, a line such as `group:x` goes on with the formula, and is a product.
_BLOCK = re.compile(
    r"(?:\A|[^-+~*:\s][^\S\n]*[\n;])\s*(group|level|block|class)[^\S\n]*:[^=~\n;]*(?:;|$)",
    re.MULTILINE | re.IGNORECASE,
)
# A parenthesis at the start of a line opens a constraint, and calls no function.
_BEFORE_PARENTHESIS = re.compile(r"(?<=\w)(?=[^\S\n]*\n\s*\()")
_UNREAD_OPERATORS = ("|~", ":~")

# What stands before `*` without fixing the coefficient.
_NOT_FIXING = ("start", "lower", "upper", "label", "equal", "prior", "rv", "efa")


class Coefficient(enum.Enum):
    ABSENT = enum.auto()
    NOT_ZERO = enum.auto()  # free, or fixed to another number
    ZERO = enum.auto()
    COMPUTED = enum.auto()


@dataclass(frozen=True)
class Term:
    """`0.5*x`, `label*x` or `x:z`."""

    names: tuple[str, ...]
    labels: tuple[str, ...]
    coefficient: Coefficient


@dataclass(frozen=True)
class Formula:
    left: list[Term]
    operator: str
    right: list[Term]  # without the intercept, and without the thresholds after `|`
    line: int
    has_intercept: bool


@dataclass(frozen=True)
class Model:
    formulas: list[Formula]
    has_constraints: bool  # or definitions with `:=`
    zero_labels: list[str]  # those in a constraint such as `b == 0`


def without_comments(text: str, *, keep_quoted: bool = True) -> str:
    code = _COMMENT.sub(lambda found: (found["quoted"] or "") if keep_quoted else "", text)
    return code.replace("\N{SMALL TILDE}", "~")  # lavaan allows it, as it is copied from PDFs


def parse(text: str) -> Model:
    text = without_comments(text)
    if block := _BLOCK.search(text):
        raise error_in(text, block.start(1), f"each {block[1]} has a graph of its own; keep one")
    formulas = []
    zero_labels = []
    statements = [child for child in _tree(text).children if child != ","]
    for statement in statements:
        left, token, right = statement.children
        operator = "".join(token.split())
        if operator == "=":
            raise error_at(token.line, "a formula has `~`, `~~` or `=~` where this has `=`")
        if operator in _UNREAD_OPERATORS:
            problem = f"ciflyc does not read lavaan's operator `{operator}`"
            raise error_at(token.line, f"{problem}; say with `~` and `~~` which edges there are")
        if "~" in operator or operator == "|":
            formulas.append(_formula(left, operator, right, token.line))
        elif operator == "==":
            zero_labels += _label_equal_to_zero(left, right)
    return Model(formulas, len(formulas) < len(statements), zero_labels)


@functools.cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr")


def _tree(text: str) -> Tree:
    from lark import UnexpectedCharacters, UnexpectedToken

    depths = itertools.accumulate(1 if sign == "(" else -1 for sign in re.findall("[()]", text))
    limits.NESTING.check(max(depths, default=0))
    text = _BEFORE_PARENTHESIS.sub(";", text)
    try:
        return _parser().parse(text)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise error_in(text, len(text.rstrip()), "the last formula is not complete") from None
        rest = text[error.pos_in_stream :].partition("\n")[0]
        advice = "a formula is like y ~ x + `long name`"
        raise error_at(error.line, f"unexpected {show(rest)}; {advice}") from None


def _formula(left: Tree, operator: str, right: Tree, line: int) -> Formula:
    subjects = _terms(left, line)
    if not subjects:
        raise error_at(line, f"no variable stands before `{operator}`")
    terms = [] if operator in ("|", "~*~") else _terms(right, line)
    has_intercept = operator == "~" and len(terms) < len(right.children)
    return Formula(subjects, operator, terms, line, has_intercept)


def _terms(side: Tree, line: int) -> list[Term]:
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
            raise error_at(line, f"{problem}; join variables with `+`")
        labels = (name for modifier in modifiers for name in _names(modifier) if name != "NA")
        terms.append(Term(names, tuple(labels), _coefficient(modifiers, parts[1::2])))
    return terms


def _names(factor: Tree) -> tuple[str, ...]:
    is_names = getattr(factor, "data", None) == "names"
    return tuple(name.strip("`") for name in factor.children) if is_names else ()


def _coefficient(modifiers: list[Tree], signs: list[str]) -> Coefficient:
    if not modifiers:
        return Coefficient.ABSENT
    # A number before `?` is only where the estimation starts.
    found = {_fixed_by(m) for m, sign in zip(modifiers, signs, strict=True) if sign != "?"}
    if Coefficient.ZERO in found:
        is_product = set(signs) <= {"*", "/", "?"}
        return Coefficient.ZERO if is_product else Coefficient.COMPUTED
    return Coefficient.COMPUTED if Coefficient.COMPUTED in found else Coefficient.NOT_ZERO


def _fixed_by(modifier: Tree) -> Coefficient:
    """Read `0`, `(0)`, and `c(0, 0)` or `rep(0, 2)` for several groups."""
    if _names(modifier):
        return Coefficient.NOT_ZERO
    tokens = list(getattr(modifier, "children", [modifier]))
    function = tokens.pop(0) if tokens[0].type == "NAME" else "c"
    if function in _NOT_FIXING:
        return Coefficient.NOT_ZERO
    values = "".join(tokens).removeprefix("(").removesuffix(")").split(",")
    if function == "rep":
        values = values[:1]
    if function not in ("c", "rep", "fixed") or not all(map(_is_plain, values)):
        return Coefficient.COMPUTED
    return Coefficient.ZERO if all(map(_is_zero, values)) else Coefficient.NOT_ZERO


def _is_plain(value: str) -> bool:
    """Tell whether this is one number, label or string."""
    return bool(re.fullmatch(r"""[-+]?([\w.]+|[\d.]+[eE][-+]\d+)|["'].*""", value))


def _is_zero(value: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\.?0[0.]*([eE][-+]?\d+)?L?", value))


def _label_equal_to_zero(left: Tree, right: Tree) -> list[str]:
    first, second = ("".join(side.scan_values(bool)) for side in (left, right))
    if _is_zero(second):
        return [first]
    return [second] if _is_zero(first) else []
