"""Reading and writing graph files: which format a file has, and who handles it."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ciflyc._files import decode, read_at_most, write_all
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import GraphLike

from ._matrices import market
from ._matrices.arrays import checked_convention
from ._objects.networkx import as_graph
from ._shared import limits
from ._shared.errors import choice, error_at, line_of, show, warn
from ._shared.names import warn_of_conversion
from ._text import bnlearn, csv, dagitty, dagitty_legacy, dot, gml, json, tetrad


@dataclass(frozen=True)
class Format:
    extensions: tuple[str, ...]
    megabytes: int  # the most that is read; slow parsers get less
    read: Callable[..., Graph]
    write: Callable[[Graph], str] | None = None
    holds_matrices: bool = False  # if so, `read` takes the convention too


def _read_dagitty(text: str) -> Graph:
    return (dagitty_legacy.read if dagitty_legacy.starts_with_node(text) else dagitty.read)(text)


_write_tsv = functools.partial(csv.write, separator="\t")

_FORMATS = {
    "json": Format((".json",), 50, json.read, json.write),
    "csv": Format((".csv",), 50, csv.read, csv.write, holds_matrices=True),
    "tsv": Format((".tsv", ".tab"), 50, csv.read, _write_tsv, holds_matrices=True),
    "dagitty": Format((".dagitty", ".dag"), 2, _read_dagitty, dagitty.write),
    "tetrad": Format((".tetrad",), 10, tetrad.read),
    "bnlearn": Format((".bnlearn",), 10, bnlearn.read),
    "dot": Format((".dot", ".gv"), 1, dot.read, dot.write),
    "gml": Format((".gml",), 10, gml.read),
    "mtx": Format((".mtx", ".mm"), 50, market.read, holds_matrices=True),
}
FORMATS = tuple(_FORMATS)

_BY_EXTENSION = {suffix: name for name, f in _FORMATS.items() for suffix in f.extensions}
_MOST_MEGABYTES = max(format.megabytes for format in _FORMATS.values())

# How each format's text begins, after any comments. The first that matches decides.
_OPENINGS = {
    "mtx": r"%%MatrixMarket",
    "json": r"\{\s*[\"}]",
    "bnlearn": r"\[[^\[\]\"\n]+\]\s*(\[|\Z)",
    "gml": r"((Creator|Version)\b.*\n\s*){0,2}graph\s*\[",
    "dot": r"(strict\s+)?(di)?graph\b(\s+[\w.]+|\s*\"[^\"]*\")?\s*\{",
    "dagitty": r"(c?pdag|dag|mag|pag|admg)\b(\s+[\w.]+|\s*\"[^\"]*\")?\s*\{",
}
_COMMENTS = re.compile(r"(\s|#.*|//.*|/\*(?s:.*?)\*/)*")
_DAGITTY_EDGE = re.compile(r"->|<-|@-[-@]|--@|\s--\s")


def read_graph(
    path: str | os.PathLike[str], format: str | None = None, convention: str | None = None
) -> Graph:
    """Read a graph file. Its format is told from the extension and the content unless named.

    A matrix needs its `convention`. Raises GraphError for bad content, OSError if the file cannot
    be read, and ImportError if its format needs the `formats` extra.
    """
    _check_options(format, convention)
    data = read_at_most(path, _MOST_MEGABYTES * 10**6)
    try:
        if data is None:
            raise limits.Limit(_MOST_MEGABYTES, "MB in a graph file").error()
        return _parse(_decode(data), format, convention, _named_by(path))
    except GraphError as error:
        raise GraphError(f"{os.fspath(path)}: {error}") from None


def parse_graph(text: str, format: str | None = None, convention: str | None = None) -> Graph:
    """Read a graph from a string, as `read_graph` does from a file."""
    if not isinstance(text, str):
        raise TypeError(f"parse_graph takes text, not {type(text).__name__}; see read_graph")
    _check_options(format, convention)
    return _parse(text, format, convention, None)


def write_graph(g: GraphLike, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write JSON, CSV, TSV, DAGitty or DOT, as `format` or else the extension says.

    Raises GraphError, and leaves the file as it was, if the format cannot hold the graph.
    """
    graph = as_graph(g)
    name = format or _named_by(path) or ""
    chosen = _FORMATS.get(name)
    if chosen is None or chosen.write is None:
        problem = f"cannot write {show(name)}" if name else "the extension names no format"
        writable = [key for key, value in _FORMATS.items() if value.write]
        raise GraphError(f"{os.fspath(path)}: {problem}; {choice('format', writable)}")
    try:
        text = chosen.write(graph)
        size = len(text.encode())
    except GraphError as error:
        raise GraphError(f"{os.fspath(path)}: {error}") from None
    except UnicodeEncodeError:
        raise GraphError(f"{os.fspath(path)}: a name is not valid Unicode") from None
    if name != "json":
        warn_of_conversion(graph, name)
    if size > chosen.megabytes * 10**6:
        limit = f"the {chosen.megabytes} MB that read_graph takes as {name}"
        warn(f"{os.fspath(path)} is larger than {limit}")
    write_all({Path(path): text})


def _check_options(format: str | None, convention: str | None) -> None:
    if format is not None and format not in FORMATS:
        raise GraphError(f"unknown format {show(format)}; {choice('format', FORMATS)}")
    if convention is not None:
        checked_convention(convention)


def _named_by(path: str | os.PathLike[str]) -> str | None:
    return _BY_EXTENSION.get(Path(path).suffix.lower())


def _decode(data: bytes) -> str:
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise GraphError("this is a workbook or an archive; save it as CSV, or unpack it")
    try:
        return decode(data)
    except UnicodeDecodeError:
        raise GraphError("not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8") from None


def _parse(text: str, format: str | None, convention: str | None, by_name: str | None) -> Graph:
    text = _tidy(text)
    name = format or _detect(text, by_name, convention)
    chosen = _FORMATS[name]
    limits.Limit(chosen.megabytes, f"MB in a {name} file").check(-(-len(text) // 10**6))
    if chosen.holds_matrices:
        return chosen.read(text, convention)
    if convention is not None:
        raise GraphError(f"a convention is for matrices, and this is {name}; leave it out")
    return chosen.read(text)


def _tidy(text: str) -> str:
    """Undo what editors and systems add, and refuse what no format could read."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    # The first line tells the file's line ends; in other files a carriage return may be data.
    if "\r" in text.partition("\n")[0]:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise GraphError("there is no graph in it, only blank space")
    if "\0" in text:
        raise error_at(line_of(text, text.index("\0")), "this is binary data, not text")
    limits.LINES.check(text.count("\n"))
    return text


def _detect(text: str, by_name: str | None, convention: str | None) -> str:
    head = text[:100_000]
    comments = _COMMENTS.match(head)
    opening = head[comments.end() :] if comments else head
    by_opening = next(
        (name for name, start in _OPENINGS.items() if re.match(start, opening, re.IGNORECASE)), None
    )
    if by_name == "dot" and by_opening == "dagitty":  # DoWhy takes either under the one name
        return "dagitty"
    if found := by_name or by_opening:
        return found
    if tetrad.NODES_HEADING.search(head):
        return "tetrad"
    if title := dagitty.title(head):
        is_dot = re.match(_OPENINGS["dot"], head[len(title) :].lstrip(), re.IGNORECASE)
        return "dot" if is_dot else "dagitty"
    if convention is not None or csv.has_edge_header(head):
        return "csv"
    if dagitty_legacy.has_node_block(head) or _DAGITTY_EDGE.search(head):
        return "dagitty"
    return "csv"
