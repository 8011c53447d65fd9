"""A graph as a set of edges, which is easy to renumber and to shrink."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arguments import DeclaredKind

Edge: TypeAlias = tuple[int, str, int]  # an unordered one has the smaller node first
Edges: TypeAlias = frozenset[Edge]

UNORDERED = frozenset({"<->", "---", "o-o"})


def as_graph(nodes: int, edges: Edges, kind: DeclaredKind | None = None) -> Graph:
    by_type = defaultdict(list)
    for a, sign, b in sorted(edges):
        by_type[sign].append((a, b))
    return Graph(dict(sorted(by_type.items())), nodes, kind=kind)


def edges_of(graph: Graph) -> Edges:
    edges = ((a, sign, b) for sign in graph.edge_types for a, b in graph.edges(sign))
    return renumbered(edges, graph.nodes)


def renumbered(edges: Iterable[Edge], numbers: Sequence[int] | Mapping[int, int]) -> Edges:
    moved = ((numbers[a], sign, numbers[b]) for a, sign, b in edges)
    return Edges(
        (b, sign, a) if b < a and sign in UNORDERED else (a, sign, b) for a, sign, b in moved
    )


def is_acyclic(edges: Edges) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for a, sign, b in edges:
        if sign == "-->":
            sorter.add(b, a)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def is_simple(edges: Edges) -> bool:
    """Return whether each pair of nodes has at most one edge."""
    return len({frozenset((a, b)) for a, _, b in edges}) == len(edges)
