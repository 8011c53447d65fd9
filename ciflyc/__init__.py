"""A compiler from CIfly rule tables to fast Python modules."""

from ._api import compile_table, load, loads
from ._compiler.diagnostics import TableError, TableWarning

__all__ = ["TableError", "TableWarning", "compile_table", "load", "loads"]
__version__ = "0.1.0"
