"""A graph without its labels, and the neighbours of each node as a table reads them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import add
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from .edge_types import undeclared

if TYPE_CHECKING:
    from array import array

# A table's EDGES line: one name for an unordered edge type, two for an ordered one.
EdgeTypes: TypeAlias = tuple[tuple[str, ...], ...]

# Below this many nodes and edges, numpy neither searches nor numbers a graph more quickly.
LARGE = 16_384

# One of the two ways to follow the edges of a type: the type's name, and the end of each pair at
# which the step begins.
Direction: TypeAlias = tuple[str, int]
FORWARDS = 0
BACKWARDS = 1
# The directions that lead from a node to one group of its neighbours.
Directions: TypeAlias = tuple[Direction, ...]
Row: TypeAlias = tuple[int, ...]


class Rows(Protocol):
    """The neighbours of each node in one group."""

    def __getitem__(self, v: int, /) -> Sequence[int]: ...


class Structure:
    """The nodes 0 to `size` - 1, and the edges of each type.

    `pairs` has the two ends of each edge in turn, as 32-bit integers below `size`. Compiled code
    relies on that and checks no bounds. The other dicts and lists are caches. Threads may race to
    fill one, and any of their values will do.
    """

    __slots__ = (
        "_extras",
        "edge_count",
        "for_jit",
        "listed",
        "listed_groups",
        "packed",
        "pairs",
        "size",
        "types",
    )

    def __init__(self, size: int, pairs: dict[str, bytes]) -> None:
        self.size = size
        self.pairs = pairs
        self.types = tuple(pairs)
        edge_count = 0
        for ends in pairs.values():
            edge_count += len(ends) // 8
        self.edge_count = edge_count
        # Rows as Python reads them, for one group and for all the groups of a table.
        self.listed: dict[Directions, list[Row]] = {}
        self.listed_groups: dict[Neighbours, list[Rows]] = {}
        # The rows of one group as numpy and the kernels read them.
        self.packed: dict[Directions, bytes] = {}
        self.for_jit: dict[object, Any] = {}  # whatever the jit engine keeps about this graph
        self._extras: Extras | None = None

    @property
    def extras(self) -> Extras:
        if self._extras is None:
            self._extras = Extras()
        return self._extras

    @property
    def is_small(self) -> bool:
        return self.size + self.edge_count < LARGE

    def ends(self, edge_type: str) -> Sequence[int]:
        """Return the two ends of each edge of this type in turn."""
        return memoryview(self.pairs.get(edge_type, b"")).cast("i")

    def rows_of(self, wanted: Neighbours) -> list[Rows]:
        """Return the rows of each group."""
        groups = self.listed_groups.get(wanted)
        if groups is None:
            groups = self.listed_groups[wanted] = list(map(self.rows, wanted.directions(self)))
        return groups

    def rows(self, directions: Directions) -> list[Row]:
        """Return the neighbours of each node in these directions."""
        rows = self.listed.get(directions)
        if rows is None:
            rows = self.listed[directions] = self._list_rows(directions)
        return rows

    def _list_rows(self, directions: Directions) -> list[Row]:
        if not directions:
            return [()] * self.size
        first_type, _ = directions[0]
        first = tuple(direction for direction in directions if direction[0] == first_type)
        if rest := directions[len(first) :]:
            return list(map(add, self.rows(first), self.rows(rest)))
        rows: list[list[int]] = [[] for _ in range(self.size)]
        nodes = list(range(self.size))  # Sharing these integers avoids cache misses.
        ends = self.ends(first_type)
        for _, tail in directions:
            for v, w in zip(ends[tail::2], ends[1 - tail :: 2], strict=True):
                rows[v].append(nodes[w])
        return list(map(tuple, rows))


class Extras:
    """The caches that only batches and large graphs need."""

    def __init__(self) -> None:
        self.sweep_orders: dict[Directions, array[int]] = {}
        self.adjacencies: dict[Neighbours, Sequence[Any]] = {}
        # Memory that searches have wiped for the next one.
        self.idle_marks: list[bytearray] = []


class Neighbours:
    """The groups of neighbour types that some code asks for, such as "<--" for the parents."""

    def __init__(self, declared: EdgeTypes, groups: Sequence[Sequence[str]]) -> None:
        self.declared = declared
        self.groups = groups
        # For each neighbour type, the type that the same edge has from its other end.
        self.opposite = {}
        for names in declared:
            self.opposite[names[0]] = names[-1]
            self.opposite[names[-1]] = names[0]
        self.known_directions: dict[tuple[str, ...], tuple[Directions, ...]] = {}

    def directions(self, structure: Structure) -> tuple[Directions, ...]:
        """Return the directions of each group. An edge type that is not declared is an error."""
        directions = self.known_directions.get(structure.types)
        if directions is None:
            directions = self.known_directions[structure.types] = self._read(structure.types)
        return directions

    def _read(self, types: Sequence[str]) -> tuple[Directions, ...]:
        opposite = self.opposite
        neighbour_types = {}
        for name in types:
            if name not in opposite:
                raise undeclared(name, opposite)
            neighbour_types[name, FORWARDS] = name
            neighbour_types[name, BACKWARDS] = opposite[name]
        return tuple(
            tuple(direction for direction, name in neighbour_types.items() if name in group)
            for group in self.groups
        )


# Graphs use a Neighbours as a key, so a table that is loaded again should get the same one.
neighbours = lru_cache(maxsize=1024)(Neighbours)
