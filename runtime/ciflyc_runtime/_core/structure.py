"""A graph without its labels, and the neighbours of each node as a table reads them."""

from collections.abc import Sequence
from functools import lru_cache
from operator import add
from typing import Any, Protocol, TypeAlias

from .errors import GraphError, listing, near_match

# A table's EDGES line: one name for an unordered edge type, two for an ordered one.
EdgeTypes: TypeAlias = tuple[tuple[str, ...], ...]
# The ways from a node to some of its neighbours. Way 2i follows the graph's i-th edge type
# forwards, and way 2i + 1 follows it backwards.
Reading: TypeAlias = tuple[int, ...]

# Below this many nodes and edges, numpy neither searches nor numbers a graph more quickly.
LARGE = 16_384


class Rows(Protocol):
    """The neighbours of each node under one reading."""

    def __getitem__(self, v: int, /) -> Sequence[int]: ...


class Structure:
    """The nodes 0 to `size` - 1, and for each edge type the two `ends` of each edge in turn.

    Ends are 32-bit integers below `size`. Compiled code relies on that and checks no bounds.
    Threads may race to fill a cache; any of their values will do.
    """

    def __init__(self, size: int, ends: dict[str, bytes]) -> None:
        self.size, self.ends, self.types, self.edge_count = size, ends, tuple(ends), 0
        for part in ends.values():
            self.edge_count += len(part) // 8
        self.is_small = size + self.edge_count < LARGE
        self.listed: dict[Reading | Neighbours, list[Any]] = {}  # rows as Python reads them
        self.packed: dict[Reading, bytes] = {}  # rows as numpy and numba read them
        self.kept: dict[object, Any] = {}  # whatever else an engine derives once

    def rows_of(self, wanted: "Neighbours") -> list[Any]:
        if wanted not in self.listed:
            self.listed[wanted] = list(map(self.rows, wanted.readings(self)))
        return self.listed[wanted]

    def rows(self, reading: Reading) -> list[Any]:
        """Return the neighbours of each node under this reading."""
        listed = self.listed
        if reading not in listed:
            first = tuple(way for way in reading if way // 2 == reading[0] // 2)
            if rest := reading[len(first) :]:
                listed[reading] = list(map(add, self.rows(first), self.rows(rest)))
            else:
                rows: list[list[int]] = [[] for _ in range(self.size)]
                nodes = list(range(self.size))  # Sharing these integers avoids cache misses.
                for way in reading:
                    ends = memoryview(self.ends[self.types[way // 2]]).cast("i")
                    for v, w in zip(ends[way % 2 :: 2], ends[1 - way % 2 :: 2], strict=True):
                        rows[v].append(nodes[w])
                listed[reading] = list(map(tuple, rows))
        return listed[reading]


class Neighbours:
    """The groups of neighbour types that some code asks for, such as "<--" for the parents."""

    def __init__(self, declared: EdgeTypes, groups: Sequence[Sequence[str]]) -> None:
        self.declared, self.groups = declared, groups
        self._readings: dict[tuple[str, ...], tuple[Reading, ...]] = {}

    def readings(self, structure: Structure) -> tuple[Reading, ...]:
        """Return a reading for each group. An edge type that is not declared is an error."""
        types = structure.types
        readings = self._readings.get(types)
        if readings is None:
            readings = self._readings[types] = self._read(types)
        return readings

    def _read(self, types: Sequence[str]) -> tuple[Reading, ...]:
        opposite = {names[i]: names[-1 - i] for names in self.declared for i in (0, -1)}
        for name in types:
            if name not in opposite:
                raise GraphError(
                    f"the graph has {name!r} edges, but the table declares only "
                    f"{listing(opposite)}{near_match(name, opposite)}"
                )
        ways = [name for edge_type in types for name in (edge_type, opposite[edge_type])]
        return tuple(
            tuple(way for way, name in enumerate(ways) if name in group) for group in self.groups
        )


# Graphs use a Neighbours as a key, so a table that is loaded again should get the same one.
neighbours = lru_cache(maxsize=1024)(Neighbours)
