"""Matches the names of a matrix's rows with those of its columns."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence

from ciflyc_runtime import GraphError

from .._shared.errors import show
from .._shared.names import fold


def align(
    rows: Sequence[Hashable], columns: Sequence[Hashable]
) -> tuple[Sequence[Hashable], list[int]]:
    """Return a labelled matrix's node names, and the row that belongs to each."""
    check_distinct(columns)
    check_distinct(rows)
    if set(rows) == set(columns):
        position = {name: i for i, name in enumerate(rows)}
        return columns, [position[name] for name in columns]
    folded = {fold(name): i for i, name in enumerate(rows)}
    if len(folded) == len(rows) and folded.keys() == set(map(fold, columns)):
        order = [folded[fold(name)] for name in columns]
        return [rows[i] for i in order], order
    as_given = list(range(len(rows)))
    if are_positions(rows):
        return columns, as_given
    if are_positions(columns) or [_r_name(row) for row in rows] == list(columns):
        return rows, as_given
    shared = set(rows) & set(columns)
    row = next(name for name in rows if name not in shared)
    column = next(name for name in columns if name not in shared)
    raise GraphError(
        f"the rows and columns name different nodes: row {show(row)}, column {show(column)}"
    )


def are_positions(names: Sequence[Hashable]) -> bool:
    """Tell whether the names are a tool's defaults: 0, 1, ... or 1, 2, ... or V1, V2, ..."""
    return any(
        all(str(name) == f"{prefix}{i}" for i, name in enumerate(names, start))
        for prefix, start in (("", 0), ("", 1), ("V", 1))
    )


def frame_labels(
    labels: Sequence[Hashable], columns: Sequence[Hashable], nodes: Sequence[Hashable]
) -> Sequence[Hashable]:
    """Return the node of each column, where `nodes` either orders the labels or replaces them."""
    if set(nodes) == set(labels):
        return labels
    if set(nodes) == set(columns) and not are_positions(columns):  # the rows spell them otherwise
        return columns
    old = list(map(fold, labels))
    new = list(map(fold, nodes))
    if old == new or set(old).isdisjoint(new) or are_positions(labels):
        return nodes
    stranger = next(node for node in nodes if node not in labels)
    raise GraphError(
        f"`nodes` partly matches the DataFrame's labels, which lack {show(stranger)}; list them "
        "all to order the nodes, or pass `frame.to_numpy()` to rename by position"
    )


def _r_name(name: Hashable) -> str:
    """Rewrite a name as R's `read.csv` does for columns, but not for rows."""
    text = re.sub(r"[^\w.]", ".", str(name))
    return text if str(name)[:1].isalpha() else f"X{text}"


def check_distinct(names: Iterable[Hashable]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise GraphError(f"the matrix names the node {show(name)} twice")
        seen.add(name)
