"""Finds the matrix in rows of cells, with whichever of title, header and row names it has."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ciflyc_runtime import Graph, GraphError

from .._shared import limits
from .._shared.errors import error_at, show
from .arrays import from_matrix
from .conventions import checked_convention
from .labels import align, are_positions

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d+)?")
_WORDS = {"true": 1.0, "false": 0.0, "na": math.nan, "nan": math.nan}
_OLD_INDEX = ("X", "Unnamed: 0")  # what R and pandas call row names that they read as data
_NO_HEADER = "an edge list needs the header `from,to`"

Row = tuple[int, list[str]]  # the line number, and the cells


def read(lines: Iterator[Row], convention: str | None) -> Graph:
    matrix, nodes = _labelled_matrix(lines)
    return from_matrix(matrix, checked_convention(convention), nodes)


def count_numbers(rows: list[Row]) -> int:
    """Count the numbers in the rows that have several cells: a measure of a separator's fit."""
    return sum(_number(c) is not None for _, cells in rows if len(cells) > 1 for c in cells[:100])


def has_matching_labels(rows: list[Row]) -> bool:
    """Tell whether the first row is followed by two rows of numbers that it lists by name."""
    if len(rows) < 3:
        return False
    header, first, second = (cells for _, cells in rows[:3])
    return len({first[0], second[0]} & set(header)) == 2 and _is_numeric(first)


def _labelled_matrix(lines: Iterator[Row]) -> tuple[NDArray[np.float64], Sequence[Hashable]]:
    rows = list(itertools.islice(lines, limits.MATRIX_ROWS.most + 1))
    if len(rows) > limits.MATRIX_ROWS.most:
        raise GraphError(f"{limits.MATRIX_ROWS.error()}; {_NO_HEADER}")
    header, body = _split(rows)
    size = len(body)
    matrix = np.array([_numbers(line, cells[-size:]) for line, cells in body])
    limits.EDGES.check(int(np.count_nonzero(matrix)))

    columns = header[-size:]
    names = [cells[-size - 1] for _, cells in body if len(cells) > size]
    nodes: Sequence[Hashable] = columns or names or range(size)
    if columns and names:
        nodes, order = align(names, columns)
        matrix = matrix[order]
    if "" in nodes:
        raise GraphError("a row or column of the matrix has no name")
    return matrix, nodes


def _split(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Return the header, if any, and one row for each node."""
    width = max((len(cells) for _, cells in rows if _is_numeric(cells)), default=0)
    start = next(
        (i for i, (_, cells) in enumerate(rows) if len(cells) >= width - 1 and _is_numeric(cells)),
        None,
    )
    if start is None:
        raise GraphError(f"found no row of numbers for a matrix; {_NO_HEADER}")
    header = rows[start - 1][1] if start else []
    body = rows[start:]
    if len(header) < max(width - 1, 2):  # a title
        header = []
    if _is_numeric_header(body, width):
        header = body.pop(0)[1]

    for line, cells in body:
        if len(cells) != width:
            raise error_at(line, f"the row has {len(cells)} cells, where the matrix has {width}")
    label_columns = width - len(body)
    if label_columns == 2 and len(header) == width and header[1] in _OLD_INDEX:
        return header, body
    named = bool(header) or any(_number(cells[0]) is None for _, cells in body)
    fits = len(header) in (0, len(body), width)
    if not fits or not (label_columns == 0 or (label_columns == 1 and named)):
        found = f"{len(body)} rows of {width} cells" + f" under {len(header)} names" * bool(header)
        raise error_at(body[0][0], f"a matrix must be square, but here are {found}; {_NO_HEADER}")
    return header, body


def _is_numeric(cells: list[str]) -> bool:
    """Tell whether most cells after the first are numbers; a typo is reported later, by name."""
    sample = cells[1:100]
    return 2 * sum(_number(cell) is not None for cell in sample) > len(sample)


def _is_numeric_header(body: list[Row], width: int) -> bool:
    """Tell whether the first row of numbers names the columns, as pandas does with 0, 1, 2, ..."""
    first = body[0][1]
    if len(body) == width + 1:
        return are_positions(first)
    if len(body) != width or len(set(first[1:])) < len(first) - 1:
        return False
    return len(first) == width - 1 or _number(first[0]) is None


def _number(cell: str) -> float | None:
    text = cell.lower().replace("\N{MINUS SIGN}", "-")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else _WORDS.get(text)


def _numbers(line: int, cells: list[str]) -> NDArray[np.float64]:
    values = {cell: _number(cell) for cell in dict.fromkeys(cells)}
    for cell, value in values.items():
        if value is None:
            found = show(cell) if cell else "an empty cell"
            raise error_at(line, f"expected a number in the matrix, not {found}")
    return np.array([values[cell] for cell in cells], dtype=np.float64)
