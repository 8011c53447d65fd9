"""Rows of neighbours in two arrays (compressed sparse rows), with no Python object for a node."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .._core.structure import BACKWARDS, Directions, Neighbours, Structure

Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"


class Adjacency:
    """The neighbours of v are `heads[start[v]:start[v + 1]]`. `packed` is `start`, then `heads`."""

    def __init__(self, size: int, packed: bytes) -> None:
        numbers = np.frombuffer(packed, np.int32)
        self.start = numbers[: size + 1]
        self.heads = numbers[size + 1 :]
        # Python indexes a memoryview about three times as fast as an array.
        self._start = self.start.data
        self._heads = self.heads.data

    def __getitem__(self, v: int) -> Sequence[int]:
        low = self._start[v]
        high = self._start[v + 1]
        return self._heads[low:high] if low < high else ()

    def of(self, nodes: Array) -> Array:
        """Return the neighbours of all `nodes`, one for each edge."""
        _, heads = self._gather(nodes)
        return heads

    def pairs(self, nodes: Array) -> tuple[Array, Array]:
        """Return both ends of every edge that leaves one of `nodes`."""
        degrees, heads = self._gather(nodes)
        return nodes.repeat(degrees), heads

    def _gather(self, nodes: Array) -> tuple[Array, Array]:
        high = self.start[1:].take(nodes)
        degrees = high - self.start.take(nodes)
        positions = (high - degrees.cumsum()).repeat(degrees)
        positions += np.arange(len(positions))
        return degrees, self.heads.take(positions)


def adjacencies(structure: Structure, wanted: Neighbours) -> Sequence[Adjacency]:
    """Return the rows of each group."""
    if wanted not in structure.extras.adjacencies:
        packed = [_packed(structure, directions) for directions in wanted.directions(structure)]
        structure.extras.adjacencies[wanted] = [Adjacency(structure.size, rows) for rows in packed]
    return structure.extras.adjacencies[wanted]


def _packed(structure: Structure, directions: Directions) -> bytes:
    if directions not in structure.packed:  # The jit engine may have packed it already.
        tails, heads = sorted_pairs(structure.size, arcs(structure, directions))
        start = np.bincount(tails + 1, minlength=structure.size + 1).cumsum(dtype=np.int32)
        structure.packed[directions] = b"".join((start.data, heads.data))
    return structure.packed[directions]


def edge_array(structure: Structure, edge_type: str) -> Array:
    """Return the edges of this type as they were given, in an (m, 2) array."""
    return np.frombuffer(structure.pairs.get(edge_type, b""), np.int32).reshape(-1, 2)


def arcs(structure: Structure, directions: Directions) -> Array:
    """Return a row (node, neighbour) for each edge in these `directions`."""
    parts = []
    for edge_type, tail in directions:
        pairs = edge_array(structure, edge_type)
        parts.append(pairs[:, ::-1] if tail == BACKWARDS else pairs)
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty((0, 2), np.int32), *parts])


def sorted_pairs(size: int, pairs: Array) -> tuple[Array, Array]:
    """Return the two columns of `pairs`, with the rows in ascending order and none repeated."""
    # Sorting each pair as one number is several times quicker than an argsort.
    shift = size.bit_length()
    keys = np.left_shift(pairs[:, 0], shift, dtype=np.int32 if shift < 16 else np.int64)
    keys |= pairs[:, 1]
    keys = sorted_distinct(keys)
    heads = keys.astype(np.int32)
    heads &= (1 << shift) - 1
    keys >>= shift
    return keys, heads


def sorted_distinct(values: Array) -> Array:
    """Sort `values` in place and return them without repeats; much quicker than `np.unique`."""
    values.sort()
    first = np.empty(len(values), np.bool_)
    first[:1] = True
    np.not_equal(values[1:], values[:-1], out=first[1:])
    return values[first]
