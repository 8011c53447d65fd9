"""Node sets as bits, for set algebra on thousands of small sets at once.

An array of n sets has the shape (words, n). Node v is in set i when bit v % 64 of
`sets[v // 64, i]` is 1. So `&`, `|` and `& ~` work set by set. `NodeSets` packs the other way, with
a bit for each query, which suits a search but cannot pick sets out or compare them quickly.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ciflyc_runtime.internal.arrays import Array

Sets: TypeAlias = Array

_WORD = np.dtype("<u8")
_BIT = np.uint64(1) << np.arange(64, dtype=np.uint64)
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def packed(flags: Array) -> Sets:
    """Return a set for each row of flags. The last axis has a flag for each node."""
    *others, p = flags.shape
    words = -(-p // 64)
    # numpy packs one long row far more quickly than many short ones.
    padded = np.zeros((*others, 64 * words), np.bool_)
    padded[..., :p] = flags
    rows = np.packbits(padded, bitorder="little").view(_WORD).reshape(-1, words)
    return np.ascontiguousarray(rows.T)


def unpacked(sets: Sets, p: int) -> Array:
    """Return a row of p flags for each set."""
    octets = np.ascontiguousarray(sets.T, _WORD).view(np.uint8)
    flags = np.unpackbits(octets, bitorder="little").view(np.bool_)
    return flags.reshape(-1, 64 * len(sets))[:, :p]


def holding(sets: Sets, v: int) -> Array:
    """Return the positions of the sets that hold the node v."""
    found: Array = sets[v // 64] & _BIT[v % 64]
    return found.astype(np.bool_).nonzero()[0]  # numpy scans flags more quickly than words.


def each_holds(sets: Sets, nodes: Array) -> Array:
    """Return, for each i, whether set i holds `nodes[i]`."""
    found: Array = sets[nodes // 64, np.arange(len(nodes))] & _BIT[nodes % 64]
    return found.astype(np.bool_)


def members(sets: Sets, filler: Array) -> Iterator[Array]:
    """Yield a new node of every set at a time. Set i gives `filler[i]` when it has none to give."""
    for index, word in enumerate(sets):
        while word.any():
            rest = word & (word - _BIT[0])  # This clears the lowest bit.
            _, bit_length = np.frexp((word ^ rest).astype(np.float64))
            yield np.where(word, 64 * index + bit_length - 1, filler)
            word = rest


def sizes(sets: Sets) -> Array:
    """Return the number of nodes in each set."""
    if hasattr(np, "bitwise_count"):  # It came with numpy 2.
        counts: Array = np.bitwise_count(sets).sum(axis=0, dtype=np.intp)
    else:
        counts = np.count_nonzero(unpacked(sets, 64 * len(sets)), axis=1)
    return counts


def distinct(nodes: Array, sets: Sets) -> tuple[Array, Array]:
    """Group equal pairs (`nodes[i]`, set i). Return one i of each group, and the group of each i.

    The pairs are sorted by a hash. A collision can split a group, but never joins unequal pairs.
    """
    hashes = nodes.astype(np.uint64)
    for word in sets:
        hashes = hashes * _ODD_MULTIPLIER + word
    order = hashes.argsort()
    begins_group = np.zeros(len(order), np.bool_)
    begins_group[:1] = True
    for column in (nodes, *sets):
        ordered = column[order]
        begins_group[1:] |= ordered[1:] != ordered[:-1]
    group = np.empty(len(order), np.intp)
    group[order] = begins_group.cumsum() - 1
    return order[begins_group], group
