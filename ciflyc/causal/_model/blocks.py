"""Splits many queries into blocks, each of which is one batch of bounded memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.structures import structure_of

_BLOCK_BITS = 1 << 26  # One NodeSets of a block holds at most this many bits.
_GROWTH = 8


def extent(g: Graph) -> int:
    """Return the number of nodes and edges, which bounds the cost of one search."""
    structure = structure_of(g)
    return structure.size + structure.edge_count


def lanes_per_block(g: Graph) -> int:
    """Return a whole number of words; edges count too, so that no block takes very long."""
    structure = structure_of(g)
    weight = structure.size + structure.edge_count // 8 + 1
    return 64 * min(max(_BLOCK_BITS // (64 * weight), 1), 64)


def blocks(queries: Iterable[Any], width: int, first: int | None = None) -> Iterator[Any]:
    """Yield slices of a sequence or an array, or lists from an iterator, with up to `width` items.

    A lazy listing can ask for a small `first` block, so that its first results come quickly. The
    blocks then grow.
    """
    source: Any = queries
    done = 0
    length = first or width
    while True:
        if isinstance(queries, Iterator):
            block = list(islice(queries, length))
        else:
            block = source[done : done + length]
        if len(block) == 0:
            return
        yield block
        done += length
        length = min(_GROWTH * length, width)
