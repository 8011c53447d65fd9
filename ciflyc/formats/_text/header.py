"""The names of the columns in a file of data, which may be huge. Only its beginning is read."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from ciflyc._files import guess_encoding, marked_encoding
from ciflyc._warnings import warn
from ciflyc_runtime import GraphError

from .._matrices.csv_matrix import Row
from .._shared.advice import option
from .._shared.errors import show
from .._shared.names import fold
from .csv import HEAD_ROWS, SEPARATORS, rows_in
from .encodings import decoded

_BLOCK_BYTES = 1 << 16
_MOST_MEGABYTES = 4
# Parquet, Arrow, Stata, SPSS, SAS transport, and zip, gzip, bzip2 and xz files begin so.
_PACKED = (
    *(b"PAR1\x15", b"ARROW1", b"<stata_dta>", b"$FL2", b"HEADER RECORD*"),
    *(b"PK\x03\x04", b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ"),
)
_NOT_TEXT = "this is not a table in plain text; save the data, or only their header, as CSV"


def read_header(
    path: str | os.PathLike[str], expected: Iterable[object], encoding: str | None = None
) -> list[str]:
    """Return the names of the columns. The header is the row that has most `expected` names."""
    try:
        data = _beginning(path)
        if data.startswith(_PACKED):
            raise GraphError(_NOT_TEXT)
        chosen = marked_encoding(data) or encoding or guess_encoding(data)
        names = _header(_whole_lines(data, chosen), set(map(fold, expected)))
        joined = " ".join(names)
        if "\ufffd" in joined:
            advice = f"save it as UTF-8, or name its encoding, as in {option('encoding', 'cp1251')}"
            raise GraphError(f"the header is not text in {chosen}; {advice}")
        # This warns if the names look as if they were in another code page.
        decoded(joined.encode(chosen), encoding)
    except GraphError as error:
        raise GraphError(f"{os.fspath(path)}: {error}") from None
    return names


def _beginning(path: str | os.PathLike[str]) -> bytes:
    """Return whole blocks until they hold the first rows, or else the whole file."""
    blocks: list[bytes] = []
    line_ends = 0
    with open(path, "rb") as file:
        while line_ends <= HEAD_ROWS and len(blocks) * _BLOCK_BYTES < _MOST_MEGABYTES * 10**6:
            block = file.read(_BLOCK_BYTES)
            if not block:
                break
            blocks.append(block)
            line_ends += block.count(b"\n") or block.count(b"\r")
    return b"".join(blocks)


def _whole_lines(data: bytes, encoding: str) -> str:
    """Decode leniently, since the data may end within a character, and only the header matters."""
    try:
        text = data.decode(encoding, "replace")
    except LookupError:
        raise GraphError(f"unknown encoding {show(encoding)}") from None
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    if "\0" in text.partition("\n")[0]:
        raise GraphError(_NOT_TEXT)
    if len(data) >= _MOST_MEGABYTES * 10**6:
        text = text.rpartition("\n")[0]
        if not text:
            raise GraphError(f"the first row is over the limit of {_MOST_MEGABYTES} MB")
    # numpy and some instruments write the header as a comment.
    return re.sub(r"(?m)^# +", "", text)


def _header(text: str, expected: set[str]) -> list[str]:
    def matches(row: Row) -> int:
        return len(expected.intersection(map(fold, row[1])))

    heads = {separator: _first_rows(text, separator) for separator in SEPARATORS}
    # A title or a column's name may hold blanks, so blanks separate only where nothing else does.
    at_blanks = heads.pop(" ")
    split = [row for head in heads.values() for row in head if len(row[1]) > 1]
    rows = split
    if not any(map(matches, split)):
        taken = {line for line, _ in split}
        rows = split + [row for row in at_blanks if row[0] not in taken]
    if not rows:
        raise GraphError("found no header with the names of the columns")
    line, names = max(rows, key=lambda row: (matches(row), -row[0]))
    if any(above < line and len(cells) == len(names) for above, cells in rows):
        warn(f"line {line} of the data is taken as the header, since it names the most nodes")
    return names


def _first_rows(text: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(GraphError):
        rows += islice(rows_in(text, separator), HEAD_ROWS)
    return rows
