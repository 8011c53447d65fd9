"""A graph's edges as index arrays, and what searches derive from them once."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._adjacency import Adjacency, SlicedRows
from ._errors import GraphError, listing, near_match
from ._indices import Array
from ._ordering import sweep_order

# A table's EDGES line: one name for an unordered edge type, two for an ordered one.
EdgeTypes: TypeAlias = Sequence[Sequence[str]]
# Stored edge types to follow, each forwards (1) or backwards (-1).
Reading: TypeAlias = frozenset[tuple[str, int]]

# Below this many nodes and edges no frontier is wide enough for numpy to pay.
SMALL = 16_384


class Structure:
    """The unlabelled graph. Threads may race to fill a cache; any of their values will do."""

    def __init__(self, size: int, edges: dict[str, Array]) -> None:
        self.size = size
        self.edges = edges
        self.edge_count = sum(map(len, edges.values()))
        self.views: dict[str, View] = {}
        self.workspaces: list[Any] = []  # idle scratch memory of the jit engine
        self._adjacencies: dict[Reading, Adjacency] = {}
        self._orders: dict[Reading, Array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Structure, (self.size, self.edges)

    def reading(self, declared: EdgeTypes, neighbours: Collection[str]) -> Reading:
        """Return how to reach the given types of neighbour, as `declared` defines them."""
        ways = []
        for names in declared:
            for name, opposite in ((names[0], names[-1]), (names[-1], names[0])):
                if name in neighbours:
                    ways += [(name, 1), (opposite, -1)]
        return frozenset([way for way in ways if way[0] in self.edges])

    def adjacency(self, reading: Reading, *, tidy: bool = True) -> Adjacency:
        known = self._adjacencies.get(reading)
        if known is None or (tidy and not known.tidy):
            arcs = [self.edges[kind][:, ::direction] for kind, direction in sorted(reading)]
            known = self._adjacencies[reading] = Adjacency(self.size, arcs, tidy=tidy)
        return known

    def order(self, reading: Reading) -> Array:
        """Return a sequence of all nodes that walks along `reading` tend to follow."""
        if reading not in self._orders:
            mirrored = frozenset((kind, -direction) for kind, direction in reading)
            if mirrored in self._orders:
                order = self._orders[mirrored][::-1].copy()
            elif reading:
                one_way = self.adjacency(reading - mirrored, tidy=False)
                order = sweep_order(one_way, self.adjacency(reading & mirrored, tidy=False))
            else:
                order = np.arange(self.size, dtype=np.int32)
            self._orders.setdefault(reading, order)
        return self._orders[reading]


class View:
    """A structure as one table reads it: an adjacency for each group of neighbour types."""

    def __init__(
        self, structure: Structure, declared: EdgeTypes, groups: Sequence[Sequence[str]]
    ) -> None:
        names = [name for names in declared for name in names]
        for kind in structure.edges:
            if kind not in names:
                raise GraphError(
                    f"the graph has {kind!r} edges, but the table declares only "
                    f"{listing(names)}{near_match(kind, names)}"
                )
        self.size = structure.size
        self.small = structure.size + structure.edge_count < SMALL
        self.mean_degree = 2 * structure.edge_count // max(structure.size, 1)
        self.workspaces = structure.workspaces
        self.blank_marks: list[Any] = []  # idle scratch memory of the Python engine
        readings = (structure.reading(declared, group) for group in groups)
        self.edges = tuple(structure.adjacency(reading, tidy=False) for reading in readings)
        self.rows: Sequence[Any] = () if self.small else tuple(map(SlicedRows, self.edges))
        # For compiled code: where to find the addresses of each adjacency's `start` and `heads`.
        arrays = (array for edges in self.edges for array in (edges.start, edges.heads))
        self._addresses = np.array([array.ctypes.data for array in arrays], np.intp)
        self.address = self._addresses.ctypes.data

    def listed_rows(self) -> tuple[list[tuple[int, ...]], ...]:
        """Return the rows as lists, which the jit engine and large graphs are spared."""
        return tuple(adjacency.rows for adjacency in self.edges)
