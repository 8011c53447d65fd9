"""Rows of `from,to,type`, in a file or a data frame. A row without `to` is about one node."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from ciflyc._roles import role_named, role_resembling
from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import END_COLUMNS, SHORT_SIGNS

from .attributes import NO
from .builder import Builder
from .edges import STANDARD_TYPES, type_named
from .errors import show

_TYPE_COLUMNS = ("type", "edge_type", "edge type")
_WEIGHT_COLUMNS = ("strength", "direction", "weight", "probability", "coefficient", "coef")
_EDGE_SIGNS = {*STANDARD_TYPES, *SHORT_SIGNS, "bidirected", "undirected"}
_MISSING = ("NA", "<NA>", "N/A", "#N/A", "NaN", "nan", "NULL")


def end_names(cells: Iterable[Hashable]) -> list[tuple[str, str]]:
    """Return the pairs of END_COLUMNS that are among the cells."""
    names = {str(cell).lower() for cell in cells}
    return [(start, end) for start, end in END_COLUMNS.items() if start in names and end in names]


def has_from_and_to(names: Iterable[Hashable]) -> bool:
    return ("from", "to") in end_names(names)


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
    for number, cells in rows:
        others = dict(zip(names, cells, strict=False))
        a = others.pop(start, "")
        b = others.pop(end, "")
        try:
            _add_row(builder, a, b, others, is_typed)
        except GraphError as error:
            raise GraphError(f"{unit} {number}: {error}") from None

    if not is_typed and (merged := builder.merge_opposites("---")):
        first, second = map(show, merged[0])
        warn(
            f"opposite rows, such as those between {first} and {second}, are read as one "
            "undirected edge, as bnlearn means them; for a two-cycle, add a column `type`"
        )
    if missing := next((name for name in _MISSING if name in builder.nodes), None):
        warn(f"{missing!r} is read as a node; if it stands for a missing value, remove its rows")
    builder.warn_of_look_alikes()
    return builder.graph()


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
    elif is_typed:
        raise GraphError(f"the edge from {show(a)} to {show(b)} has no type")
    else:
        builder.marked_edge(a, b, others)
    for name in _WEIGHT_COLUMNS:
        if name in others and _is_zero(others[name]):
            doubt = f"the row from {show(a)} to {show(b)} is an edge although its {name} is 0"
            builder.doubts.add("zero", f"{doubt}; keep only the rows that are edges")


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


def _is_zero(cell: object) -> bool:
    if str(cell).lower() in NO:
        return True
    try:
        return float(str(cell).replace(",", ".")) == 0
    except ValueError:
        return False
