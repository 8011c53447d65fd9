"""A table as it was written. A name is just the span that spells it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from .diagnostics import Span


@dataclass(frozen=True)
class Word:
    span: Span


@dataclass(frozen=True)
class Group:
    span: Span
    inner: Expression


@dataclass(frozen=True)
class Negation:
    span: Span
    operand: Expression


@dataclass(frozen=True)
class Membership:
    span: Span
    subject: Expression
    negated: bool
    set: Span


@dataclass(frozen=True)
class Chain:
    """Terms with an `and` or an `or` between each two."""

    span: Span
    terms: tuple[Expression, ...]
    operators: tuple[Span, ...]


Expression: TypeAlias = Word | Group | Negation | Membership | Chain


@dataclass(frozen=True)
class Pattern:
    neighbours: tuple[Span, ...]
    colors: tuple[Span, ...]


@dataclass(frozen=True)
class Declaration:
    """An EDGES, COLORS or SETS line. Only an edge type has more than one name in its entry."""

    keyword: Span
    entries: tuple[tuple[Span, ...], ...]


@dataclass(frozen=True)
class Start:
    keyword: Span
    pattern: Pattern
    sets: tuple[Span, ...]


@dataclass(frozen=True)
class Output:
    keyword: Span
    pattern: Pattern


@dataclass(frozen=True)
class Rule:
    span: Span
    current: Pattern
    next: Pattern
    expression: Expression


Statement: TypeAlias = Declaration | Start | Output | Rule


@dataclass(frozen=True)
class Document:
    text: str  # all of it, without a common margin and blank lines at the ends
    description: tuple[str, ...]  # the opening comment
    body: str  # the text after that comment
    statements: tuple[Statement, ...]
    first_line: Span
    # Keywords whose line did not parse. What follows from that alone is not reported again.
    unreadable: frozenset[str]
