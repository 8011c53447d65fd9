"""Edges and batches as numpy arrays."""

from .._arrays.adjacency import Array, adjacencies, arcs, edge_array, sorted_distinct, sorted_pairs
from .._nodesets import memberships, singletons

__all__ = [
    "Array",
    "adjacencies",
    "arcs",
    "edge_array",
    "memberships",
    "singletons",
    "sorted_distinct",
    "sorted_pairs",
]
