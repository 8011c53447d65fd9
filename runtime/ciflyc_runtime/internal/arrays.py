"""Edges and batches as numpy arrays."""

from .._arrays.adjacency import Array, adjacencies, arcs, edge_array, sorted_distinct, sorted_pairs
from .._nodesets import extent, in_some_queries, memberships, singletons

__all__ = [
    "Array",
    "adjacencies",
    "arcs",
    "edge_array",
    "extent",
    "in_some_queries",
    "memberships",
    "singletons",
    "sorted_distinct",
    "sorted_pairs",
]
