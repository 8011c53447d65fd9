"""The edge types that have a causal meaning, and graphs of such edges between indices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.searches import Neighbours, neighbours
from ciflyc_runtime.internal.structures import Structure, structure_of

if TYPE_CHECKING:
    from ciflyc_runtime.internal.arrays import Array

Arc: TypeAlias = tuple[int, int]
# An array has the shape (m, 2).
Arcs: TypeAlias = "list[Arc] | Array"

EDGE_TYPES = (("-->", "<--"), ("<->",), ("---",), ("o->", "<-o"), ("o-o",))


def wanted(*groups: str) -> Neighbours:
    """Name groups of neighbours for a loop: "<--" is the parents, "<-- <->" adds the siblings."""
    return neighbours(EDGE_TYPES, tuple(tuple(group.split()) for group in groups))


def structure_with(size: int, edges: Mapping[str, Arcs]) -> Structure:
    """Return the graph with these edges between the nodes below `size`."""
    return structure_of(Graph(edges, size))


def unlabelled(size: int, edges: Mapping[str, Arcs]) -> Graph:
    """As `structure_with`, with each node's index for its label."""
    return Graph(edges, size)
