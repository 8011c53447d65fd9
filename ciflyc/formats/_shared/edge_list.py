"""Rows of `from,to,type`. A row without `to` declares a node, or gives it a role."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator

from ciflyc_runtime import Graph

from .builder import Builder
from .edges import ROLES, STANDARD_TYPES, TYPE_WORDS, forward_edges, roles_of
from .errors import cannot_hold, error_at, show, warn
from .names import check_text, text_names, warn_of_look_alikes

_END_COLUMNS = (
    ("from", "to"),
    ("source", "target"),
    ("parent", "child"),
    ("cause", "effect"),
    ("src", "dst"),
)
_TYPE_COLUMNS = ("type", "edge_type", "edge type")
_SHORT_SIGNS = {"->": "-->", "<-": "<--", "--": "---"}  # types of their own in a `type` column
_EDGE_SIGNS = {*STANDARD_TYPES, *_SHORT_SIGNS, "bidirected", "undirected"}
_MISSING = ("NA", "<NA>", "N/A", "#N/A", "NaN", "nan", "NULL")

# What a spreadsheet would run. A plain number or an arrow such as `-->` is no formula.
_FORMULA = re.compile(r"(?![-+]\d+(\.\d+)?\Z|[-<>]+\Z)[-+=@]")


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """If the row is a header, return the columns in which edges start and end."""
    names = [cell.lower() for cell in cells]
    for start, end in _END_COLUMNS:
        if start in names and end in names:
            return names.index(start), names.index(end)
    return None


def has_from_and_to(names: Iterable[Hashable]) -> bool:
    return {"from", "to"} <= {str(name).lower() for name in names}


def read(rows: Iterator[tuple[int, list[str]]], from_r: bool) -> Graph:
    """Read the header and the rows under it. `from_r` allows for R's row names."""
    line, header = next(rows)
    names = [cell.lower() for cell in header]
    ends = end_columns(header) or ()
    types = [i for i, name in enumerate(names) if name in _TYPE_COLUMNS]
    if len(types) > 1 or any(names.count(names[i]) > 1 for i in ends):
        raise error_at(line, "the header names the start, end or type of an edge twice")
    pairs = [",".join(pair) for pair in _END_COLUMNS if set(pair) <= set(names)]
    if len(pairs) > 1:
        problem = f"both `{pairs[0]}` and `{pairs[1]}` could be the ends of the edges"
        raise error_at(line, f"{problem}; rename the columns that are not")

    builder = Builder()
    skipped = None
    for line, row in rows:
        if list(map(str.lower, row)) == names:  # repeated where files were joined
            continue
        if skipped is None:  # R's write.table gives its column of row names no heading
            skipped = int(from_r and len(row) == len(header) + 1 and row[0].isdigit())
        cells = row[skipped:]
        if len(cells) > len(header):
            raise error_at(line, f"the row has {len(row)} cells, more than the header names")
        a, b, *stated = (cells[i] if i < len(cells) else "" for i in (*ends, *types))
        if not stated:
            _refuse_edge_signs(line, cells, ends)
        _add_row(builder, line, a, b, stated[0] if stated else "-->")
    if not types and (merged := builder.merge_opposites("---")):
        first, second = map(show, merged[0])
        warn(
            f"opposite rows, such as those between {first} and {second}, are read as one "
            "undirected edge, as bnlearn means them; for a two-cycle, add a column `type`"
        )
    if missing := next((name for name in _MISSING if name in builder.nodes), None):
        warn(f"{missing!r} is read as a node; if it stands for a missing value, remove its rows")
    warn_of_look_alikes(builder.nodes)
    return builder.graph()


def rows(graph: Graph) -> Iterator[tuple[str, str, str]]:
    names = text_names(graph, "CSV")
    for name in [*names.values(), *(t for t in graph.edge_types if t not in STANDARD_TYPES)]:
        _check_cell(name)
    yield "from", "to", "type"
    isolated = set(names)
    for a, type, b in forward_edges(graph):
        row = names[a], names[b], type
        if type.lower() in TYPE_WORDS or tuple(map(str.lower, row)) == ("from", "to", "type"):
            raise cannot_hold("CSV", f"edges of the type {show(type)}")
        isolated -= {a, b}
        yield row
    for node, name in names.items():
        for role in roles_of(graph, node) or (["node"] if node in isolated else []):
            yield name, "", role


def _refuse_edge_signs(line: int, cells: list[str], ends: tuple[int, ...]) -> None:
    for i, cell in enumerate(cells):
        if i not in ends and cell.lower() in _EDGE_SIGNS:
            respell = f", and write {_SHORT_SIGNS[cell]!r}" if cell in _SHORT_SIGNS else ""
            problem = f"{cell!r} looks like an edge type"
            raise error_at(line, f"{problem}; name its column `type`{respell}")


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
            f"the `{'to' if a else 'from'}` cell is empty; to list a node without edges, "
            "leave `to` empty and write `node` in a column `type`",
        )


def _check_cell(text: str) -> None:
    check_text(text, "CSV")
    if not text or text != text.strip():
        raise cannot_hold("CSV", f"{show(text)}, since cells are read without outer blanks")
    if _FORMULA.match(text):
        raise cannot_hold("CSV", f"{show(text)}, which a spreadsheet would run as a formula")
