"""Graphs, node sets and the traversal loops behind every module that ciflyc generates."""

from ._engine import use_engine
from ._errors import GraphError
from ._graph import Graph
from ._nodesets import NodeSets
from ._walk import Walk

__all__ = ["Graph", "GraphError", "NodeSets", "Walk", "use_engine"]
