"""Many node sets as bit lanes.

A batch of n sets over p nodes is a uint64 array `words` of shape (ceil(n / 64), p). Node v is in
set q when bit q % 64 of `words[q // 64, v]` is 1. Bits beyond lane n are always 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from ._indices import Array, Found, Indices, Mask, from_flags, to_array

_LITTLE: Any = "little"
_BITS = np.uint64(1) << np.arange(64, dtype=np.uint64)


def empty(count: int, size: int) -> Array:
    return np.zeros((-(-count // 64), size), np.uint64)


def all_lanes(count: int) -> Array:
    """Return a column with the bit of each of `count` lanes set."""
    column = np.full((-(-count // 64), 1), 2**64 - 1, np.uint64)
    if count % 64:
        column[-1] = (1 << count % 64) - 1
    return column


def put(words: Array, lane: int, members: Found) -> None:
    if isinstance(members, Mask):
        words[lane >> 6] |= members.flags * _BITS[lane & 63]
    elif len(members):
        words[lane >> 6][to_array(members)] |= _BITS[lane & 63]


def pack(count: int, size: int, sets: Iterable[Found]) -> Array:
    words = empty(count, size)
    for lane, members in enumerate(sets):
        put(words, lane, members)
    return words


def get(words: Array, lane: int) -> Indices:
    return from_flags((words[lane >> 6] & _BITS[lane & 63]).astype(np.bool_))


def from_memberships(count: int, size: int, lanes: Array, nodes: Array) -> Array:
    """Return the batch in which `nodes[i]` is in set `lanes[i]`."""
    words = empty(count, size)
    np.bitwise_or.at(words.reshape(-1), (lanes >> 6) * size + nodes, _BITS[lanes & 63])
    return words


def memberships(words: Array) -> tuple[Array, Array]:
    """Return the arguments `lanes` and `nodes` of `from_memberships`, ordered by word and node."""
    word, node = words.nonzero()
    entry, bit = _unpack(words[word, node][:, None]).nonzero()
    return word[entry] * 64 + bit, node[entry]


def to_matrix(words: Array, count: int) -> Array:
    return np.ascontiguousarray(_unpack(words.T)[:, :count].T)


def count_bits(words: Array) -> int:
    if hasattr(np, "bitwise_count"):  # from numpy 2 on
        return int(np.bitwise_count(words).sum(dtype=np.int64))
    return sum(int.from_bytes(row.tobytes(), "little").bit_count() for row in words)


def to_ints(words: Array) -> list[int]:
    """Return each node's lanes as one Python integer."""
    if len(words) == 1:
        return words[0].tolist()  # type: ignore[no-any-return]
    chunks = np.ascontiguousarray(words.T, "<u8").view(f"V{8 * len(words)}")
    return list(map(int.from_bytes, chunks.ravel().tolist(), repeat(_LITTLE)))


def from_ints(ints: Sequence[int], height: int) -> Array:
    """Undo `to_ints` for a batch of `height` words."""
    data = b"".join(map(int.to_bytes, ints, repeat(8 * height), repeat(_LITTLE)))
    return np.frombuffer(data, "<u8").reshape(-1, height).T


def _unpack(rows: Array) -> Array:
    """Spread each row of words out into flags."""
    octets = np.ascontiguousarray(rows, "<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, bitorder="little").view(np.bool_)
