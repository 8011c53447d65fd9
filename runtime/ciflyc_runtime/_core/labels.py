"""Converts between users' node labels and the indices 0 to p - 1 that searches run on."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, TypeAlias

from .errors import GraphError, brief, near_match, type_name

Nodes: TypeAlias = Hashable | Iterable[Hashable]

# Hashing and comparing such labels runs no code of the user's, so compiled code may do it.
PLAIN = frozenset((int, str))
# Small graphs share these objects, so an answer needs no new integer for each of its nodes.
SMALL_INTEGERS = tuple(range(2048))


class _Empty(tuple[()]):
    """Like (), except that it is never taken for a node, which () may be."""


EMPTY = _Empty()


class Labels:
    """Any hashable labels, looked up in a dict."""

    def __init__(self, nodes: tuple[Any, ...], is_plain: bool) -> None:
        self.nodes: Sequence[Any] = nodes
        self.size = len(nodes)
        self.index: Any = dict(zip(nodes, range(len(nodes)), strict=True))
        self.is_plain = is_plain

    def find(self, label: object) -> int | None:
        """Return the index of `label`, or None if it is no node."""
        try:
            return self.index.get(label)  # type: ignore[no-any-return]
        except TypeError:
            return None

    def locate(self, labels: Collection[Any], where: str) -> Collection[int]:
        """Return the index of each label. The error for an unknown one says `where` it is."""
        try:
            if len(labels) > 1:
                return itemgetter(*labels)(self.index)  # type: ignore[no-any-return]
            return [self.index[label] for label in labels]
        except (KeyError, TypeError):
            raise self.unknown(labels, where) from None

    def encode(self, nodes: Any, name: str) -> set[int]:
        """Return the indices of the node-set argument called `name`."""
        kind = type(nodes)
        if kind is int and self.index is None and 0 <= nodes < self.size:
            return {nodes}
        if kind is _Empty:
            return set()
        if kind in PLAIN:
            nodes = (nodes,)
        elif kind is not set:
            nodes = nodes if kind is list else self._members(nodes)
            if nodes and type(nodes[0]) not in PLAIN:
                self._refuse_flags(nodes[0], name)
        return set(self.locate(nodes, "in " + name))

    def decode(self, indices: Iterable[int]) -> set[Any]:
        """Return the labels of these indices. A `set` may be returned as it is."""
        nodes = self.nodes
        return {nodes[v] for v in indices}

    def same_as(self, other: Labels) -> bool:
        return self is other or self.nodes == other.nodes or [*self.nodes] == [*other.nodes]

    def unknown(self, labels: Iterable[Any], where: str) -> GraphError:
        """Return the error for the first of these labels that is no node."""
        label = next(label for label in labels if self.find(label) is None)
        return GraphError(f"unknown node {brief(label)} {where}{self._hint(label)}")

    def _members(self, nodes: Any) -> Sequence[Any]:
        """Return a node-set argument, which is one node or an iterable of them, as a sequence."""
        if isinstance(nodes, str | bytes | int) or self.find(nodes) is not None:
            return (nodes,)
        if type(nodes).__name__ == "NodeSets":
            raise GraphError(
                f"expected one node set, not a {type_name(nodes)}; reach_many takes the NodeSets "
                "of the package that its module imports"
            )
        if hasattr(nodes, "__array__"):
            return array_values(nodes)
        return list(nodes) if isinstance(nodes, Iterable) else (nodes,)

    def _refuse_flags(self, first: object, name: str) -> None:
        """Refuse a mask such as `df.treated`, which would be read as the nodes 0 and 1."""
        if type(as_python(first)) is bool:
            indices = (index for index in map(self.find, (False, True)) if index is not None)
            if not any(type(self.nodes[index]) is bool for index in indices):
                problem = "should list nodes, but it holds True or False, like flags"
                raise GraphError(f"{name} {problem}")

    def _hint(self, label: object) -> str:
        for node in self.nodes[:20_000]:
            if str(node) == str(label):
                return f"; the node {node} is of type {type_name(node)}, not {type_name(label)}"
        return near_match(label, self.nodes)


class Counted(Labels):
    """The labels 0 to p - 1. Each is its own index, so there is no dict."""

    def __init__(self, size: int) -> None:
        self.nodes = SMALL_INTEGERS[:size] if size <= len(SMALL_INTEGERS) else range(size)
        self.size, self.index, self.is_plain = size, None, True

    def find(self, label: Any) -> int | None:
        try:
            index = hash(label)  # Whatever equals an index, such as 2.0, has it as its hash.
        except TypeError:
            return None
        return index if 0 <= index < self.size and label == index else None

    def locate(self, labels: Collection[Any], where: str) -> Collection[int]:
        size = self.size
        for label in labels:
            if type(label) is not int or not 0 <= label < size:
                break
        else:
            return labels
        indices = [index for index in map(self.find, labels) if index is not None]
        if len(indices) < len(labels):
            raise self.unknown(labels, where)
        return indices

    def decode(self, indices: Iterable[int]) -> set[Any]:
        return indices if type(indices) is set else set(indices)

    def _hint(self, label: object) -> str:
        return f"; the nodes are the integers 0 to {self.size - 1}" if self.size else ""


counted = lru_cache(maxsize=256)(Counted)


def pack(indices: Iterable[int]) -> bytearray:
    """Return a set as 32-bit integers, which kernels and numpy read with no object for each."""
    return bytearray(array("I", [*indices]))


def unpack(members: bytearray) -> Sequence[int]:
    return memoryview(members).cast("I")


def as_python(label: Any) -> Any:
    """Return a numpy number, string or flag as Python's own, and anything else as it is."""
    if type(label).__module__ == "numpy" and getattr(label, "ndim", None) == 0:
        return label.item() if label.dtype.kind in "biufcSU" else label
    return label


def is_masked(values: Any) -> bool:
    return hasattr(type(values), "recordmask") and bool(values.mask.any())


def array_values(values: Any) -> list[Any]:
    """Return the labels in a numpy array or a column of a data frame, with none changed."""
    if is_masked(values):
        raise GraphError("a masked array has missing values, which cannot be nodes")
    array = values.__array__()
    if array.ndim > 1:
        raise GraphError(f"a node set has one dimension; got the shape {array.shape}")
    array = array.reshape(-1)
    # `tolist` would turn dates in nanoseconds into plain integers.
    return list(array) if array.dtype.kind in "mM" else array.tolist()
