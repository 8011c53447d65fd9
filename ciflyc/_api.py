"""The compiler as a library. It is imported on first use, since Lark and Jinja2 load slowly."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from ._compiler.diagnostics import TableWarning

if TYPE_CHECKING:
    from ._compiler.pipeline import Compiled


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


def instantiate(compiled: Compiled, name: str) -> ModuleType:
    from ._compiler.render import render

    module = ModuleType(name)
    source = render(compiled.table, compiled.plan, name)
    exec(compile(source, f"<ciflyc {name!a}>", "exec"), vars(module))
    return module


def _analyse(text: str, source: str) -> Compiled:
    from ._compiler.pipeline import analyse

    compiled = analyse(text, source)
    for warning in compiled.warnings:
        warnings.warn(warning, TableWarning, stacklevel=3)
    return compiled
