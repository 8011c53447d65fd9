"""Every small graph of a kind, with few edges first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations, product
from operator import or_

import numpy as np

from ciflyc_runtime import Graph

from ._arguments import checked_count
from ._edges import Edge, Edges, renumbered
from ._families import Family, Slot
from ._kinds import Kind, family_of
from ._own_families import AllGraphs


def all_graphs(kind: Kind, nodes: int) -> Iterator[Graph]:
    """Yield each graph of this `kind` on the nodes 0 to `nodes` - 1, with few edges first.

    `kind` is "DAG", "ADMG", "CPDAG", "MPDAG", "MAG" or "PAG". Or it is a list of edge types, for
    all graphs of those edges, cycles included. Two nodes may then be joined by several edges, as
    they may be by `-->` and `<->` in an ADMG. Or it is a `GraphClass`.

    >>> [sum(1 for _ in all_graphs(kind, 3)) for kind in ("DAG", "ADMG", "PAG", ["-->"])]
    [25, 200, 11, 64]
    """
    family = family_of(kind)
    nodes = checked_count("nodes", nodes)
    return (family.build(nodes, edges) for edges in numbered(family, nodes))


def numbered(family: Family, nodes: int) -> Iterator[Edges]:
    """Yield every graph, in every numbering of its nodes."""
    for slots in _subsets(family.slots(nodes)):
        # Equivalent graphs have the same skeleton, so their repeats all turn up in this one round.
        seen = set()
        for edges in map(Edges, product(*slots)):
            if not family.contains(nodes, edges):
                continue
            if (identity := family.identity(nodes, edges)) not in seen:
                seen.add(identity)
                yield edges


def shapes(family: Family, nodes: int, rng: np.random.Generator) -> Iterator[Edges]:
    """Yield every graph in one numbering of its nodes.

    The numbering is random, so that a function cannot pass by taking it to be a causal order.
    """

    def shuffle(edges: Edges) -> Edges:
        return renumbered(edges, rng.permutation(nodes).tolist())

    if isinstance(family, AllGraphs):
        graphs = map(shuffle, _all_shapes([edge for (edge,) in family.slots(nodes)], nodes))
        return (edges for edges in graphs if family.contains(nodes, edges))
    return map(shuffle, _acyclic_shapes(family, nodes))


def _acyclic_shapes(family: Family, nodes: int) -> Iterator[Edges]:
    """Yield each graph of a family without cycles, numbered so that its arrows ascend."""
    ascending = [tuple(e for e in slot if _is_ascending([e])) for slot in family.slots(nodes)]
    seen: set[Edges] = set()
    for slots in _subsets(ascending):
        for edges in map(Edges, product(*slots)):
            if edges in seen or not family.contains(nodes, edges):
                continue
            if (identity := family.identity(nodes, edges)) not in seen:
                yield edges
                copies = (renumbered(identity, numbers) for numbers in permutations(range(nodes)))
                seen.update(filter(_is_ascending, copies))


def _is_ascending(edges: Iterable[Edge]) -> bool:
    return all(a < b for a, sign, b in edges if sign == "-->")


def _all_shapes(possible: Sequence[Edge], nodes: int) -> Iterator[Edges]:
    """Yield each graph of these edges once, by orderly generation.

    Each edge has a bit, and a graph is listed in the numbering in which its bits make the largest
    number. Without its lowest bit, such a graph is again one that is listed. So it is enough to add
    lower bits to the listed graphs, and the other numberings are never built.
    """
    bits = {edge: 1 << index for index, edge in enumerate(reversed(possible))}
    numberings = list(permutations(range(nodes)))  # The first one changes nothing.
    images = [[bits[e] for n in numberings for e in renumbered([edge], n)] for edge in possible]
    level: list[tuple[int, ...]] = [()]  # Each graph holds ascending positions in `possible`.
    yield Edges()
    while level:
        smaller, level = level, []
        for graph in smaller:
            codes = [0] * len(numberings)
            for index in graph:
                codes = list(map(or_, codes, images[index]))
            for index in range(graph[-1] + 1 if graph else 0, len(possible)):
                if max(map(or_, codes, images[index])) == codes[0] | images[index][0]:
                    level.append((*graph, index))
                    yield Edges(possible[position] for position in level[-1])


def _subsets(slots: Sequence[Slot]) -> Iterator[tuple[Slot, ...]]:
    for count in range(len(slots) + 1):
        yield from combinations(slots, count)
