"""A compiler from CIfly rule tables to fast Python modules."""

from ._api import compare_tables, compile_table, load, loads
from ._compiler.budget import UndecidedError
from ._compiler.diagnostics import TableError, TableWarning
from ._difference import Difference

__all__ = [
    "Difference",
    "TableError",
    "TableWarning",
    "UndecidedError",
    "compare_tables",
    "compile_table",
    "load",
    "loads",
]
__version__ = "0.2.0"
