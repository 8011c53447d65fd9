"""Every small graph of a kind, with few edges first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from ciflyc_runtime import Graph

from ._arguments import checked_count
from ._edges import Edges, renumbered
from ._families import Family, Kind, Slot, family_of


def all_graphs(kind: Kind, nodes: int) -> Iterator[Graph]:
    """Yield each graph of this `kind` on the nodes 0 to `nodes` - 1, with few edges first.

    `kind` is "DAG", "ADMG", "CPDAG", "MPDAG", "MAG" or "PAG". Or it is a list of edge types, for
    all graphs of those edges, cycles included. Two nodes may then be joined by several edges, as
    they may be by `-->` and `<->` in an ADMG.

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


def shapes(family: Family, nodes: int) -> Iterator[Edges]:
    """Yield every graph in just one numbering of its nodes."""
    ascending = [
        tuple(edge for edge in slot if family.is_ascending([edge])) for slot in family.slots(nodes)
    ]
    seen: set[Edges] = set()
    for slots in _subsets(ascending):
        for edges in map(Edges, product(*slots)):
            if edges in seen or not family.contains(nodes, edges):
                continue
            if (identity := family.identity(nodes, edges)) not in seen:
                yield edges
                copies = (renumbered(identity, numbers) for numbers in permutations(range(nodes)))
                seen.update(filter(family.is_ascending, copies))


def _subsets(slots: Sequence[Slot]) -> Iterator[tuple[Slot, ...]]:
    for count in range(len(slots) + 1):
        yield from combinations(slots, count)
