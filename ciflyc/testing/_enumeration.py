"""Every small graph of a kind, with few edges first.

Here a graph is a set of edges, which is easy to renumber and to shrink. A CPDAG is held as one of
its DAGs, since a DAG with an edge removed is still a DAG.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, permutations, product
from typing import TypeAlias

from ciflyc_runtime import Graph

from ..causal import cpdag
from ._arguments import KINDS, check_choice, checked_count

Edge: TypeAlias = tuple[int, str, int]  # an unordered one has the smaller node first
Edges: TypeAlias = frozenset[Edge]


def all_graphs(kind: str, nodes: int) -> Iterator[Graph]:
    """Yield each "DAG", "ADMG" or "CPDAG" on the nodes 0 to `nodes` - 1, with few edges first.

    In an ADMG two nodes may have both a directed and a bidirected edge.

    >>> [sum(1 for _ in all_graphs(kind, 3)) for kind in ("DAG", "ADMG", "CPDAG")]
    [25, 200, 11]
    """
    check_choice("kind", kind, KINDS)
    nodes = checked_count("nodes", nodes)
    return (build(kind, nodes, edges) for edges in numbered(kind, nodes))


def numbered(kind: str, nodes: int) -> Iterator[Edges]:
    """Yield every graph, in every numbering of its nodes."""
    for ascending in _ascending(kind, nodes):
        ways = [
            [(a, sign, b), (b, sign, a)] if sign == "-->" else [(a, sign, b)]
            for a, sign, b in ascending
        ]
        # Equivalent DAGs have the same skeleton, so their repeats all turn up in this one round.
        seen = set()
        for edges in filter(is_acyclic, map(Edges, product(*ways))):
            if (identity := _identity(kind, edges)) not in seen:
                seen.add(identity)
                yield edges


def shapes(kind: str, nodes: int) -> Iterator[Edges]:
    """Yield every graph in just one numbering of its nodes."""
    seen: set[Edges] = set()
    for edges in map(Edges, _ascending(kind, nodes)):
        if (identity := _identity(kind, edges)) not in seen:
            yield edges
            copies = (renumbered(identity, numbers) for numbers in permutations(range(nodes)))
            seen.update(copy for copy in copies if all(a < b for a, _, b in copy))


def build(kind: str, nodes: int, edges: Edges) -> Graph:
    by_type = defaultdict(list)
    for a, sign, b in sorted(edges):
        by_type[sign].append((a, b))
    graph = Graph(dict(sorted(by_type.items())), nodes)
    return cpdag(graph) if kind == "CPDAG" else graph


def renumbered(edges: Iterable[Edge], numbers: Sequence[int] | Mapping[int, int]) -> Edges:
    moved = ((numbers[a], sign, numbers[b]) for a, sign, b in edges)
    return Edges((a, sign, b) if sign == "-->" or a < b else (b, sign, a) for a, sign, b in moved)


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


def _ascending(kind: str, nodes: int) -> Iterator[tuple[Edge, ...]]:
    """Yield the graphs in which each edge leads to a larger node. Any graph can be numbered so."""
    signs = ("-->", "<->") if kind == "ADMG" else ("-->",)
    possible = [(a, sign, b) for sign in signs for a, b in combinations(range(nodes), 2)]
    for count in range(len(possible) + 1):
        yield from combinations(possible, count)


def _identity(kind: str, edges: Edges) -> Edges:
    """For a CPDAG, keep what all of its DAGs share: the skeleton and the v-structures."""
    if kind != "CPDAG":
        return edges
    skeleton = Edges((min(a, b), "---", max(a, b)) for a, _, b in edges)
    return skeleton | {
        (a, "-->", c)
        for (a, _, c), (b, _, d) in permutations(edges, 2)
        if c == d and (min(a, b), "---", max(a, b)) not in skeleton
    }
