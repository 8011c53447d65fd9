"""The texts in R code that define a graph. Each goes to the reader of its own format."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Sequence

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared.errors import error_at
from .._text import bnlearn, dagitty, dot, lavaan
from . import fits
from .values import Definition, Text

_OPENING = r"\s*(?:{})(?:\s+[\w.]+|\s*\"[^\"]*\"|\s*'[^']*')?\s*\{{"
_DAGITTY = re.compile(_OPENING.format("dag|pdag|mag|pag"), re.IGNORECASE)
_DOT = re.compile(_OPENING.format(r"(?:strict\s+)?digraph"), re.IGNORECASE)
_FOOTNOTE = re.compile(r"^[ \t]*\[(\d+)\]:(.*)", re.MULTILINE)


def of_text(maker: str, format: str, text: Text) -> Definition:
    return Definition(maker, text.line, functools.partial(_read, _READERS[format], text))


def of_fitted(maker: str, text: Text, calls: Sequence[fits.Fit]) -> Definition:
    """Return a model of lavaan. More `calls` may be added until it is read."""
    reader = functools.partial(fits.read, calls)
    return Definition(maker, text.line, functools.partial(_read, reader, text))


def unreadable(maker: str, line: int, reason: str) -> Definition:
    """Return a definition that counts among the graphs of the code, but cannot be read."""

    def refuse() -> Graph:
        raise error_at(line, f"{reason}, and ciflyc runs no R; write the graph out in the code")

    return Definition(maker, line, refuse, is_written=False)


def format_of(text: Text) -> str | None:
    """Return the format of a string that is a graph even if no function is seen to take it."""
    if is_dagitty(text) and "}" in text.text:
        return "dagitty"
    if _DOT.match(text.text) and "}" in text.text:
        return "dot"
    return "formulas" if lavaan.is_model(text.text) else None


def is_dagitty(text: Text) -> bool:
    return bool(_DAGITTY.match(text.text[:1000]))


def _read(reader: Callable[[str], Graph], text: Text) -> Graph:
    if not text.text.strip():
        raise error_at(text.line, "the text of the graph is empty")
    if text.keeps_lines:  # With these line ends before it, messages name the lines of the file.
        return reader("\n" * (text.line - 1) + text.text)
    try:
        return reader(text.text)
    except GraphError as error:
        raise error_at(text.line, f"in the text that starts here, {error}") from None


def _read_diagram(text: str) -> Graph:
    """Read DiagrammeR's DOT, in which `@@1` stands for the R code after `[1]:` at the end."""
    notes = {number: code.strip() for number, code in _FOOTNOTE.findall(text)}

    def filled(reference: re.Match[str]) -> str:
        literal = re.fullmatch(r"""(["'])([^"']{0,200})\1""", notes.get(reference[1], ""))
        return literal[2] if literal else reference[0]

    graph = dot.read(re.sub(r"@@(\d+)", filled, _FOOTNOTE.sub("", text)))
    if computed := [node for node in graph.nodes if "@@" in node]:
        warn(f"R would compute the name {computed[0]!r}; here it stays as it is written")
    return graph


_READERS: dict[str, Callable[[str], Graph]] = {
    "dagitty": dagitty.read,
    "dot": _read_diagram,
    "bnlearn": bnlearn.read,
    "formulas": lavaan.read,
}
