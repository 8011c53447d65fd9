"""Graphs, node sets and the traversal loops behind every module that ciflyc generates.

The files in this folder hold the public classes, and choose which subfolder does the work. `_core`
needs only the standard library. `_arrays` (numpy) and `_jit` (numba) are loaded on first use.
"""

from typing import TYPE_CHECKING

from ._engine import use_engine
from ._errors import GraphError
from ._graph import Graph
from ._walk import Walk

__all__ = ["Graph", "GraphError", "NodeSets", "Walk", "use_engine"]

if TYPE_CHECKING:
    from ._nodesets import NodeSets
else:

    def __getattr__(name):
        if name != "NodeSets":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._nodesets import NodeSets  # It needs numpy, which a single query does not.

        return NodeSets

    def __dir__():
        return {*globals(), *__all__}
