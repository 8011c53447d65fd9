"""Graphs, node sets and the traversal loops behind every module that ciflyc generates.

The files in this folder hold the public classes, and choose which subfolder does the work. `_core`
needs only the standard library. `_arrays` (numpy) and most of `_jit` (machine code) are
loaded on first use.
"""

from typing import TYPE_CHECKING

from ._engine import use_engine
from ._errors import GraphError
from ._graph import Graph

__all__ = ["Graph", "GraphError", "NodeSets", "Walk", "use_engine"]

if TYPE_CHECKING:
    from ._nodesets import NodeSets
    from ._walk import Walk
else:

    def __getattr__(name):
        # These need numpy and dataclasses, which take longer to import than many scripts run.
        if name == "NodeSets":
            from ._nodesets import NodeSets

            return NodeSets
        if name == "Walk":
            from ._walk import Walk

            return Walk
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return {*globals(), *__all__}
