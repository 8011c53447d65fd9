"""Finds the matrix in rows of cells, with whichever of title, header and row names it has."""

from __future__ import annotations

import itertools
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.wording import number_of

from .._shared import limits
from .._shared.errors import error_at, show
from .arrays import from_matrix
from .conventions import checked_convention
from .labels import align, are_positions

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d+)?")
_WORDS = {"true": 1.0, "false": 0.0, "na": math.nan, "nan": math.nan}
_OLD_INDEX = ("X", "Unnamed: 0")  # what R and pandas call row names that they read as data
_NO_HEADER = "an edge list needs the header `from,to`"
_NO_NAME = "a row or column of the matrix has no name"

Row = tuple[int, list[str]]  # the line number, and the cells


def read(lines: Iterator[Row], convention: str | None) -> Graph:
    matrix, nodes = _labelled_matrix(lines)
    return from_matrix(matrix, checked_convention(convention), nodes)


def count_numbers(rows: list[Row]) -> int:
    """Count the numbers in the rows that have several cells: a measure of a separator's fit."""
    return sum(_number(c) is not None for _, cells in rows if len(cells) > 1 for c in cells[:100])


def has_names(cells: list[str]) -> bool:
    """Tell whether a row has two names, as an edge has. A matrix's row has at most one."""
    return sum(bool(cell) and _number(cell) is None for cell in cells) > 1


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
    if columns.count("") > 1 or names.count("") > 1:  # `align` would call that a repeated name.
        raise GraphError(_NO_NAME)
    nodes: Sequence[Hashable] = columns or names or range(size)
    if columns and names:
        nodes, order = align(names, columns)
        matrix = matrix[order]
    if "" in nodes:
        raise GraphError(_NO_NAME)
    return matrix, nodes


def _split(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Return the header, if any, and one row for each node."""
    width = max((len(cells) for _, cells in rows if _is_numeric(cells)), default=0)
    start = next(
        (i for i, (_, cells) in enumerate(rows) if len(cells) >= width - 1 and _is_numeric(cells)),
        None,
    )
    if start is None:
        raise GraphError(
            "found no row of numbers; in a matrix, write 0 where there is no edge, "
            f"and {_NO_HEADER}"
        )
    above = rows[:start]
    body = rows[start:]
    header = above[-1][1] if above else []
    if len(header) < max(width - 1, 2):  # a title
        header = []
    if _is_numeric_header(body, width, header):
        line, numbers = body.pop(0)
        _check_shape(numbers, body, width)
        # With a row too many or a column too few, a matrix under names would look the same.
        if len(body) == width and len(header) in (width, width + 1):
            _warn_of_two_headers(
                line, above[-1][0], "if that line names the nodes, the matrix is not square"
            )
        return numbers, body
    _check_shape(header, body, width)
    if header:
        _check_header(above, body)
    return header, body


def _check_shape(header: list[str], body: list[Row], width: int) -> None:
    for line, cells in body:
        if len(cells) != width:
            found = number_of(len(cells), "cell")
            raise error_at(line, f"the row has {found}, where the matrix has {width}")
    label_columns = width - len(body)
    if label_columns == 2 and len(header) == width and header[1] in _OLD_INDEX:
        return
    if _is_square(header, body, label_columns) and len(header) in (0, len(body), width):
        return
    found = f"{number_of(len(body), 'row')} of {width} cells"
    if header:
        found += f" under {len(header)} names"
    advice = "if the header names the nodes, remove its `#`" if header[:1] == ["#"] else _NO_HEADER
    raise error_at(body[0][0], f"a matrix must be square, but here are {found}; {advice}")


def _is_square(header: list[str], body: list[Row], label_columns: int) -> bool:
    """Tell whether the first column holds names exactly if there is one column more than rows."""
    first_cells = [cells[0] for _, cells in body]
    words = [cell for cell in first_cells if _number(cell) is None]
    if label_columns == 0:  # A few words are typing mistakes, which are reported later.
        return len(words) < len(first_cells) or not any(words)
    can_be_names = bool(header) and len(set(first_cells)) == len(first_cells)
    return label_columns == 1 and (bool(words) or can_be_names)


def _check_header(above: list[Row], body: list[Row]) -> None:
    """Question the last row above the numbers, which was taken for the header by its place."""
    line, header = above[-1]
    columns = header[-len(body) :]
    name, count = Counter(columns).most_common(1)[0]
    if name and count > 1:
        raise error_at(line, f"the header names the node {show(name)} twice")
    if len(body[0][1]) > len(body):  # The names of the rows will confirm those of the columns.
        return
    if len(above) > 1 and len(above[-2][1]) == len(header):
        _warn_of_two_headers(line, above[-2][0], "remove the one that does not name the nodes")
    if re.match(r"#( |$)", columns[0]):  # numpy.savetxt writes its header as a comment
        warn(f"the first node is read as {show(columns[0])}; if `#` marks a comment, remove it")


def _warn_of_two_headers(header: int, title: int, advice: str) -> None:
    warn(f"line {header} is read as the header, and line {title} is skipped as a title; {advice}")


def _is_numeric(cells: list[str]) -> bool:
    """Tell whether most cells after the first are numbers; a typo is reported later, by name."""
    sample = cells[1:100]
    return 2 * sum(_number(cell) is not None for cell in sample) > len(sample)


def _is_numeric_header(body: list[Row], width: int, row_above: list[str]) -> bool:
    """Tell whether the first row of numbers names the columns, as pandas does with 0, 1, 2, ...

    It does not if the row above names the same nodes as the rows.
    """
    first = body[0][1]
    if len(body) == width + 1:
        return are_positions(first) or _are_ids(first, body[1:])
    if len(body) != width or len(set(first[1:])) < len(first) - 1:
        return False
    if len(first) == width - 1:
        return True
    return _number(first[0]) is None and not _names_the_rows(row_above, body, width)


def _are_ids(first: list[str], rows: list[Row]) -> bool:
    """Tell a header such as `12,30,47` from a row too many, and from a list of numbered edges."""
    if not len(set(first)) == len(first) == len(rows) or not all(map(str.isdecimal, first)):
        return False
    if any(len(cells) != len(first) or _number(cells[i]) != 0 for i, (_, cells) in enumerate(rows)):
        return False
    # The first row of a matrix starts with 0, and its other weights may be whole numbers.
    return first[0] != "0" or all(_number(cell) in (0, 1) for _, cells in rows for cell in cells)


def _names_the_rows(row_above: list[str], body: list[Row], width: int) -> bool:
    """Tell whether each column has a row's name above it. A title may hold a few by chance."""
    row_names = {cells[0] for _, cells in body}
    if "" in row_names or len(row_above) not in (width - 1, width):
        return False
    return row_names.issuperset(row_above[1 - width :])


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
