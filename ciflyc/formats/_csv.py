"""Delimited text, as R, pandas and spreadsheets save it: an edge list or a matrix."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterator

from ciflyc_runtime import Graph, GraphError

from . import _csv_matrix, _edge_list, _limits
from ._errors import error_at, option

# Where two separators fit equally well the earlier wins, so the ones that names rarely hold lead.
_SEPARATORS = "\t;,| "
_HEAD_ROWS = 50
_HEAD_CHARACTERS = 1_000_000

Row = tuple[int, list[str]]  # the line number, and the cells


def read(text: str, convention: str | None) -> Graph:
    text = re.sub(r'\A"?sep=."?(?=\n)', "", text)  # Excel's hint; the search below needs none
    heads = {separator: _head(text, separator) for separator in _SEPARATORS}
    with_header = [separator for separator, head in heads.items() if _has_header(head)]
    with_numbers = max(heads, key=lambda s: _csv_matrix.count_numbers(heads[s]))

    # A matrix can have nodes called "cause" and "effect" too.
    if with_header and not _csv_matrix.has_matching_labels(heads[with_numbers]):
        if convention is None:
            return _edge_list.read(_rows(text, with_header[0]))
        try:
            return _csv_matrix.read(_rows(text, with_numbers), convention)
        except GraphError as error:
            raise GraphError(
                f"this has the header of an edge list, which takes no convention; "
                f"as a matrix: {error}"
            ) from None
    if _csv_matrix.count_numbers(heads[with_numbers]):
        return _csv_matrix.read(_rows(text, with_numbers), convention)
    raise GraphError(
        f"found neither a matrix nor, in the first {_HEAD_ROWS} rows, an edge list's header "
        f"`from,to`; add that header, or name another format, as in {option('format', 'dagitty')}"
    )


def write(graph: Graph, separator: str = ",") -> str:
    rows = list(_edge_list.rows(graph))
    # Minimal quoting in older Pythons leaves a carriage return bare.
    quote_all = any("\r" in cell for row in rows for cell in row)
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=separator,
        lineterminator="\n",
        quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL,
    ).writerows(rows)
    return text.getvalue()


def has_edge_header(text: str) -> bool:
    return any(_has_header(_head(text, separator)) for separator in _SEPARATORS)


def _has_header(head: list[Row]) -> bool:
    return any(_edge_list.is_header(cells) for _, cells in head)


def _head(text: str, separator: str) -> list[Row]:
    """Return the first rows, as far as they can be read with this separator."""
    rows: list[Row] = []
    try:
        for row in itertools.islice(_rows(text[:_HEAD_CHARACTERS], separator), _HEAD_ROWS):
            rows.append(row)
    except GraphError:
        pass
    return rows


def _rows(text: str, separator: str) -> Iterator[Row]:
    """Yield the rows that are not blank, trimmed, and without empty cells at their ends."""
    _limits.VALUES.check(text.count(separator))
    # R's write.table puts a backslash before a quote, where write.csv doubles the quote.
    escape = "\\" if separator == " " and '\\"' in text else None
    lines = (found[0] for found in re.finditer(r"[^\n]*\n|[^\n]+", text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, escapechar=escape)
    start = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise error_at(start, f"cannot split the row into cells: {error}") from None
