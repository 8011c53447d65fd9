"""Orders of the nodes in which a sweep carries a search as far as it can in one pass."""

from __future__ import annotations

import numpy as np

from ._adjacency import Adjacency
from ._engine import kernel
from ._indices import Array


def topological_order(children: Adjacency) -> Array:
    """Return the nodes with parents first, leaving out those on or below a cycle."""
    size = len(children.start) - 1
    order = np.empty(size, np.int32)
    waiting = np.bincount(children.heads, minlength=size).astype(np.int32)
    return order[: _kahn(children.start, children.heads, waiting, order)]


def components(neighbours: Adjacency) -> tuple[Array, Array]:
    """Return the nodes in breadth-first order, and for each node the first of its component."""
    size = len(neighbours.start) - 1
    order = np.empty(size, np.int32)
    root = np.full(size, -1, np.int32)
    _breadth_first(neighbours.start, neighbours.heads, root, order)
    return order, root


def sweep_order(directed: Adjacency, undirected: Adjacency) -> Array:
    """Return every node at least once, with edges pointing forwards wherever cycles allow.

    An undirected component is listed inwards to its root and then out again, which in a tree
    contains every path. Any order gives the right answer; a good one gives it in few sweeps.
    """
    size = len(directed.start) - 1
    if len(undirected.heads):
        outwards, root = components(undirected)
        between = np.column_stack((root[directed.tails()], root[directed.heads]))
        roots = topological_order(Adjacency(size, [between], tidy=False))
        if len(roots) == size:
            rank = np.empty(size, np.int32)
            rank[roots] = np.arange(size)
            inwards = outwards[root[outwards] != outwards][::-1]
            twice = np.concatenate((inwards, outwards))
            by_component: Array = twice[rank[root[twice]].argsort(kind="stable")]
            return by_component
    order = topological_order(directed)
    if len(order) == size:
        return order
    placed = np.zeros(size, np.bool_)
    placed[order] = True
    rest = components(directed)[0]
    return np.concatenate((order, rest[~placed[rest]]))


@kernel
def _kahn(start: Array, heads: Array, waiting: Array, order: Array) -> int:
    placed = 0
    for v in range(len(order)):
        if waiting[v] == 0:
            order[placed] = v
            placed += 1
    done = 0
    while done < placed:
        v = order[done]
        done += 1
        for w in heads[start[v] : start[v + 1]]:
            left = waiting[w] - 1
            waiting[w] = left
            if left == 0:
                order[placed] = w
                placed += 1
    return placed


@kernel
def _breadth_first(start: Array, heads: Array, root: Array, order: Array) -> int:
    done = placed = 0
    for first in range(len(order)):
        if root[first] >= 0:
            continue
        root[first] = order[placed] = first
        placed += 1
        while done < placed:
            v = order[done]
            done += 1
            for w in heads[start[v] : start[v + 1]]:
                if root[w] < 0:
                    root[w] = first
                    order[placed] = w
                    placed += 1
    return placed
