"""Many node sets as bit lanes.

A batch of n sets over p nodes is a uint64 array `words` of shape (ceil(n / 64), p). Node v is in
set q when bit q % 64 of `words[q // 64, v]` is 1. Bits beyond lane n are always 0.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from .._core.labels import Packed
from .adjacency import Array

_WORD = np.dtype(np.uint64)
BITS = np.uint64(1) << np.arange(64, dtype=np.uint64)


def height_of(count: int) -> int:
    """Return the number of words that hold this many lanes."""
    return (count + 63) // 64


def empty(count: int, size: int) -> Array:
    return np.zeros((height_of(count), size), _WORD)


@lru_cache(maxsize=64)
def all_lanes(count: int) -> Array:
    """Return a column with the bit of each of `count` lanes set. The caller must not change it."""
    column = np.full((height_of(count), 1), 2**64 - 1, np.uint64)
    if count % 64:
        column[-1] = (1 << count % 64) - 1
    return column


def some_lanes(lanes: Array, count: int) -> Array:
    """Return a column with the bits of these lanes set, of `count` in all."""
    flags = np.zeros(64 * height_of(count), np.bool_)
    flags[lanes] = True
    return np.packbits(flags, bitorder="little").view("<u8")[:, None]


def in_every_lane(members: Packed, count: int, size: int) -> Array:
    words = empty(count, size)
    if members:
        words[:, np.frombuffer(members, np.uint32).astype(np.intp)] = all_lanes(count)
    return words


def one_in_each_lane(nodes: Array, size: int) -> Array:
    """Return the words in which set i holds just `nodes[i]`."""
    count = len(nodes)
    words = empty(count, size)
    if len(words) == 1:  # With one word for each node, no position needs to be computed.
        np.add.at(words[0], nodes, BITS[:count])
        return words
    return put(words, np.arange(count), nodes)


def put(words: Array, lanes: Array, nodes: Array) -> Array:
    """Put `nodes[i]` into the set `lanes[i]`, which does not have it yet. Return the words."""
    where = (lanes >> 6) * words.shape[1] + nodes
    np.add.at(words.reshape(-1), where, BITS[lanes & 63])  # numpy adds much faster than it ors.
    return words


def put_sets(words: Array, sets: Mapping[int, Packed]) -> Array:
    """Put each set into its lane, which is still empty. Return the words."""
    nodes = np.frombuffer(b"".join(sets.values()), np.uint32)
    counts = np.fromiter(map(len, sets.values()), np.intp) // 4
    return put(words, np.fromiter(sets, np.intp).repeat(counts), nodes)


def get(words: Array, lane: int) -> Packed:
    nodes = (words[lane >> 6] & BITS[lane & 63]).astype(np.bool_).nonzero()[0]
    return Packed(nodes.astype(np.uint32).data)


def count_bits(words: Array) -> int:
    if words.size > 256 and hasattr(np, "bitwise_count"):  # It came with numpy 2.
        return int(np.bitwise_count(words).sum(dtype=np.int64))
    return int.from_bytes(words.tobytes(), "little").bit_count()


def to_ints(words: Array) -> list[int]:
    """Return each node's lanes as one Python integer, which is 0 for most."""
    if len(words) == 1:
        ints: list[int] = words[0].tolist()
        return ints
    ints = [0] * words.shape[1]
    nodes = np.flatnonzero(words.any(axis=0))
    chunks = np.ascontiguousarray(words.T[nodes], "<u8").view(f"V{8 * len(words)}").ravel().tolist()
    for v, chunk in zip(nodes.tolist(), chunks, strict=True):
        ints[v] = int.from_bytes(chunk, "little")
    return ints


def from_ints(ints: Sequence[int], height: int) -> Array:
    """Undo `to_ints` for a batch of `height` words."""
    data = b"".join([lanes.to_bytes(8 * height, "little") for lanes in ints])
    return np.frombuffer(data, "<u8").reshape(-1, height).T


def to_flags(rows: Array) -> Array:
    """Return one bool for each bit of each row of words."""
    octets = np.ascontiguousarray(rows, "<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, bitorder="little").view(np.bool_)
