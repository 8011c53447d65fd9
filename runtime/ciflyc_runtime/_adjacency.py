"""One kind of neighbour for every node, in compressed sparse rows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from struct import Struct
from time import perf_counter

import numpy as np

from ._engine import Compilable
from ._indices import Array, int_objects, sorted_distinct

_HUB = 4096
_UNPACK = [Struct(f"{degree}i").unpack_from for degree in range(16)]


class Hub(Exception):
    """A node has so many neighbours that numpy should visit them."""


class Adjacency:
    """The neighbours of v are `heads[start[v]:start[v + 1]]`."""

    def __init__(self, size: int, arcs: Sequence[Array], *, tidy: bool = True) -> None:
        """Collect the (m, 2) int32 arrays in `arcs`, whose rows are (node, neighbour).

        Rows are ascending and without repeats if `self.tidy`. A search needs neither, and may
        waive them so that the jit engine can skip the sort.
        """
        count = sum(map(len, arcs))
        by_counting = None if tidy or not count else _COUNTING.choose(ahead=3e-8 * count)
        self.tidy = by_counting is None
        if by_counting:
            self.start, self.heads = np.zeros(size + 1, np.int32), np.empty(count, np.int32)
            ends = (np.concatenate([pairs[:, end] for pairs in arcs]) for end in (0, 1))
            buckets = np.zeros((size >> 12) + 2, np.int32)
            by_counting(*ends, buckets, np.empty(count, np.int32), self.start, self.heads)
        else:
            began = perf_counter()
            self.start, self.heads = _by_sorting(size, count, arcs)
            _COUNTING.charge(began)
        self._heads, self._start = self.heads.data, self.start.data

    @cached_property
    def rows(self) -> list[tuple[int, ...]]:
        """Each node's neighbours: the quickest form for Python loops, at an object a node."""
        heads = tuple(int_objects(len(self.start)).take(self.heads).tolist())
        return [heads[low:high] for low, high in pairwise(self.start.tolist())]

    def row(self, v: int) -> Sequence[int]:
        return self._heads[self._start[v] : self._start[v + 1]]

    def of(self, nodes: Array) -> Array:
        """Return the neighbours of all `nodes`, one for each edge."""
        return self._gather(nodes)[1]

    def pairs(self, nodes: Array) -> tuple[Array, Array]:
        """Return both ends of every edge that leaves one of `nodes`."""
        degrees, heads = self._gather(nodes)
        return nodes.repeat(degrees), heads

    def tails(self) -> Array:
        """Return the node that each entry of `heads` is a neighbour of."""
        return np.arange(len(self.start) - 1, dtype=np.int32).repeat(np.diff(self.start))

    def _gather(self, nodes: Array) -> tuple[Array, Array]:
        high = self.start[1:].take(nodes)
        degrees = high - self.start.take(nodes)
        positions = (high - degrees.cumsum()).repeat(degrees)
        positions += np.arange(len(positions))
        return degrees, self.heads.take(positions)


class SlicedRows:
    """Stands in for `rows` on a large graph, and breaks off a Python loop that meets a hub."""

    __slots__ = ("_heads", "_start")

    def __init__(self, adjacency: Adjacency) -> None:
        self._heads, self._start = adjacency.heads.data, adjacency.start.data

    def __getitem__(self, v: int) -> Sequence[int]:
        start = self._start
        low = start[v]
        degree = start[v + 1] - low
        if degree > _HUB:
            raise Hub
        if degree < 16:  # a tuple is quicker to make and to loop over than a slice
            return _UNPACK[degree](self._heads, 4 * low) if degree else ()
        return self._heads[low : low + degree]


def _by_sorting(size: int, count: int, arcs: Sequence[Array]) -> tuple[Array, Array]:
    # Sorting packed pairs is several times quicker than an argsort by node.
    shift = size.bit_length()
    keys: Array = np.empty(count, np.int32 if shift < 16 else np.int64)
    filled = 0
    for pairs in arcs:
        part = keys[filled : filled + len(pairs)]
        np.left_shift(pairs[:, 0], shift, out=part, dtype=keys.dtype)
        part |= pairs[:, 1]
        filled += len(pairs)
    keys = sorted_distinct(keys)
    heads = keys.astype(np.int32)
    heads &= (1 << shift) - 1
    keys >>= shift
    start = np.zeros(size + 1, np.int32)
    np.bincount(keys, minlength=size).cumsum(out=start[1:])
    return start, heads


def _by_counting(
    nodes: Array, neighbours: Array, buckets: Array, staged: Array, start: Array, heads: Array
) -> int:
    """A counting sort, in buckets of 4096 nodes so that its random accesses stay in cache."""
    for v in nodes:
        buckets[(v >> 12) + 1] += 1
    for bucket in range(1, len(buckets)):
        buckets[bucket] += buckets[bucket - 1]
    for i in range(len(nodes)):
        slot = buckets[nodes[i] >> 12]
        buckets[nodes[i] >> 12] = slot + 1
        staged[slot], heads[slot] = nodes[i], neighbours[i]
    low = 0
    for bucket in range(len(buckets) - 1):
        high = buckets[bucket]
        for i in range(low, high):
            start[staged[i]] += 1
            neighbours[i - low] = heads[i]  # that input is used up, and serves as scratch
        end = low
        for v in range(bucket << 12, min((bucket + 1) << 12, len(start))):
            end += start[v]
            start[v] = end
        for i in range(low, high):
            start[staged[i]] -= 1
            heads[start[staged[i]]] = neighbours[i - low]
        low = high
    return 0


_COUNTING = Compilable("array_loop", _by_counting)
