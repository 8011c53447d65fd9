"""A compiler from CIfly rule tables to fast Python modules."""

from typing import TYPE_CHECKING

from ._lazy import on_first_use
from ._pickles import register_moved_modules

__all__ = [
    "Difference",
    "Graph",
    "GraphError",
    "NodeSets",
    "TableError",
    "TableWarning",
    "UndecidedError",
    "Walk",
    "compare_tables",
    "compile_table",
    "load",
    "loads",
]
__version__ = "0.3.0"

register_moved_modules()

if TYPE_CHECKING:
    from ciflyc_runtime import Graph, GraphError, NodeSets, Walk

    from ._api import compare_tables, compile_table, load, loads
    from ._api.difference import Difference
    from ._compiler.budget import UndecidedError
    from ._compiler.diagnostics import TableError, TableWarning
else:
    _NAMES_IN = {
        "ciflyc_runtime": "Graph GraphError NodeSets Walk",
        "._api": "compare_tables compile_table load loads",
        "._api.difference": "Difference",
        "._compiler.budget": "UndecidedError",
        "._compiler.diagnostics": "TableError TableWarning",
    }
    __getattr__, __dir__ = on_first_use(
        globals(), _NAMES_IN, ("causal", "compat", "formats", "testing")
    )
