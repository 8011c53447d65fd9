"""Graphs in and out: files, matrices, networkx objects and pictures."""

from ._files import parse_graph, read_graph, write_graph
from ._matrices.arrays import from_matrix, to_matrix
from ._objects.networkx import from_networkx, to_networkx
from ._pictures.highlight import to_dot

__all__ = [
    "from_matrix",
    "from_networkx",
    "parse_graph",
    "read_graph",
    "to_dot",
    "to_matrix",
    "to_networkx",
    "write_graph",
]
