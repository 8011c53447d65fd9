"""Many node sets as bit lanes.

A batch of n sets over p nodes is a uint64 array `words` of shape (ceil(n / 64), p). Node v is in
set q when bit q % 64 of `words[q // 64, v]` is 1. Bits beyond lane n are always 0.
"""

from __future__ import annotations

from array import array
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

import numpy as np

from .adjacency import Array

BITS = np.uint64(1) << np.arange(64, dtype=np.uint64)


def empty(count: int, size: int) -> Array:
    return np.zeros((-(-count // 64), size), np.uint64)


@lru_cache(maxsize=64)
def all_lanes(count: int) -> Array:
    """Return a column with the bit of each of `count` lanes set. The caller must not change it."""
    column = np.full((-(-count // 64), 1), 2**64 - 1, np.uint64)
    if count % 64:
        column[-1] = (1 << count % 64) - 1
    return column


def in_every_lane(members: Collection[int], count: int, size: int) -> Array:
    words = empty(count, size)
    if members:
        words[:, np.fromiter(members, np.intp, len(members))] = all_lanes(count)
    return words


def put(words: Array, sets: Mapping[int, array[int]]) -> Array:
    """Add the nodes in `sets[lane]` to each such lane, and return the words."""
    for lane, members in sets.items():
        words[lane >> 6][np.array(members, np.intp)] |= BITS[lane & 63]
    return words


def get(words: Array, lane: int) -> list[int]:
    return (words[lane >> 6] & BITS[lane & 63]).astype(np.bool_).nonzero()[0].tolist()  # type: ignore[no-any-return]


def count_bits(words: Array) -> int:
    if words.size > 256 and hasattr(np, "bitwise_count"):  # It came with numpy 2.
        return int(np.bitwise_count(words).sum(dtype=np.int64))
    return int.from_bytes(words.tobytes(), "little").bit_count()


def to_ints(words: Array) -> list[int]:
    """Return each node's lanes as one Python integer."""
    chunks, unpack = np.ascontiguousarray(words.T, "<u8").view(f"V{8 * len(words)}"), int.from_bytes
    return [unpack(chunk, "little") for chunk in chunks.ravel().tolist()]


def from_ints(ints: Sequence[int], height: int) -> Array:
    """Undo `to_ints` for a batch of `height` words."""
    data = b"".join([lanes.to_bytes(8 * height, "little") for lanes in ints])
    return np.frombuffer(data, "<u8").reshape(-1, height).T


def to_flags(rows: Array) -> Array:
    """Return one bool for each bit of each row of words."""
    octets = np.ascontiguousarray(rows, "<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, bitorder="little").view(np.bool_)
