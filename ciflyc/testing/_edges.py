"""A graph as a set of edges, which is easy to renumber and to shrink."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arguments import DeclaredKind

Edge: TypeAlias = tuple[int, str, int]  # an unordered one has the smaller node first
Edges: TypeAlias = frozenset[Edge]

EVERY_NUMBERING = (
    3  # Past this many nodes, the numberings of each graph would take nearly all time.
)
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


def grown(offered: Iterable[Edge], allows: Callable[[Edges], bool]) -> Edges | None:
    """Add the edges in turn. Once the graph is allowed, keep only those that leave it so.

    Few large graphs meet a condition by chance, and those that do have few edges. The result is
    None if the graph was never allowed.
    """
    edges = Edges()
    is_allowed = allows(edges)
    for edge in offered:
        larger = edges | {edge}
        if allows(larger):
            edges = larger
            is_allowed = True
        elif not is_allowed:
            edges = larger
    return edges if is_allowed else None


def shuffled(edges: Edges, rng: np.random.Generator) -> list[Edge]:
    listed = sorted(edges)
    return [listed[index] for index in rng.permutation(len(listed))]


def as_code(graph: Graph) -> str:
    edges = {sign: graph.edges(sign) for sign in graph.edge_types}
    kind = f", kind={graph.kind!r}" if graph.kind else ""
    return f"g = Graph({edges}, nodes={len(graph.nodes)}{kind})"
