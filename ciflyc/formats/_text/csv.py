"""Delimited text, as R, pandas and spreadsheets save it: an edge list or a matrix."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import END_COLUMNS, end_columns

from .._matrices import csv_matrix
from .._matrices.csv_matrix import Row
from .._shared import edge_list, limits
from .._shared.advice import option
from .._shared.builder import Builder
from .._shared.edges import STANDARD_TYPES, TYPE_WORDS, forward_edges
from .._shared.errors import NeedlessConvention, cannot_hold, error_at, show
from .._shared.kinds import warn_of_lost_kind
from .._shared.names import check_text, roles_by_node, text_names

# Where two separators fit equally well the earlier wins, so the ones that names rarely hold lead.
SEPARATORS = "\t;,| "
HEAD_ROWS = 50
_HEAD_CHARACTERS = 1_000_000

# What a spreadsheet would run. A plain number or an arrow such as `-->` is no formula.
_FORMULA = re.compile(r"(?![-+]\d+(\.\d+)?\Z|[-<>]+\Z)[-+=@]")


def read(text: str, convention: str | None) -> Graph:
    text = re.sub(r'\A"?sep=."?(?=\n)', "", text)  # Excel's hint; the search below needs none
    heads = {separator: _head(text, separator) for separator in SEPARATORS}
    header = _find_header(heads)
    matrix_separator = max(heads, key=lambda separator: csv_matrix.count_numbers(heads[separator]))

    if header:
        separator, line = header
        # A matrix can have nodes called "cause" and "effect" too.
        if csv_matrix.has_matching_labels([row for row in heads[separator] if row[0] >= line]):
            return csv_matrix.read(rows_in(text, separator), convention)
        if convention is None:
            limits.EDGE_ROWS.check(text.rstrip().count("\n") + 1 - line)
            rows = (row for row in rows_in(text, separator) if row[0] >= line)
            graph = _read_edge_list(rows, from_r=text.startswith('"'))
            _warn_of_edges_above(heads[separator], line, graph)
            return graph
        problem = "this has the header of an edge list, which takes no convention"
        try:
            graph = csv_matrix.read(rows_in(text, matrix_separator), convention)
        except GraphError as error:
            raise NeedlessConvention(f"{problem}; as a matrix: {error}") from None
        if edge_list.has_from_and_to(graph.nodes):  # an edge list that happens to be square
            raise NeedlessConvention(problem)
        return graph
    if csv_matrix.count_numbers(heads[matrix_separator]):
        try:
            return csv_matrix.read(rows_in(text, matrix_separator), convention)
        except GraphError:
            _refuse_near_header(heads[matrix_separator])
            raise
    for separator in SEPARATORS.strip(" "):  # Split at blanks, any sentence could be a header.
        _refuse_near_header(heads[separator])
    raise GraphError(
        f"found neither a matrix nor, in the first {HEAD_ROWS} rows, an edge list's header "
        f"`from,to`; add that header, or name another format, as in {option('format', 'dagitty')}"
    )


def write(graph: Graph, separator: str = ",") -> str:
    rows = list(_written_rows(graph))
    warn_of_lost_kind(graph, "an edge list")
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
    return _find_header({sep: _head(text, sep) for sep in SEPARATORS}) is not None


def _refuse_near_header(head: list[Row]) -> None:
    for (line, cells), (_, below) in itertools.pairwise(head):
        if len(cells) == len(below):
            try:
                edge_list.refuse_near_header(cells, is_over_names=csv_matrix.has_names(below))
            except GraphError as error:
                raise error_at(line, str(error)) from None


def _read_edge_list(rows: Iterator[Row], from_r: bool) -> Graph:
    """Read the header and the rows under it. `from_r` allows for R's row names."""
    line, header = next(rows)
    names = [cell.lower() for cell in header]

    def body() -> Iterator[Row]:
        skipped = None
        for line, row in rows:
            if list(map(str.lower, row)) == names:  # repeated where files were joined
                continue
            if skipped is None:  # R's write.table gives its column of row names no heading
                skipped = int(from_r and len(row) == len(header) + 1 and row[0].isdigit())
            if len(row) - skipped > len(header):
                raise error_at(line, f"the row has {len(row)} cells, more than the header names")
            yield line, row[skipped:]

    return edge_list.read(Builder(), (line, header), body(), unit="line")


