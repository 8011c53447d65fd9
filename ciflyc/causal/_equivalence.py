"""Markov equivalence: from a CPDAG to one of its DAGs, and from a DAG to its compelled edges."""

from __future__ import annotations

import numpy as np

from ciflyc_runtime._adjacency import Adjacency
from ciflyc_runtime._engine import kernel
from ciflyc_runtime._indices import Array
from ciflyc_runtime._ordering import topological_order


def orient(undirected: Adjacency) -> Array:
    """Direct each edge once, with no cycle and, if the graph is chordal, with no v-structure."""
    size, entries = len(undirected.start) - 1, len(undirected.heads) + 1
    rank, weight, top = (np.zeros(size + 1, np.int32) for _ in range(3))
    node, below = (np.zeros(entries, np.int32) for _ in range(2))
    _maximum_cardinality_search(undirected.start, undirected.heads, rank, weight, top, node, below)
    tails, heads = undirected.tails(), undirected.heads
    forwards = rank[tails] < rank[heads]
    return np.column_stack((tails[forwards], heads[forwards]))


def compelled_edges(size: int, arcs: Array) -> Array | None:
    """Return whether each row of `arcs` points that way in every equivalent DAG.

    Returns None if the arcs have a cycle. This is Chickering's (1995) labelling.
    """
    parents = Adjacency(size, [arcs[:, ::-1]])
    order = topological_order(parents)[::-1].copy()
    if len(order) < size:
        return None
    rank = np.empty(size, np.int32)
    rank[order] = np.arange(size, dtype=np.int32)
    compelled = np.ones(len(parents.heads), np.int32)
    slot = np.full(size, -1, np.int32)
    _label(parents.start, parents.heads, order, rank, slot, compelled)
    free = compelled == 0
    if not free.any():
        return np.ones(len(arcs), np.bool_)
    # Rows of an adjacency are sorted, so these keys are too.
    reversible = parents.tails()[free].astype(np.int64) * size + parents.heads[free]
    keys = arcs[:, 1].astype(np.int64) * size + arcs[:, 0]
    result: Array = reversible.take(reversible.searchsorted(keys), mode="clip") != keys
    return result


@kernel
def _maximum_cardinality_search(
    start: Array, heads: Array, rank: Array, weight: Array, top: Array, node: Array, below: Array
) -> int:
    """Rank nodes from 1, always taking one with the most ranked neighbours (its weight).

    Each weight has a stack of entries, linked by `below` from `top`; entry 0 ends a stack. A node
    is pushed again when its weight rises, and its old entries are skipped.
    """
    ranked = entries = 0
    for first in range(len(start) - 1):
        if rank[first] or start[first] == start[first + 1]:
            continue
        v, heaviest = first, 0
        while True:
            if not rank[v]:
                ranked += 1
                rank[v] = ranked
                for w in heads[start[v] : start[v + 1]]:
                    if not rank[w]:
                        weight[w] += 1
                        entries += 1
                        node[entries], below[entries] = w, top[weight[w]]
                        top[weight[w]] = entries
                heaviest += 1
            while heaviest and not top[heaviest]:
                heaviest -= 1
            if not heaviest:
                break
            v = node[top[heaviest]]
            top[heaviest] = below[top[heaviest]]
    return ranked


@kernel
def _label(
    start: Array, parents: Array, order: Array, rank: Array, slot: Array, compelled: Array
) -> int:
    """Clear `compelled`, which runs beside `parents`, for each reversible edge."""
    for y in order:
        low, high = start[y], start[y + 1]
        if low == high:
            continue
        x = parents[low]
        for w in parents[low:high]:
            if rank[w] > rank[x]:
                x = w
        # Of the edges into y, some are reversible only if y's other parents are all parents of
        # its last parent x, and x's compelled parents are all parents of y.
        if high - low - 1 > start[x + 1] - start[x]:
            continue
        for i in range(low, high):
            slot[parents[i]] = i
        shared = 0
        for i in range(start[x], start[x + 1]):
            if low <= slot[parents[i]] < high:
                shared += 1
            elif compelled[i]:
                shared = -1
                break
        if shared == high - low - 1:
            for i in range(low, high):
                compelled[i] = 0
            for i in range(start[x], start[x + 1]):
                if compelled[i]:
                    compelled[slot[parents[i]]] = 1
    return 0
