"""Rows of `from,to,type`, in a file or a data frame. A row without `to` is about one node."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from ciflyc._roles import role_named, role_resembling
from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import END_COLUMNS, SHORT_SIGNS

from .attributes import Doubts
from .builder import Builder
from .edge_data import FOR_LAGS, doubt_zero, is_zero, names_lag, names_weight, words_of
from .edges import STANDARD_TYPES, type_named
from .errors import show

_TYPE_COLUMNS = ("type", "edge_type", "edge type")
# Under a heading with one of these words, a zero does not speak against an edge.
_NO_WEIGHTS = {
    *("unnamed", "id", "index", "key", "p", "pval", "pvalue", "q", "qvalue", "padj", "fdr"),
    *("se", "sd", "std", "stderr", "error", "directed", "bidirected", "undirected", "constraint"),
    *("lower", "upper", "min", "max", "x", "y", "curvature", "curved", "color", "colour", "group"),
}
_NUMBERED_ENDS = re.compile(r"(node|var|variable|vertex)[ _.]?[12ij]", re.IGNORECASE)
_EDGE_SIGNS = {*STANDARD_TYPES, *SHORT_SIGNS, "bidirected", "undirected"}
_MISSING = (
    *("NA", "<NA>", "N/A", "n/a", "NaN", "nan", "NULL", "null", "-", "?"),
    *("#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!"),  # a spreadsheet's errors
)


def end_names(cells: Iterable[Hashable]) -> list[tuple[str, str]]:
    """Return the pairs of END_COLUMNS that are among the cells."""
    names = {str(cell).lower() for cell in cells}
    return [(start, end) for start, end in END_COLUMNS.items() if start in names and end in names]


def has_from_and_to(names: Iterable[Hashable]) -> bool:
    return ("from", "to") in end_names(names)


def refuse_near_header(header: Sequence[str], *, is_over_names: bool) -> None:
    """Raise an error if this header, which has no pair of END_COLUMNS, is that of an edge list.

    `is_over_names` says that the rows under it do not hold only numbers.
    """
    ends = [cell for cell in header if _NUMBERED_ENDS.fullmatch(cell)]
    lags = [cell for cell in header if names_lag(cell)]
    if lags and len(header) > 2 and (is_over_names or len(ends) == 2):
        problem = f"this is a table of edges with lags, under {show(lags[0])}"
        raise GraphError(f"{problem}, and a graph holds no lags; {FOR_LAGS}")
    for start, end in END_COLUMNS.items():
        starts = [cell for cell in header if start in words_of(cell)]
        ends = [cell for cell in header if end in words_of(cell) and cell not in starts]
        if starts and ends and is_over_names:
            problem = f"the header has {show(starts[0])} and {show(ends[0])}"
            raise GraphError(f"{problem}; for an edge list, name these columns `from` and `to`")


def read(
    builder: Builder,
    header: tuple[int, Sequence[str]],
    rows: Iterable[tuple[int, Sequence[Any]]],
    unit: str,
) -> Graph:
    """Read numbered rows, in which "" is a missing value. An error names the `unit` and number."""
    number, headings = header
    try:
        start, end, names = _columns(headings)
    except GraphError as error:
        raise GraphError(f"{unit} {number}: {error}" if number else str(error)) from None
    is_typed = "edge_type" in names
    zeros = _Zeros(names)
    for number, cells in rows:
        others = dict(zip(names, cells, strict=False))
        a = others.pop(start, "")
        b = others.pop(end, "")
        try:
            _add_row(builder, a, b, others, is_typed)
        except GraphError as error:
            raise GraphError(f"{unit} {number}: {error}") from None
        zeros.note(a, b, others)
    zeros.doubt(builder.doubts)

    merged = [] if is_typed else builder.merge_opposites("---")
    if merged and "strength" in names and "direction" in names:
        warn(
            "this is bnlearn's table of arc strengths, which lists each pair in both directions, "
            "so every pair is read as ---, however weak; save the arcs of averaged.network(...)"
        )
    elif merged:
        first, second = map(show, merged[0])
        warn(
            f"opposite rows, such as those between {first} and {second}, are read as one "
            "undirected edge, as bnlearn means them; for a two-cycle, add a column `type`"
        )
    if missing := next((name for name in _MISSING if name in builder.nodes), None):
        warn(f"{missing!r} is read as a node; if it stands for a missing value, remove its rows")
    builder.warn_of_look_alikes()
    return builder.graph()


class _Zeros:
    """Finds a zero in the columns that may hold weights under a name that the Builder lacks."""

    def __init__(self, names: Iterable[str]) -> None:
        self._columns = [name for name in names if _may_hold_weights(name)]
        self._counting = set(self._columns)  # those that have only numbered the rows from 0
        self._row_count = 0
        self._found: list[tuple[Any, Any, str]] = []

    def note(self, a: Any, b: Any, cells: Mapping[str, Any]) -> None:
        for name in self._columns:
            text = str(cells.get(name, ""))
            if text != str(self._row_count):
                self._counting.discard(name)
            # A single letter, such as F, is rather a code than a truth value.
            if a != "" and b != "" and text.lower() not in ("f", "n") and is_zero(text):
                self._found.append((a, b, name))
        self._row_count += 1

    def doubt(self, doubts: Doubts) -> None:
        for a, b, name in self._found:
            if name not in self._counting or self._row_count == 1:
                doubt_zero(a, b, name, doubts)


def _may_hold_weights(name: str) -> bool:
    is_known = names_weight(name) or names_lag(name) or role_named(name) or name == "edge_type"
    return bool(name.strip()) and not is_known and _NO_WEIGHTS.isdisjoint(words_of(name))


def _columns(headings: Sequence[str]) -> tuple[str, str, list[str]]:
    """Return the names of the start, of the end, and of all columns, with one for the type."""
    names = ["edge_type" if name in _TYPE_COLUMNS else name for name in map(str.lower, headings)]
    (start, end), *rivals = end_names(names)
    if any(names.count(name) > 1 for name in (start, end, "edge_type")):
        raise GraphError("the header names the start, end or type of an edge twice")
    if rivals:
        problem = f"both `{start},{end}` and `{','.join(rivals[0])}` could be the ends of the edges"
        raise GraphError(f"{problem}; rename the columns that are not")
    # Columns that share another name must all be looked at.
    seen = set()
    distinct = []
    for position, name in enumerate(names):
        distinct.append(f"{name} {position}" if name in seen else name)
        seen.add(name)
    return start, end, distinct


def _add_row(builder: Builder, a: Any, b: Any, others: dict[str, Any], is_typed: bool) -> None:
    type = str(others.get("edge_type", ""))
    if not is_typed:
        _refuse_edge_signs(others.values())
    if a == "" or b == "":
        _add_node_row(builder, a, type)
        return
    if type:
        builder.edge(a, type_named(type), b)
        builder.edge_data(a, b, others)
    elif is_typed:
        raise GraphError(f"the edge from {show(a)} to {show(b)} has no type")
    else:
        builder.marked_edge(a, b, others)


def _add_node_row(builder: Builder, node: Any, word: str) -> None:
    role = role_named(word)
    if node != "" and (role or word.lower() == "node"):
        builder.node(node, [role] if role else [])
    elif node != "" and (meant := role_resembling(word)):
        raise GraphError(f"{show(word)} is not a role; did you mean {meant!r}?")
    else:
        raise GraphError(
            f"the `{'from' if node == '' else 'to'}` cell is empty; to list a node without edges, "
            "leave `to` empty and write `node` in a column `type`"
        )


def _refuse_edge_signs(cells: Iterable[object]) -> None:
    for cell in cells:
        if isinstance(cell, str) and cell.lower() in _EDGE_SIGNS:
            respell = f", and write {SHORT_SIGNS[cell]!r}" if cell in SHORT_SIGNS else ""
            raise GraphError(f"{cell!r} looks like an edge type; name its column `type`{respell}")
