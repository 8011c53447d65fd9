"""Explains a condition on a START or OUTPUT line, where the language has none."""

from __future__ import annotations

import re

from .diagnostics import Diagnostic, Span, quoted

_EXCLUDING = {"not", "-", "\\", "except", "without", "unless"}
_JOINING = {"and", "or", "&", "|", "if", "where", "when", "in", "current", "next"}
# The text after this is a START line's sets, or follows an OUTPUT line's first name.
_OPENING = re.compile(r"\s*(?:(?P<start>start)\b.*?[\s\]](?:at|for)\s|output\b\s*[^\s|]+)", re.I)


def misplaced_condition(whole: Span) -> Diagnostic | None:
    """Return the error for a line that does not parse, if a condition is the cause."""
    opening = _OPENING.match(whole.text, 0, whole.end)
    if not opening:
        return None
    words = list(re.compile(r"\||[^\s,|()]+").finditer(whole.text, opening.end(), whole.end))
    operators = [word for word in words if word[0].casefold() in _EXCLUDING | _JOINING]
    if not operators:
        return None
    span = Span(whole.line, operators[0].start(), whole.end, whole.text)
    if not opening["start"]:
        remedy = "narrow the answer in Python, as in `reach(...) - Z`, or give those walks a colour"
        return Diagnostic(span, "OUTPUT takes no condition", remedy)
    sets = [word[0] for word in words if word[0].casefold() not in _EXCLUDING | _JOINING]
    remedy = _start_remedy(sets, {word[0].casefold() for word in operators})
    return Diagnostic(span, "START takes no condition, only the names of sets", remedy)


def _start_remedy(sets: list[str], operators: set[str]) -> str:
    if operators in ({"or"}, {"|"}):
        return "to start at several sets, put commas between them"
    if len(sets) != 2 or "or" in operators:
        return "name one set here, and compute it for the query, as in `A - C`"
    first, second = sets
    combined = f"{first} {'-' if operators & _EXCLUDING else '&'} {second}"
    remedy = f"write {quoted(f'AT {first}')}, and pass {quoted(combined)} as that set in the query"
    return f"{remedy}; to start at both sets, put a comma" if operators == {"and"} else remedy
