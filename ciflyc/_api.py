"""The compiler as a library. It is imported on first use, since Lark and Jinja2 load slowly."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from ._compiler.diagnostics import TableWarning

if TYPE_CHECKING:
    from ._compiler.pipeline import Compiled
    from ._difference import Difference


def compile_table(text: str, name: str = "table") -> str:
    """Return the source of the module for a rule table.

    Raises TableError with every mistake in the table, and issues a TableWarning for each doubt.
    """
    from ._compiler.render import render

    compiled = _analyse(text, name)
    return render(compiled.table, compiled.plan, name)


def loads(text: str, name: str = "table") -> ModuleType:
    """Compile a table's text and return the module. Nothing is written to disk.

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
    return instantiate(_analyse(text, name), name)


def load(path: str | os.PathLike[str]) -> ModuleType:
    """Compile a table's file and return the module. Nothing is written to disk."""
    from ._compiler.pipeline import read_table

    return instantiate(_analyse(read_table(path), os.fspath(path)), Path(path).stem)


def compare_tables(
    first: str, second: str, *, disjoint: bool | Iterable[Iterable[str]] = ()
) -> Difference | None:
    """Return None if two tables' texts give the same nodes on every graph, or else a Difference.

    Sets are matched by name. `disjoint` lists groups of sets that share no node, such as
    `[("X", "Z")]`, or is True for all. Only edge types that both tables declare are compared, and
    None comes with a TableWarning if there are others. Raises UndecidedError past the budget.

    >>> head = "EDGES --> <--\\nSETS X, Z\\nSTART --> AT X\\nOUTPUT ...\\n... | --> | "
    >>> compare_tables(head + "current not in Z", head + "current not in Z and next not in X")
    >>> print(compare_tables(head + "current not in Z", head + "next not in Z"))
    Only the first table returns node 1, by the walk 0 --> 1.
      graph: Graph({'-->': [(0, 1)]}, nodes=2)
      sets: X = {0}, Z = {1}
    """
    from ._compare import compare, left_out

    tables = _analyse(first, "first"), _analyse(second, "second")
    difference = compare(*tables, disjoint)
    if difference is None and (ignored := left_out(*tables)):
        message = f"equal, but not compared on edges that only one table declares: {ignored}"
        warnings.warn(message, TableWarning, stacklevel=2)
    return difference


def instantiate(compiled: Compiled, name: str) -> ModuleType:
    from ._compiler.render import render

    module = ModuleType(name)
    source = render(compiled.table, compiled.plan, name)
    module.__source__ = source  # type: ignore[attr-defined]
    exec(compile(source, f"<ciflyc {name!a}>", "exec"), vars(module))
    return module


def _analyse(text: str, source: str) -> Compiled:
    from ._compiler.pipeline import analyse

    compiled = analyse(text, source)
    for warning in compiled.warnings:
        warnings.warn(warning, TableWarning, stacklevel=3)
    return compiled