def _warn_of_edges_above(head: list[Row], header_line: int, graph: Graph) -> None:
    """Sorting a sheet moves its header down among the edges. Those above it look like titles."""
    header = next(cells for line, cells in head if line == header_line)
    columns = end_columns(header) or ()
    for line, cells in head:
        if line < header_line and len(cells) == len(header) and not end_columns(cells):
            if any(cells[column] in graph.nodes for column in columns):
                warn(f"line {line} looks like an edge, but is skipped as a title above the header")
                return


def _find_header(heads: dict[str, list[Row]]) -> tuple[str, int] | None:
    """Return the separator and the line of an edge list's header."""
    headers = _possible_headers(heads)
    first = next(headers, None)
    if first is None:
        return None
    separator, line, cells = first
    for other, below, names in headers:
        if below <= line or separator in "".join(names) or not _is_title(cells, names):
            continue
        if not any(line < at < below and len(row) == len(cells) for at, row in heads[separator]):
            return other, below
        if edge_list.has_from_and_to(names):
            raise error_at(below, f"this row or line {line} could be the header; keep one")
    return separator, line


def _is_title(upper: list[str], lower: list[str]) -> bool:
    """Of two rows that could be the header, tell whether the upper one is rather a title.

    If it is not, the lower one is an edge between nodes with names such as `cause` and `effect`.
    """

    def is_sentence(cells: list[str]) -> bool:
        return cells[0].istitle() and cells[-1].islower()

    def rank(cells: list[str]) -> int:
        return list(END_COLUMNS.items()).index(edge_list.end_names(cells)[0])

    if rank(upper) in (0, rank(lower)):  # `from,to` is never a title, and a header may repeat
        return False
    return rank(lower) < rank(upper) or (is_sentence(upper) and not is_sentence(lower))


def _possible_headers(heads: dict[str, list[Row]]) -> Iterator[tuple[str, int, list[str]]]:
    for separator, head in heads.items():
        for line, cells in head:
            columns = end_columns(cells)
            # Split at blanks, a title such as "Arcs from A to B" has both words too.
            if columns and (separator != " " or abs(columns[0] - columns[1]) == 1):
                yield separator, line, cells


def _head(text: str, separator: str) -> list[Row]:
    """Return the first rows, as far as they can be read with this separator."""
    rows: list[Row] = []
    with contextlib.suppress(GraphError):
        rows += itertools.islice(rows_in(text[:_HEAD_CHARACTERS], separator), HEAD_ROWS)
    return rows


def rows_in(text: str, separator: str) -> Iterator[Row]:
    """Yield the rows that are not blank, trimmed, and without empty cells at their ends."""
    limits.VALUES.check(text.count(separator))
    # R's write.table puts a backslash before a quote, where write.csv doubles the quote.
    escape = "\\" if separator == " " and '\\"' in text else None
    # The csv module ends an open quote at the end of the text. A blank last line shows when it has.
    lines = (found[0] for found in re.finditer(r".*\n", text + "\n\n"))
    last = text.count("\n") + 2
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, escapechar=escape)
    start = 1
    try:
        for cells in reader:
            if cells and reader.line_num == last:
                raise error_at(start, "a quote is not closed")
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise error_at(start, f"cannot split the row into cells: {error}") from None


def _written_rows(graph: Graph) -> Iterator[tuple[str, str, str]]:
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
    roles = roles_by_node(graph)
    for node, name in names.items():
        for role in roles[node] or (["node"] if node in isolated else []):
            yield name, "", role


def _check_cell(text: str) -> None:
    check_text(text, "CSV")
    if not text or text != text.strip():
        raise cannot_hold("CSV", f"{show(text)}, since cells are read without outer blanks")
    if _FORMULA.match(text):
        raise cannot_hold("CSV", f"{show(text)}, which a spreadsheet would run as a formula")
