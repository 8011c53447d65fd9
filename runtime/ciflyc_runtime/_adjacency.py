"""One kind of neighbour for every node, in compressed sparse rows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from time import perf_counter

import numpy as np

from ._engine import Compilable
from ._indices import Array, sorted_distinct

_HUB = 4096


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
            by_counting(*ends, self.start, self.heads)
        else:
            began = perf_counter()
            self.start, self.heads = _by_sorting(size, count, arcs)
            _COUNTING.charge(began)
        self._heads, self._start = self.heads.data, self.start.data

    @cached_property
    def rows(self) -> list[tuple[int, ...]]:
        """Each node's neighbours: the quickest form for Python loops, at an object a node."""
        heads = tuple(self.heads.tolist())
        return [heads[low:high] for low, high in pairwise(self.start.tolist())]

    def __getitem__(self, v: int) -> Sequence[int]:
        """Stand in for `rows` on a big graph, and break off a Python loop that meets a hub."""
        low, high = self._start[v], self._start[v + 1]
        if high - low > _HUB:
            raise Hub
        return self._heads[low:high]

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


def _by_counting(nodes: Array, neighbours: Array, start: Array, heads: Array) -> int:
    for v in nodes:
        start[v] += 1
    for v in range(1, len(start)):
        start[v] += start[v - 1]
    for i in range(len(nodes)):
        start[nodes[i]] -= 1
        heads[start[nodes[i]]] = neighbours[i]
    return 0


_COUNTING = Compilable("array_loop", _by_counting)
