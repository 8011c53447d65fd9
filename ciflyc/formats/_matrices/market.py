"""Matrix Market files, read by scipy. They name no nodes, so the nodes are 0, 1, 2, ..."""

from __future__ import annotations

import inspect
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ciflyc_runtime import Graph, GraphError

from .._shared import limits
from .._shared.errors import error_in, import_extra, show
from .arrays import from_matrix
from .conventions import checked_convention

_BANNER = re.compile(
    # scipy also accepts a single `%`. The word `matrix` tells such a banner from a comment.
    r"^[^\S\n]*(?:%%MatrixMarket\b|%MatrixMarket(?=[^\S\n]+matrix\b))(.*)",
    re.MULTILINE | re.IGNORECASE,
)
_CONTENT = re.compile(r"^[^\S\n]*[^%\s].*", re.MULTILINE)  # a line that is no comment
_INDEX = r"[0-9]{1,18}"
_COUNT = re.compile(r"[0-9]+")
_VALUES = {
    "pattern": [],
    "integer": [rf"[-+]?{_INDEX}"],
    "real": [r"[-+]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan|inf)"],
}


def read(text: str, convention: str | None) -> Graph:
    scipy_io = import_extra("scipy.io", "reading Matrix Market")
    banner = _banner(text)
    lines = _CONTENT.finditer(text)
    is_dense = banner.startswith("%%MatrixMarket matrix array ")
    header = banner + _size_line(next(lines, None), is_dense)

    rows, columns, entries, layout, field, symmetry = _call(scipy_io.mminfo, header)
    # scipy sets memory aside for whatever the header claims.
    limits.NODES.check(max(rows, columns))
    (limits.EDGES if layout == "coordinate" else limits.VALUES).check(entries)
    if rows != columns or rows < 1:
        raise GraphError(f"a matrix must be square and not empty, and this is {rows} x {columns}")

    # Given a triangle with too few values scipy adds zeros, and with too many it corrupts memory.
    if layout == "array" and symmetry != "general":
        entries = rows * (rows - 1 if symmetry == "skew-symmetric" else rows + 1) // 2
    body = "".join(_entries(lines, layout, field, rows))
    if (found := body.count("\n")) != entries:
        raise GraphError(f"the header calls for {entries} entries, and there are {found}")

    # Either sparse class will do, but newer versions of scipy warn unless one is chosen.
    chooses = "spmatrix" in inspect.signature(scipy_io.mmread).parameters
    mmread = partial(scipy_io.mmread, spmatrix=False) if chooses else scipy_io.mmread
    matrix = _call(mmread, header + body)
    limits.EDGES.check(int((matrix != 0).sum()))
    # Repeats would be added up, turning two directed edges into gadjid's code for undirected.
    if layout == "coordinate" and matrix.tocsr().nnz != matrix.nnz:
        raise GraphError("the matrix lists an entry twice")
    return from_matrix(matrix, checked_convention(convention))


def _banner(text: str) -> str:
    """Return the line that names the layout, as scipy wants it spelled."""
    found = _BANNER.search(text)
    if found is None:
        example = "%%MatrixMarket matrix coordinate real general"
        raise GraphError(f"a Matrix Market file must begin with a line such as `{example}`")
    words = found[1].lower().replace("unsigned-integer", "integer").replace("double", "real")
    return _tidy(f"%%MatrixMarket {words}")


def _size_line(line: re.Match[str] | None, is_dense: bool) -> str:
    if line is None:
        raise GraphError("the file ends before the line with the matrix's size")
    counted = "rows and columns" if is_dense else "rows, columns and entries"
    numbers = line[0].split(maxsplit=3)
    if len(numbers) != (2 if is_dense else 3) or not all(map(_COUNT.fullmatch, numbers)):
        message = f"expected the numbers of {counted}, not {show(line[0])}"
        raise error_in(line.string, line.start(), message)
    return _tidy(line[0])


def _entries(lines: Iterator[re.Match[str]], layout: str, field: str, size: int) -> Iterator[str]:
    """Yield tidy lines, and refuse what scipy would cut short in silence: 0.5 among integers."""
    if field not in _VALUES:
        raise GraphError(f"a graph needs a pattern, integer or real matrix, not a {field} one")
    indices = [rf"\+?({_INDEX})"] * 2 if layout == "coordinate" else []
    entry = re.compile(r"\s+".join([*indices, *_VALUES[field]]), re.IGNORECASE)
    for line in lines:
        found = entry.fullmatch(line[0].strip())
        if found is None:
            message = f"{show(line[0])} is not an entry of a `{layout} {field}` matrix"
            raise error_in(line.string, line.start(), message)
        if indices and not (1 <= int(found[1]) <= size and 1 <= int(found[2]) <= size):
            message = f"rows and columns count from 1 to {size}, so {show(line[0])} lies outside"
            raise error_in(line.string, line.start(), message)
        yield _tidy(line[0].replace("+", ""))  # scipy refuses a leading plus


def _tidy(line: str) -> str:
    """Join the words with plain blanks. No valid line has more than five."""
    return " ".join(line.split(maxsplit=5)) + "\n"


def _call(function: Any, text: str) -> Any:
    try:
        return function(io.BytesIO(text.encode(errors="replace")))
    except (ValueError, OverflowError, RuntimeError) as error:
        # scipy's line numbers count neither comments nor blank lines, which were taken out.
        reason = re.sub(r"^Line \d+: ", "", str(error))
        raise GraphError(f"not valid Matrix Market: {reason[:200]}") from None
