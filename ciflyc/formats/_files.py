"""Reading and writing graph files: from bytes to text, and on to the format's own module."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from pathlib import Path

from ciflyc._files import read_at_most, write_all
from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from ._catalogue import FORMATS, detect, named_by, refuse_name
from ._matrices.conventions import checked_convention
from ._objects.recognition import as_graph
from ._r.chunks import has_chunks_to_read
from ._shared import foreign, limits, settled
from ._shared.advice import Advice, choice, option_name
from ._shared.errors import NeedlessConvention, NeedlessName, error_in, show
from ._shared.kinds import KINDS, with_kind
from ._shared.names import warn_of_conversion
from ._shared.types import AnyGraph, ConventionName, DeclaredKind, FormatName, WritableFormatName
from ._text.encodings import decoded

_MOST_MEGABYTES = max(format.megabytes for format in FORMATS.values())
# Other text can pass for these, as a Python list does for a model string of bnlearn.
_VAGUE_FORMATS = ("bnlearn", "csv", "hugin")


def read_graph(
    path: str | os.PathLike[str],
    format: FormatName | None = None,
    convention: ConventionName | None = None,
    *,
    encoding: str | None = None,
    name: str | int | None = None,
    kind: DeclaredKind | None = None,
) -> Graph:
    """Return the graph in the file at `path`.

    If you give no `format`, the file's extension and its content decide. If the file holds a
    matrix, `convention` must say what the entries mean. Unicode and Windows-1252 are recognised;
    for any other code page, give its `encoding`.

    A file may hold several graphs. `name` picks one, by its name (in R code, its variable's) or its
    position, counted from 1. `kind` declares the graph a "MAG" or a "PAG", for a file that does
    not say so itself.

    Raises GraphError for bad content, OSError if the file cannot be read, and ImportError if its
    format needs the `formats` extra.
    """
    options = _Options(format, convention, name, kind)
    data = read_at_most(path, _MOST_MEGABYTES * 10**6)
    try:
        if data is None:
            raise limits.Limit(_MOST_MEGABYTES, "MB in a graph file").error()
        foreign.refuse_binary(data)
        return _parse(decoded(data, encoding), options, named_by(path))
    except GraphError as error:
        # The commands tell these two from other errors.
        is_needless = isinstance(error, NeedlessName | NeedlessConvention)
        error_class = type(error) if is_needless else GraphError
        raise error_class(f"{os.fspath(path)}: {error}") from None


def parse_graph(
    text: str,
    format: FormatName | None = None,
    convention: ConventionName | None = None,
    *,
    name: str | int | None = None,
    kind: DeclaredKind | None = None,
) -> Graph:
    """Return the graph that the string `text` describes.

    If you give no `format`, the content decides. `convention`, `name` and `kind` have the same
    meaning as in `read_graph`. Raises GraphError for bad content.
    """
    if not isinstance(text, str):
        raise TypeError(f"parse_graph takes text, not {type(text).__name__}; see read_graph")
    return _parse(text, _Options(format, convention, name, kind), None)


def write_graph(
    g: AnyGraph, path: str | os.PathLike[str], format: WritableFormatName | None = None
) -> None:
    """Write the graph `g` to the file at `path`, as JSON, CSV, TSV, DAGitty or DOT.

    If you give no `format`, the file's extension decides. Raises GraphError, and leaves the file
    as it was, if the format cannot hold the graph.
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


@dataclass(frozen=True)
class _Options:
    """What the caller says about a text."""

    format: str | None
    convention: str | None
    name: str | int | None
    kind: str | None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in tuple(FORMATS):
            raise GraphError(f"unknown format {show(self.format)}; {choice('format', FORMATS)}")
        if self.convention is not None:
            checked_convention(self.convention)
        if self.kind is not None and str(self.kind).upper() not in KINDS:
            raise GraphError(f"unknown kind {show(self.kind)}; {choice('kind', KINDS)}")


def _parse(text: str, options: _Options, by_name: str | None) -> Graph:
    text = _tidy(text)
    format = options.format or detect(text, by_name, options.convention)
    try:
        with settled.stating(settled.KIND, options.kind):
            graph = _read(text, format, options)
    except GraphError:
        # A notebook may well hold a Mermaid chart or a TikZ picture beside its R code.
        if format != "r":
            foreign.refuse_text(text)
        elif not has_chunks_to_read(text):
            foreign.refuse_wrapping(text)
        raise
    if format in ("r", "lavaan") and not has_chunks_to_read(text):
        foreign.warn_of_python(text)
    is_guessed = options.format is None and by_name is None and options.convention is None
    if is_guessed and format in _VAGUE_FORMATS and not graph.edge_types and not graph.roles:
        advice = Advice(python="name its format", command="name its format with --format")
        warn(f"the text is read as {format}, and has no edge; if that is wrong, {advice}")
    return _declared(graph, options)


def _read(text: str, format: str, options: _Options) -> Graph:
    chosen = FORMATS[format]
    file = "file of R code" if format == "r" else f"{format} file"
    megabytes = math.ceil(len(text) / 10**6)
    limits.Limit(chosen.megabytes, f"MB in a {file}").check(megabytes)
    if options.convention is not None and not chosen.holds_matrices:
        advice = Advice(python="leave it out", command="leave --convention out")
        raise NeedlessConvention(f"a convention is for matrices, and this is {format}; {advice}")
    if chosen.holds_several:
        return chosen.read(text, options.name)
    refuse_name(options.name, format)
    return chosen.read(text, options.convention) if chosen.holds_matrices else chosen.read(text)


def _declared(graph: Graph, options: _Options) -> Graph:
    """Return the graph with the caller's kind, unless the file states the other one."""
    declared = with_kind(graph, options.kind)
    # pcalg's matrix does not state its kind: one without circles is only taken for a MAG.
    if graph.kind not in (None, declared.kind) and options.convention is None:
        problem = f"the graph says that it is a {graph.kind}, and not a {declared.kind}"
        raise GraphError(f"{problem}; leave {option_name('kind')} out")
    return declared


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
