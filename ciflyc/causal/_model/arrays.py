"""A graph's edges, and the results of batches, as numpy arrays of node indices."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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
from ciflyc_runtime.internal.structures import Labels, Structure

from .blocks import blocks, lanes_per_block
from .edges import Arcs, wanted


def as_array(pairs: Arcs) -> Array:
    return np.asarray(pairs, np.int32).reshape(-1, 2)


def arcs_to(structure: Structure, group: str) -> Array:
    """Return a row (v, w) for each such neighbour w of each v, in ascending order."""
    (directions,) = wanted(group).directions(structure)
    return distinct(structure.size, arcs(structure, directions))


def distinct(size: int, pairs: Array) -> Array:
    """Return the rows in ascending order, without repeats."""
    return np.column_stack(sorted_pairs(size, pairs)).astype(np.int32, copy=False)


def reached(g: Graph, sources: Array, search: Callable[[NodeSets], NodeSets]) -> Array:
    """Return a row (v, w) for each node w that `search` finds from each source v alone."""
    rows = [as_array([])]
    for block in blocks(sorted_distinct(sources.astype(np.intp)), lanes_per_block(g)):
        lanes, found = memberships(search(singletons(g, block)))
        rows.append(np.column_stack((block[lanes], found)).astype(np.int32))
    return np.concatenate(rows)


def label_sets(labels: Labels, sets: NodeSets, chosen: Array) -> Iterator[set[Any]]:
    """Yield the sets in the `chosen` lanes; unpacking lane by lane would cost O(p) for each."""
    lanes, nodes = memberships(sets, chosen)
    members = list(map(labels.nodes.__getitem__, nodes[lanes.argsort()].tolist()))
    start = [0, *np.bincount(lanes, minlength=len(sets)).cumsum().tolist()]
    return (set(members[start[lane] : start[lane + 1]]) for lane in chosen.tolist())
