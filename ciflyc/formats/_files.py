"""Reading and writing graph files: from bytes to text, and on to the format's own module."""

from __future__ import annotations

import os
from pathlib import Path

from ciflyc._files import read_at_most, write_all
from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import GraphLike

from ._catalogue import FORMATS, detect, named_by
from ._matrices.conventions import checked_convention
from ._objects.door import as_graph
from ._shared import foreign, limits
from ._shared.errors import choice, error_in, show
from ._shared.names import warn_of_conversion
from ._text.encodings import decoded

_MOST_MEGABYTES = max(format.megabytes for format in FORMATS.values())


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    convention: str | None = None,
    *,
    encoding: str | None = None,
) -> Graph:
    """Read a graph file. Its format is told from the extension and the content unless named.

    A matrix needs its `convention`, and a code page other than Windows-1252 its `encoding`. Raises
    GraphError for bad content, OSError if the file cannot be read, and ImportError if its format
    needs the `formats` extra.
    """
    _check_options(format, convention)
    data = read_at_most(path, _MOST_MEGABYTES * 10**6)
    try:
        if data is None:
            raise limits.Limit(_MOST_MEGABYTES, "MB in a graph file").error()
        foreign.refuse_binary(data)
        return _parse(decoded(data, encoding), format, convention, named_by(path))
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
    name = format or named_by(path) or ""
    chosen = FORMATS.get(name)
    if chosen is None or chosen.write is None:
        problem = f"cannot write {show(name)}" if name else "the extension names no format"
        writable = [key for key, value in FORMATS.items() if value.write]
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
    if format is not None and format not in tuple(FORMATS):
        raise GraphError(f"unknown format {show(format)}; {choice('format', FORMATS)}")
    if convention is not None:
        checked_convention(convention)


def _parse(text: str, format: str | None, convention: str | None, by_name: str | None) -> Graph:
    text = _tidy(text)
    try:
        return _read(text, format or detect(text, by_name, convention), convention)
    except GraphError:
        foreign.refuse_text(text)
        raise


def _read(text: str, name: str, convention: str | None) -> Graph:
    chosen = FORMATS[name]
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
        raise error_in(text, text.index("\0"), "this is binary data, not text")
    limits.LINES.check(text.count("\n"))
    return text
