"""A pandas or polars data frame that lists edges, under the headings that a CSV file would have."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import end_columns
from ciflyc_runtime.internal.wording import brief, listing, type_name

from .._shared import edge_list, foreign
from .._shared.builder import Builder


def from_frame(frame: Any) -> Graph:
    header = [str(column).strip() for column in frame.columns]
    columns = _columns(frame)
    node_columns = end_columns(header)
    if not node_columns or _is_matrix(header, columns):
        foreign.refuse_text(",".join(header))
        texts = sum(any(isinstance(cell, str) for cell in column[:1]) for column in columns)
        edge_list.refuse_near_header(header, is_over_names=texts > 1)
        raise GraphError(
            f"this {type_name(frame)} with the columns {listing(header)} is not an edge list; "
            "name two of them `from` and `to`, or give a matrix to ciflyc.formats.from_matrix"
        )
    for value in (value for position in node_columns for value in columns[position]):
        if not isinstance(value, Hashable):
            raise GraphError(f"{brief(value)} cannot be a node; give each edge a row of its own")
    rows = enumerate(zip(*columns, strict=True))
    return edge_list.read(Builder(limited=False), (0, header), rows, unit="row")


def _columns(frame: Any) -> list[list[Any]]:
    """Return the values column by column, which keeps integers whole, and "" for a missing one."""
    if hasattr(frame, "get_columns"):  # polars, in which NaN is not the same as missing
        return [
            ["" if value is None or value != value else value for value in column.to_list()]
            for column in frame.get_columns()
        ]
    return [
        ["" if missing else value for value, missing in zip(column, column.isna(), strict=True)]
        for _, column in frame.items()
    ]


def _is_matrix(header: list[str], columns: list[list[Any]]) -> bool:
    """A matrix can have nodes called "cause" and "effect" too. Its diagonal gives it away."""
    return not edge_list.has_from_and_to(header) and all(
        len(column) == len(columns) and column[i] == 0 for i, column in enumerate(columns)
    )
