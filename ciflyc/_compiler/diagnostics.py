"""Errors and warnings about a table, as data with one renderer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal
from unicodedata import combining, east_asian_width

from .._pickles import public_in
from .limits import MAX_DEPTH, MAX_DIAGNOSTICS

_CONTEXT = 60  # characters shown on each side of a span's start, on a long line


@dataclass(frozen=True, order=True)
class Span:
    """The characters `text[start:end]` of the line with this number, counted from 1."""

    line: int
    start: int
    end: int
    text: str

    @property
    def excerpt(self) -> str:
        return self.text[self.start : self.end]

    def to(self, other: Span) -> Span:
        return Span(self.line, self.start, other.end, self.text)


@dataclass(frozen=True)
class Diagnostic:
    span: Span
    message: str
    remedy: str
    severity: Literal["error", "warning", "note"] = "error"
    notes: tuple[tuple[Span, str], ...] = ()

    def moved(self, place: Callable[[Span], Span]) -> Diagnostic:
        notes = tuple((place(span), note) for span, note in self.notes)
        return replace(self, span=place(self.span), notes=notes)

    def render(self, source: str) -> str:
        lines = _quote(source, self.span, f"{self.severity}: {self.message}")
        for span, note in self.notes:
            lines += _quote(source, span, f"note: {note}")
        return "\n".join(map(printable, [*lines, f"    help: {self.remedy}"]))


@public_in("ciflyc")
class TableError(ValueError):
    """A rule table is not valid. The message reports every mistake in it."""


@public_in("ciflyc")
class TableWarning(UserWarning):
    """A rule table is valid, but probably not what its author meant."""


def table_error(source: str, diagnostics: Sequence[Diagnostic]) -> TableError:
    return TableError("\n".join(report(source, diagnostics)))


def report(source: str, diagnostics: Iterable[Diagnostic]) -> list[str]:
    """Render the diagnostics by position. If there are too many, drop warnings first."""
    ranked = sorted(diagnostics, key=lambda d: (d.severity, d.span))
    texts = [d.render(source) for d in sorted(ranked[:MAX_DIAGNOSTICS], key=lambda d: d.span)]
    if len(ranked) > MAX_DIAGNOSTICS:
        texts.append(printable(f"{source}: stopped after {MAX_DIAGNOSTICS}; is this a rule table?"))
    return texts


def too_deep(span: Span) -> Diagnostic:
    message = f"the expression is nested too deep: the limit is {MAX_DEPTH}"
    return Diagnostic(span, message, "flatten it, or combine sets beforehand")


def printable(text: str) -> str:
    """Return `text` as one line, in which nothing is invisible or controls a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def quoted(name: str) -> str:
    return f"`{name}`" if len(name) <= _CONTEXT else f"`{name[:_CONTEXT]}...`"


def _quote(source: str, span: Span, headline: str) -> list[str]:
    low = max(span.start - _CONTEXT, 0)
    high = span.start + 2 * _CONTEXT
    before = ("..." if low else "") + span.text[low : span.start]
    shown = before + span.text[span.start : high] + ("..." if high < len(span.text) else "")
    underline = "^" * max(width(span.text[span.start : min(span.end, high)]), 1)
    return [
        f"{source}:{span.line}:{span.start + 1}: {headline}",
        f"    {shown}",
        f"    {' ' * width(before)}{underline}",
    ]


def width(text: str) -> int:
    """Return the columns that `text` takes in a terminal."""
    text = printable(text)
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
