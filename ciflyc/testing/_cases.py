"""The inputs that a search may try: all of a size, a random one, or those simpler than another."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ._edges import EVERY_NUMBERING, Edges, edges_of, renumbered
from ._enumeration import numbered, shapes
from ._families import Family
from ._own_families import NoGraphFound

SIZES = ("one", "many", "nonempty")

Sets: TypeAlias = dict[str, frozenset[int]]


@dataclass(frozen=True)
class Case:
    nodes: int
    edges: Edges
    sets: Sets


@dataclass(frozen=True)
class Space:
    """The cases that the user allows."""

    family: Family
    sizes: Mapping[str, str]  # for each set, one of SIZES
    rivals: Mapping[str, frozenset[str]]  # for each set, those that share no node with it

    def graphs(self, nodes: int, rng: np.random.Generator) -> Iterator[Edges]:
        if nodes <= EVERY_NUMBERING:
            return numbered(self.family, nodes)
        return shapes(self.family, nodes, rng)

    def choices(self, nodes: int) -> Iterator[Sets]:
        """Yield every choice of the sets."""
        # Sets that need a node choose first, or the others could try at length and leave none.
        names = sorted(self.sizes, key=lambda name: self.sizes[name] == "many")
        pending: list[Sets] = [{}]
        while pending:
            chosen = pending.pop()
            if len(chosen) == len(names):
                yield chosen
                continue
            name = names[len(chosen)]
            free = self._free(name, nodes, chosen)
            options = (c for n in self._counts(name, len(free)) for c in combinations(free, n))
            pending += reversed([chosen | {name: frozenset(members)} for members in options])

    def random_case(self, nodes: int, rng: np.random.Generator) -> Case | None:
        """Return a random case, or None if no graph was found or a set was left without a node."""
        sets = dict.fromkeys(self.sizes, frozenset[int]())
        for name in self.sizes:
            if self.sizes[name] != "many":
                if not (free := self._free(name, nodes, sets)):
                    return None
                sets[name] = frozenset([free[rng.integers(len(free))]])
        for name in self.sizes:
            if self.sizes[name] != "one":
                share = rng.random() ** 2  # mostly small sets, since large ones block every walk
                sets[name] |= {v for v in self._free(name, nodes, sets) if rng.random() < share}
        try:
            return Case(nodes, edges_of(self.family.draw(nodes, rng.uniform(1, 4), rng)), sets)
        except NoGraphFound:
            return None

    def simpler(self, case: Case) -> Iterator[Case]:
        """Yield the allowed cases with one node, edge or member of a set fewer."""
        return filter(self._allows, _simpler(case))

    def _allows(self, case: Case) -> bool:
        return self.family.contains(case.nodes, case.edges) and all(
            len(members) in self._counts(name, case.nodes)
            and members.issubset(self._free(name, case.nodes, case.sets))
            for name, members in case.sets.items()
        )

    def _free(self, name: str, nodes: int, chosen: Sets) -> list[int]:
        taken = frozenset[int]().union(*(chosen.get(rival, ()) for rival in self.rivals[name]))
        return [v for v in range(nodes) if v not in taken]

    def _counts(self, name: str, most: int) -> range:
        size = self.sizes[name]
        return range(0 if size == "many" else 1, 2 if size == "one" else most + 1)


def _simpler(case: Case) -> Iterator[Case]:
    if case.nodes > 1:
        yield from (_without(case, v) for v in range(case.nodes))
    yield from (replace(case, edges=case.edges - {edge}) for edge in sorted(case.edges))
    for name, members in case.sets.items():
        yield from (replace(case, sets=case.sets | {name: members - {v}}) for v in sorted(members))
    # Joining the two ends of an edge shortens a path, where removing a node would cut it.
    for a, _, b in sorted(edge for edge in case.edges if edge[0] != edge[2]):
        others = [edge for edge in case.edges if {edge[0], edge[2]} != {a, b}]
        for lost, kept in ((a, b), (b, a)):
            numbers = [kept if v == lost else v for v in range(case.nodes)]
            yield _without(replace(case, edges=renumbered(others, numbers)), lost)


def _without(case: Case, node: int) -> Case:
    numbers = {v: v - (v > node) for v in range(case.nodes) if v != node}
    edges = ((a, sign, b) for a, sign, b in case.edges if node not in (a, b))
    sets = {name: frozenset(numbers[v] for v in s - {node}) for name, s in case.sets.items()}
    return Case(case.nodes - 1, renumbered(edges, numbers), sets)
