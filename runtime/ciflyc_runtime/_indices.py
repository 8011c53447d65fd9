"""Sets of node indices: a plain `set` while small, a `Mask` once it holds much of a big graph."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from functools import cache
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"
Indices: TypeAlias = Set[int]
# What a search returns: distinct indices, in whichever form it had at hand.
Found: TypeAlias = "Indices | Array"

_SHARED = 8192


class Mask(Set[int]):
    """A set held as one flag a node. Its operators mix freely with those of `set`."""

    __slots__ = ("_view", "flags")

    def __init__(self, flags: Array) -> None:
        self.flags = flags
        self._view: Any = flags.data  # a memoryview is quicker to index from Python

    def __contains__(self, index: object) -> bool:
        return self._view[index]  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[int]:
        return iter(np.flatnonzero(self.flags).tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self.flags))

    def __and__(self, other: Set[Any]) -> Indices:
        return from_flags(self.flags & to_flags(other, len(self.flags)))

    def __or__(self, other: Set[Any]) -> Indices:
        return Mask(self.flags | to_flags(other, len(self.flags)))

    def __sub__(self, other: Set[Any]) -> Indices:
        return from_flags(self.flags & ~to_flags(other, len(self.flags)))

    def __rsub__(self, other: Set[Any]) -> Indices:
        return from_flags(to_flags(other, len(self.flags)) & ~self.flags)

    __rand__ = __and__
    __ror__ = __or__

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        if isinstance(other, Mask):
            return not (self.flags & other.flags).any()
        return not any(map(self._view.__getitem__, other))


def _is_small(count: int, size: int) -> bool:
    """Whether hashing `count` indices is cheaper than a few passes over `size` flags."""
    return count <= 256 + size // 512


def from_flags(flags: Array) -> Indices:
    if _is_small(int(np.count_nonzero(flags)), len(flags)):
        return set(flags.nonzero()[0].tolist())
    return Mask(flags)


def from_array(indices: Array, size: int) -> Indices:
    if _is_small(len(indices), size):
        return set(indices.tolist())
    flags = np.zeros(size, np.bool_)
    flags[indices] = True
    return Mask(flags)


def to_array(indices: Found) -> Array:
    if isinstance(indices, np.ndarray):
        return indices
    if isinstance(indices, Mask):
        return indices.flags.nonzero()[0]
    return np.fromiter(indices, np.intp, len(indices))


def to_flags(indices: Found, size: int) -> Array:
    """Return one flag a node. The caller must not change them."""
    if isinstance(indices, Mask):
        return indices.flags
    flags = np.zeros(size, np.bool_)
    flags[to_array(indices)] = True
    return flags


def int_objects(count: int) -> Array:
    """Return at least the first `count` integers as objects, for small graphs the same each time.

    Sharing them keeps Python's loops in the processor's cache, and lets sets compare by identity.
    """
    return _shared_ints() if count <= _SHARED else np.arange(count).astype(object)


@cache
def _shared_ints() -> Array:
    return np.arange(_SHARED).astype(object)


def sorted_distinct(values: Array) -> Array:
    """Sort `values` in place and return them without repeats; much quicker than `np.unique`."""
    values.sort()
    first = np.empty(len(values), np.bool_)
    first[:1] = True
    np.not_equal(values[1:], values[:-1], out=first[1:])
    return values[first]
