"""The compiler as a library. It is imported on first use, since Lark and Jinja2 load slowly."""

from __future__ import annotations

import errno
import os
import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from .._bundled import bundled, locate
from .._compiler.diagnostics import TableError, TableWarning, printable, quoted

if TYPE_CHECKING:
    from .._compiler.pipeline import Compiled
    from .difference import Difference


def compile_table(text: str, name: str = "table", *, standalone: bool = False) -> str:
    """Return the source of the module for a rule table.

    `text` is the table, and `name` is what the module and any message call it. A `standalone`
    module imports only the standard library, and has only `reach` and `reaches`.

    Raises TableError with every mistake in the table, and issues a TableWarning for each doubt.
    """
    from .._compiler.emit.render import render
    from .._compiler.emit.standalone import render_standalone

    _refuse_file_name(text, "compile_table takes a table's text, as from `Path(...).read_text()`")
    compiled = _analyse(text, name)
    if standalone:
        return render_standalone(compiled, name)
    return render(compiled.table, compiled.plan, name)


def loads(text: str, name: str = "table") -> ModuleType:
    """Compile a table's text and return the module. Nothing is written to disk.

    `text` is the table, and `name` is what the module and any message call it. Raises TableError
    with every mistake in the table.

    >>> m = loads('''
    ...     EDGES --> <--
    ...     SETS X
    ...     START --> AT X
    ...     OUTPUT ...
    ...     --> | --> | true
    ... ''')
    >>> m.reach({"-->": [(0, 1), (1, 2)]}, X=1)
    {1, 2}
    """
    _refuse_file_name(text, "loads takes a table's text; for a file, call `ciflyc.load`")
    return instantiate(_analyse(text, name), name)


def load(path: str | os.PathLike[str]) -> ModuleType:
    """Compile a table's file and return the module. Nothing is written to disk.

    `path` names the file. If `path` is a string and there is no such file, it is taken as the name
    of a bundled table. Raises TableError with every mistake in the table.

    >>> load("ancestors").reach({"-->": [(0, 1), (1, 2)]}, X=1)
    {0, 1}
    """
    from .._compiler.pipeline import read_table

    if isinstance(path, str) and "\n" in path and not os.path.exists(path):
        problem = "load takes a file's name; for a table's text, call `ciflyc.loads`"
        raise FileNotFoundError(errno.ENOENT, problem)
    text = read_table(locate(path) if isinstance(path, str) else path)
    return instantiate(_analyse(text, os.fspath(path)), Path(path).stem)


def compare_tables(
    first: str | os.PathLike[str],
    second: str | os.PathLike[str],
    *,
    disjoint: bool | Iterable[Iterable[str]] = (),
    rename: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] = (),
    subset: bool = False,
) -> Difference | None:
    """Return None if two tables give the same nodes on every graph, or else a Difference.

    `first` and `second` are each a table's text, the `Path` of its file, or the name of a bundled
    table.

    The tables' sets are matched by name. `rename` maps sets of the first table to sets of the
    second, as in `{"A": "X"}`. The other arguments and the result then use the second's names. If
    the tables differ and each has a set that the other lacks, a TableWarning names those sets.

    `disjoint` lists groups of sets that share no node, such as `[("X", "Z")]`. If `disjoint` is
    True, no two sets share a node. The nodes of the sets in `ignore` count in neither answer. If
    `subset` is true, None means only that the second table returns every node that the first does.

    Only the edge types that both tables declare are compared. If the tables agree on those and
    there are other types, a TableWarning names the others. Raises UndecidedError if the comparison
    needs more steps than its budget allows.

    >>> head = "EDGES --> <--\\nSETS X, Z\\nSTART --> AT X\\nOUTPUT ...\\n... | --> | "
    >>> compare_tables(head + "current not in Z", head + "current not in Z and next not in X")
    >>> print(compare_tables(head + "current not in Z", head + "next not in Z"))
    Only the first table returns node 1, by the walk 0 --> 1.
      graph: Graph({'-->': [(0, 1)]}, nodes=2)
      sets: X = {0}, Z = {1}
    >>> compare_tables(head + "next in Z", head + "next in Z or current in X", subset=True)
    """
    from .compare import Pair

    tables = _analyse(*_text_of(first, "first")), _analyse(*_text_of(second, "second"))
    pair = Pair(*tables, rename)
    difference = pair.difference(disjoint, ignore, subset)
    if difference is None and pair.left_out:
        verdict = "a subset" if subset else "equal"
        doubt = f"not compared on edges that only one table declares: {pair.left_out}"
        warnings.warn(f"{verdict}, but {doubt}", TableWarning, stacklevel=2)
    if difference and pair.may_need_renaming:
        message = f"{pair.unshared_sets()}; to match sets with different names, pass rename="
        warnings.warn(printable(message), TableWarning, stacklevel=2)
    return difference


def instantiate(compiled: Compiled, name: str) -> ModuleType:
    """Return the module of a table, which has no file."""
    from .._compiler.emit.render import render

    module = ModuleType(name)
    source = render(compiled.table, compiled.plan, name)
    vars(module).update(
        __source__=source,  # The jit engine reads the transitions here.
        _repr_html_=partial(_as_html, compiled.document.text),  # A notebook shows the rules.
    )
    exec(compile(source, f"<ciflyc {name!a}>", "exec"), vars(module))
    return module


def _as_html(text: str) -> str:
    from html import escape

    lines = map(printable, text.expandtabs().split("\n"))
    return "<pre>" + "\n".join(map(escape, lines)) + "</pre>"


def _text_of(table: str | os.PathLike[str], role: str) -> tuple[str, str]:
    """Return the text of one of two tables, and its name for messages."""
    from .._compiler.pipeline import read_table

    if isinstance(table, os.PathLike):
        return read_table(table), os.fspath(table)
    # If a file has that name too, the caller must say which of the two is meant.
    if isinstance(table, str) and table in bundled() and not os.path.isfile(table):
        return read_table(bundled()[table]), table
    remedy = "compare_tables takes texts or `Path`s; for a file, pass `pathlib.Path(...)`"
    _refuse_file_name(table, remedy)
    return table, role


def _refuse_file_name(text: object, remedy: str) -> None:
    """Refuse a file's name in place of its text, which would draw an error for each header."""
    if isinstance(text, os.PathLike):
        raise TypeError(remedy)
    if not isinstance(text, str) or len(text.splitlines()) != 1:
        return
    if len(text.split()) == 1 or text.endswith(".txt") or os.path.isfile(text):
        raise TableError(printable(f"error: {quoted(text)} looks like a name, but {remedy}"))


def _analyse(text: str, source: str) -> Compiled:
    from .._compiler.pipeline import analyse

    compiled = analyse(text, source)
    for warning in compiled.warnings:
        warnings.warn(warning, TableWarning, stacklevel=3)
    return compiled
