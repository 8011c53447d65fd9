"""One kind of neighbour for every node, in compressed sparse rows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ._indices import Array, sorted_distinct

_HUB = 4096


class Hub(Exception):
    """A node has so many neighbours that numpy should visit them."""


class Adjacency:
    """The neighbours of v are `heads[start[v]:start[v + 1]]`, ascending and without repeats."""

    def __init__(self, size: int, arcs: Sequence[Array]) -> None:
        """Collect the (m, 2) arrays in `arcs`, whose rows are (node, neighbour)."""
        # Sorting packed pairs is several times quicker than an argsort by node.
        keys = np.empty(sum(map(len, arcs)), np.int64)
        filled = 0
        for pairs in arcs:
            part = keys[filled : filled + len(pairs)]
            np.left_shift(pairs[:, 0], 32, out=part, dtype=np.int64)
            part |= pairs[:, 1]
            filled += len(pairs)
        keys = sorted_distinct(keys)
        self.heads = keys.astype(np.int32)
        keys >>= 32
        self.start = np.zeros(size + 1, np.int32)
        np.cumsum(np.bincount(keys, minlength=size), out=self.start[1:])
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
