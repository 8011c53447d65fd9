"""Matrix Market files, read by scipy. They name no nodes, so the nodes are 0, 1, 2, ..."""

from __future__ import annotations

import io
import re
from typing import Any

from ciflyc_runtime import Graph, GraphError

from . import _limits
from ._errors import error_at, import_extra, show
from ._matrix import checked_convention, from_matrix

_INDEX = r"[0-9]{1,18}"
_VALUES = {
    "pattern": [],
    "integer": [rf"-?{_INDEX}"],
    "real": [r"-?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan|inf)"],
}


def read(text: str, convention: str | None) -> Graph:
    scipy_io = import_extra("scipy.io", "reading Matrix Market")
    lines = [(n, " ".join(line.split())) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(n, line) for n, line in lines if line]
    banner = lines[0][1]
    content = [(n, line) for n, line in lines[1:] if not line.startswith("%")]
    data = "\n".join([banner, *(line for _, line in content), ""]).encode(errors="replace")

    rows, columns, entries, layout, field, _ = _call(scipy_io.mminfo, data)
    # scipy sets memory aside for whatever the header claims.
    _limits.NODES.check(max(rows, columns))
    (_limits.EDGES if layout == "coordinate" else _limits.VALUES).check(entries)
    if rows != columns or rows < 1:
        raise GraphError(f"a matrix must be square and not empty, and this is {rows} x {columns}")
    _check_entries(content[1:], layout, field)

    matrix = _call(scipy_io.mmread, data)
    _limits.EDGES.check(int((matrix != 0).sum()))
    # Repeats would be added up, turning two directed edges into gadjid's code for undirected.
    if layout == "coordinate" and matrix.tocsr().nnz != matrix.nnz:
        raise GraphError("the matrix lists an entry twice")
    return from_matrix(matrix, checked_convention(convention))


def _check_entries(lines: list[tuple[int, str]], layout: str, field: str) -> None:
    """Refuse what scipy would cut short in silence, such as 0.5 among integers."""
    if field not in _VALUES:
        raise GraphError(f"a graph needs a pattern, integer or real matrix, not a {field} one")
    indices = [_INDEX, _INDEX] if layout == "coordinate" else []
    entry = re.compile(" ".join([*indices, *_VALUES[field]]), re.IGNORECASE)
    for number, line in lines:
        if not entry.fullmatch(line):
            raise error_at(number, f"{show(line)} is no entry of a `{layout} {field}` matrix")


def _call(function: Any, data: bytes) -> Any:
    try:
        return function(io.BytesIO(data))
    except (ValueError, OverflowError, RuntimeError) as error:
        # scipy's line numbers count neither comments nor blank lines, which were taken out.
        reason = re.sub(r"^Line \d+: ", "", str(error))
        raise GraphError(f"not valid Matrix Market: {reason[:200]}") from None
