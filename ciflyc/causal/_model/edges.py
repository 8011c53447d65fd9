"""The edge types that have a causal meaning, and a graph's edges as arrays of node indices."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ciflyc_runtime import Graph, NodeSets
from ciflyc_runtime.internal.arrays import (
    Array,
    arcs,
    memberships,
    singletons,
    sorted_distinct,
    sorted_pairs,
)
from ciflyc_runtime.internal.searches import Neighbours, neighbours
from ciflyc_runtime.internal.structures import Labels, Structure, structure_of

from .blocks import lanes_per_block

EDGE_TYPES = (("-->", "<--"), ("<->",), ("---",), ("o->", "<-o"), ("o-o",))


def wanted(*groups: str) -> Neighbours:
    """Name groups of neighbours for a loop: "<--" is the parents, "<-- <->" adds the siblings."""
    return neighbours(EDGE_TYPES, tuple(tuple(group.split()) for group in groups))


def arcs_to(structure: Structure, group: str) -> Array:
    """Return a row (v, w) for each such neighbour w of each v, in ascending order."""
    (reading,) = wanted(group).readings(structure)
    return distinct(structure.size, arcs(structure, reading))


def distinct(size: int, pairs: Array) -> Array:
    """Return the rows in ascending order, without repeats."""
    return np.column_stack(sorted_pairs(size, pairs)).astype(np.int32, copy=False)


def structure_with(size: int, edges: Mapping[str, Array]) -> Structure:
    """Return the graph with these (m, 2) arrays of edges between the nodes below `size`."""
    return structure_of(Graph(edges, size))


def unlabelled(size: int, edges: Mapping[str, Array]) -> Graph:
    """As `structure_with`, with each node's index for its label."""
    return Graph(edges, size)


def reached(g: Graph, sources: Array, search: Callable[[NodeSets], NodeSets]) -> Array:
    """Return a row (v, w) for each node w that `search` finds from each source v alone."""
    sources = sorted_distinct(sources.astype(np.intp))
    width = lanes_per_block(g)
    rows = [np.empty((0, 2), np.int32)]
    for low in range(0, len(sources), width):
        block = sources[low : low + width]
        lanes, found = memberships(search(singletons(g, block)))
        rows.append(np.column_stack((block[lanes], found)).astype(np.int32))
    return np.concatenate(rows)


def label_sets(labels: Labels, sets: NodeSets, chosen: Array) -> Iterator[set[Any]]:
    """Yield the sets in the `chosen` lanes; unpacking lane by lane would cost O(p) for each."""
    lanes, nodes = memberships(sets)
    members = list(map(labels.nodes.__getitem__, nodes[lanes.argsort()].tolist()))
    start = [0, *np.bincount(lanes, minlength=len(sets)).cumsum().tolist()]
    return (set(members[start[lane] : start[lane + 1]]) for lane in chosen.tolist())
