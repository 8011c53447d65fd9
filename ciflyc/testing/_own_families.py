"""The families that users define: all graphs of some edge types, or those that they accept."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import factorial

import numpy as np

from ciflyc_runtime import Graph

from ._calls import Caller
from ._edges import (
    EVERY_NUMBERING,
    UNORDERED,
    Edges,
    as_code,
    as_graph,
    edges_of,
    grown,
    shuffled,
)
from ._erdos_renyi import random_pairs
from ._families import Family, Slot, slots_of


class NoGraphFound(ValueError):
    """No random graph was of the user's class."""


class AllGraphs(Family):
    """Every graph of some edge types, with cycles. Each slot holds one edge."""

    _MOST_GRAPHS = 2**15

    def __init__(self, types: Sequence[str], loops: bool) -> None:
        self._types = types
        self._loops = loops
        self.name = f"graph with {', '.join(types)} edges{' and loops' * loops}"
        sizes = range(1, Family.most_nodes + 1)
        self.most_nodes = max((p for p in sizes if self._work(p) <= self._MOST_GRAPHS), default=0)

    def _work(self, nodes: int) -> int:
        """Return about how many graphs of this size must be looked at."""
        return 1 << len(self.slots(nodes))

    def slots(self, nodes: int) -> list[Slot]:
        slots = [slot for sign in self._types for slot in slots_of(sign, nodes)]
        if self._loops:
            slots += [((v, sign, v),) for sign in self._types for v in range(nodes)]
        return slots

    def contains(self, nodes: int, edges: Edges) -> bool:
        return True

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        share = degree / len(self._types)
        edges = {}
        for sign in self._types:
            if sign in UNORDERED:
                edges[sign] = random_pairs(rng, nodes, share)
            else:  # Each direction is drawn on its own, so a pair may have both.
                up, down = (np.sort(random_pairs(rng, nodes, share / 2)) for _ in range(2))
                edges[sign] = rng.permutation(np.concatenate((up, down[:, ::-1])))
            if self._loops:
                # Some classes want a loop at every node, and some want none of a type.
                chance = rng.choice([0, rng.random(), 1])
                looped = np.flatnonzero(rng.random(nodes) < chance)
                edges[sign] = np.concatenate((edges[sign], np.column_stack((looped, looped))))
        return Graph(edges, nodes)


class AcceptedGraphs(AllGraphs):
    """The graphs of some edge types that the user's function accepts."""

    _MOST_DRAWS = 30

    def __init__(
        self, types: Sequence[str], loops: bool, accepts: Callable[[Graph], object]
    ) -> None:
        super().__init__(types, loops)
        self.name = f"accepted {self.name}"
        self._accepts = Caller(accepts, "function `accepts`")

    def _work(self, nodes: int) -> int:
        # Few of these graphs become cases, so it pays to go as far as listing their shapes allows.
        return super()._work(nodes) // (factorial(nodes) if nodes > EVERY_NUMBERING else 1)

    def contains(self, nodes: int, edges: Edges) -> bool:
        graph = as_graph(nodes, edges)
        try:
            return bool(self._accepts(graph, dict))
        except Exception as error:
            raise ValueError(f"accepts(g) failed with {error!r}, where {as_code(graph)}") from error

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        for _ in range(self._MOST_DRAWS):
            drawn = edges_of(super().draw(nodes, degree, rng))
            if self.contains(nodes, drawn):
                return as_graph(nodes, drawn)
            # Loops come first, since a class that needs them accepts nothing until they are there.
            offered = sorted(shuffled(drawn, rng), key=lambda edge: edge[0] != edge[2])
            if (edges := grown(offered, partial(self.contains, nodes))) is not None:
                return as_graph(nodes, edges)
        raise NoGraphFound(
            f"`accepts` held for no graph of {nodes} nodes in {self._MOST_DRAWS} random tries; "
            "the class may need another size or degree"
        )
