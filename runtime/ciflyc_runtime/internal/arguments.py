"""What users may pass as a graph or as a node set."""

from .._core.columns import END_COLUMNS, end_columns
from .._core.edge_types import SHORT_SIGNS, from_other_end
from .._core.labels import EMPTY, Nodes
from .._graph import DeclaredKind, GraphLike, as_graph, is_any_graph

__all__ = [
    "EMPTY",
    "END_COLUMNS",
    "SHORT_SIGNS",
    "DeclaredKind",
    "GraphLike",
    "Nodes",
    "as_graph",
    "end_columns",
    "from_other_end",
    "is_any_graph",
]
