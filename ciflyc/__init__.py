"""A compiler from CIfly rule tables to fast Python modules."""

from typing import TYPE_CHECKING

from ._api import compare_tables, compile_table, load, loads
from ._api.difference import Difference
from ._compiler.budget import UndecidedError
from ._compiler.diagnostics import TableError, TableWarning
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
else:

    def __getattr__(name):
        """Import these things on first use, so that `import ciflyc` stays light."""
        if name in ("causal", "compat", "formats", "testing"):
            from importlib import import_module

            return import_module(f"{__name__}.{name}")
        if name not in ("Graph", "GraphError", "NodeSets", "Walk"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import ciflyc_runtime

        globals()[name] = getattr(ciflyc_runtime, name)
        return globals()[name]

    def __dir__():
        return {*globals(), *__all__}
