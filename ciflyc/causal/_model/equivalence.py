"""Markov equivalence: from a CPDAG to one of its DAGs, and from a DAG to its compelled edges.

No table can express these, since they count neighbours. They are loops that run on either engine.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import gt, lt
from typing import NamedTuple

from ciflyc_runtime.internal.searches import Loop, Rows
from ciflyc_runtime.internal.structures import Structure

from .arcs import arcs_of, where
from .edges import Arcs, structure_with, wanted

# What `_components` returns, since compiled code returns only an integer.
_IS_NO_CPDAG = 0
_IS_CPDAG = 1
_MANY_EDGES = 10_000

_NEIGHBOURS = wanted("<--", "---", "<-- ---", "--> ---")
_UNDIRECTED = wanted("---")


def chain_components(structure: Structure) -> Sequence[int]:
    """Orient a partially directed graph, and find the CPDAG of that DAG. O(p + m).

    Return, for each node, the first node of its component in that CPDAG. An edge is reversible if
    and only if it lies within a component.
    """
    _, root = _COMPONENTS.run(structure, _NEIGHBOURS, _length(structure))
    return root


def is_cpdag(structure: Structure) -> bool:
    """Return whether the graph is the CPDAG that `chain_components` finds."""
    verdict, _ = _COMPONENTS.run(structure, _NEIGHBOURS, _length(structure))
    return verdict == _IS_CPDAG


def orient(structure: Structure) -> Arcs:
    """Direct each undirected edge, with no cycle and, if they are chordal, with no v-structure."""
    # From sorted edges, every engine lists a node's neighbours in the same order.
    arcs = arcs_of(structure, "---")
    tidy = structure_with(structure.size, {"---": where(arcs, gt)})
    _, rank = _RANKS.run(tidy, _UNDIRECTED, _length(tidy))
    return where(arcs, lt, key=rank)


def _length(structure: Structure) -> int:
    """The search pushes at most one entry for each undirected edge."""
    entries = structure.edge_count if "---" in structure.types else 0
    if entries > _MANY_EDGES:  # With fewer, counting those edges costs more than the spare room.
        entries = len(structure.ends("---")) // 2
    return 2 + max(structure.size, entries)


class _RankArrays(NamedTuple):
    rank: list[int]
    earlier: list[int]  # the number of a node's edges to those that are ranked before it
    weight: list[int]  # the same, but without repeated edges
    raised_by: list[int]  # the rank of the node that last raised a node's weight
    top: list[int]  # for each weight, the top entry of its stack
    node: list[int]  # for each entry
    below: list[int]  # for each entry, the next one of its stack; entry 0 ends a stack


class _ComponentArrays(NamedTuple):
    root: list[int]
    order: list[int]
    is_done: list[int]
    above_x: list[int]  # the last x of which a node is a parent, by its place in the order
    above_y: list[int]  # the same for y
    # The rest are as in `_RankArrays`.
    rank: list[int]
    earlier: list[int]
    weight: list[int]
    raised_by: list[int]
    top: list[int]
    node: list[int]
    below: list[int]


def _maximum_cardinality_search(
    size: int, undirected: Rows, arrays: _RankArrays | _ComponentArrays
) -> None:
    """Rank nodes from 1, always taking one with the most ranked neighbours (its weight).

    Each weight has a stack of entries. A node is pushed again when its weight rises, and its old
    entries are skipped.
    """
    rank = arrays.rank
    weight = arrays.weight
    top = arrays.top
    ranked = entries = 0
    for first in range(size):
        if rank[first] or not len(undirected[first]):
            continue
        v = first
        heaviest = 0
        while True:
            if not rank[v]:
                ranked += 1
                rank[v] = ranked
                for w in undirected[v]:
                    if not rank[w] or w == v:
                        arrays.earlier[w] += 1
                    if not rank[w] and arrays.raised_by[w] != ranked:
                        arrays.raised_by[w] = ranked
                        weight[w] += 1
                        entries += 1
                        arrays.node[entries] = w
                        arrays.below[entries] = top[weight[w]]
                        top[weight[w]] = entries
                heaviest += 1
            while heaviest and not top[heaviest]:
                heaviest -= 1
            if not heaviest:
                break
            v = arrays.node[top[heaviest]]
            top[heaviest] = arrays.below[top[heaviest]]


def _ranks(size: int, edges: Sequence[Rows], arrays: _RankArrays) -> int:
    _maximum_cardinality_search(size, edges[0], arrays)
    return 0


def _components(size: int, edges: Sequence[Rows], arrays: _ComponentArrays) -> int:
    """This is Chickering's (1995) labelling, for nodes in place of edges, in one topological pass.

    Let x be the last parent of y. Then y joins the component of x if its other parents are parents
    of x, and the compelled parents of x are parents of y. Otherwise y begins a component.
    """
    parents, undirected, before, after = edges
    _maximum_cardinality_search(size, undirected, arrays)
    root = arrays.root
    order = arrays.order
    waiting = arrays.earlier  # From here on, it counts the parents that are not done.
    above_x = arrays.above_x
    above_y = arrays.above_y
    is_done = arrays.is_done
    placed = 0
    for v in range(size):
        root[v] = v
        waiting[v] += len(parents[v])
        if not waiting[v]:
            order[placed] = v
            placed += 1
    # An undirected neighbour counts as a parent if it is done, and otherwise as a child.
    for done in range(1, size + 1):
        if done > placed:
            return _IS_NO_CPDAG  # The orientation has a cycle.
        x = order[done - 1]
        is_done[x] = 1
        for y in after[x]:
            waiting[y] -= 1
            if waiting[y]:
                continue
            order[placed] = y
            placed += 1
            if above_x[x] != done:  # Only now, since most nodes are the last parent of none.
                above_x[x] = done
                for w in before[x]:
                    above_x[w] = done
            for w in before[y]:
                if above_x[w] != done and is_done[w]:
                    break
                above_y[w] = placed
            else:
                for w in parents[root[x]]:
                    if above_y[w] != placed:
                        break
                else:
                    root[y] = root[x]
    for v in range(size):
        if root[v] != v or arrays.rank[v]:
            for w in parents[v]:
                if root[w] == root[v]:
                    return _IS_NO_CPDAG
            for w in undirected[v]:
                if root[w] != root[v]:
                    return _IS_NO_CPDAG
    return _IS_CPDAG


_COMPONENTS = Loop(_components, groups=4, arrays=_ComponentArrays)
_RANKS = Loop(_ranks, groups=1, arrays=_RankArrays)
