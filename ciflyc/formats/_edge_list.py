"""Rows of `from,to,type`. A row without `to` declares a node, or gives it a role."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ciflyc_runtime import Graph

from ._builder import Builder
from ._errors import cannot_hold, error_at, show
from ._names import check_text, text_names
from ._vocabulary import ROLES, STANDARD_TYPES, TYPE_WORDS, forward_edges, roles_of

_END_COLUMNS = (
    ("from", "to"),
    ("source", "target"),
    ("parent", "child"),
    ("cause", "effect"),
    ("src", "dst"),
)
_TYPE_COLUMNS = ("type", "edge_type", "edge type")
_EDGE_SIGNS = {*STANDARD_TYPES, "->", "<-", "bidirected", "undirected"}

# What a spreadsheet would run. A plain number or an arrow such as `-->` is no formula.
_FORMULA = re.compile(r"(?![-+]\d+(\.\d+)?\Z|[-<>]+\Z)[-+=@]")


def is_header(cells: list[str]) -> bool:
    return _end_columns([cell.lower() for cell in cells]) is not None


def read(rows: Iterator[tuple[int, list[str]]]) -> Graph:
    line, header = next(row for row in rows if is_header(row[1]))
    names = [cell.lower() for cell in header]
    ends = _end_columns(names) or ()
    types = [name for name in names if name in _TYPE_COLUMNS]
    if len(types) > 1 or any(names.count(name) > 1 for name in ends):
        raise error_at(line, "the header names the start, end or type of an edge twice")
    columns = [names.index(name) for name in (*ends, *types)]

    builder = Builder()
    width = None
    for line, cells in rows:
        if cells == header:  # repeated where files were joined
            continue
        # R's write.table gives the row names no heading, so each row is longer than the header.
        width = width or len(header) + (len(cells) == len(header) + 1 and cells[0].isdigit())
        if len(cells) > width:
            raise error_at(line, f"the row has {len(cells)} cells, more than the header names")
        cells = [*cells, *[""] * (width - len(cells))][width - len(header) :]
        a, b, type = [*(cells[i] for i in columns), "-->"][:3]
        if not types and (signs := _EDGE_SIGNS.intersection(cells) - {a, b}):
            raise error_at(line, f"{min(signs)!r} looks like an edge type; name its column `type`")
        _add_row(builder, line, a, b, type)
    if not types:
        builder.merge_opposites("---")  # as bnlearn lists an undirected edge
    return builder.graph()


def rows(graph: Graph) -> Iterator[tuple[str, str, str]]:
    names = text_names(graph, "CSV")
    for name in [*names.values(), *(t for t in graph.edge_types if t not in STANDARD_TYPES)]:
        _check_cell(name)
    yield "from", "to", "type"
    isolated = set(names)
    for a, type, b in forward_edges(graph):
        row = names[a], names[b], type
        if type.lower() in TYPE_WORDS or row == ("from", "to", "type"):
            raise cannot_hold("CSV", f"edges of the type {show(type)}")
        isolated -= {a, b}
        yield row
    for node, name in names.items():
        for role in roles_of(graph, node) or (["node"] if node in isolated else []):
            yield name, "", role


def _end_columns(names: list[str]) -> tuple[str, str] | None:
    return next((pair for pair in _END_COLUMNS if pair[0] in names and pair[1] in names), None)


def _add_row(builder: Builder, line: int, a: str, b: str, type: str) -> None:
    word = type.lower()
    if a and b and type:
        builder.edge(a, TYPE_WORDS.get(word, type), b)
    elif a and b:
        raise error_at(line, f"the edge from {show(a)} to {show(b)} has no type")
    elif a and word in ("node", *ROLES):
        builder.node(a, [] if word == "node" else [word])
    else:
        raise error_at(
            line,
            f"the row with {show(a or b or type)} lacks an end of its edge; to list a node "
            "without edges, leave `to` empty and write `node` in a column `type`",
        )


def _check_cell(text: str) -> None:
    check_text(text, "CSV")
    if not text or text != text.strip():
        raise cannot_hold("CSV", f"{show(text)}, since cells are read without outer blanks")
    if _FORMULA.match(text):
        raise cannot_hold("CSV", f"{show(text)}, which a spreadsheet would run as a formula")
