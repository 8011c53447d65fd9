"""Between users' node labels and the indices 0 to p - 1 that searches run on.

Every index that reaches compiled code, which checks no bounds, was made here.
"""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ._errors import GraphError, brief, near_match
from ._indices import Array, Found, Indices, Mask, from_array, to_array

Nodes: TypeAlias = Hashable | Iterable[Hashable]

# Up to this many integer labels are looked up in a dict; beyond it, the dict's memory matters.
_DICT_LIMIT = 1 << 16
_COLLECTIONS = (list, set)


class Labels:
    """Any hashable labels, looked up in a dict."""

    def __init__(self, nodes: Sequence[Any]) -> None:
        self.nodes = nodes
        self.size = len(nodes)

    @cached_property
    def as_tuple(self) -> tuple[Any, ...]:
        return tuple(self.nodes)

    @cached_property
    def _index(self) -> dict[Any, int]:
        return dict(zip(self.as_tuple, range(self.size), strict=True))

    @cached_property
    def _objects(self) -> Array:
        return np.fromiter(self.as_tuple, object, self.size)

    def find(self, label: object) -> int | None:
        """Return the index of `label`, or None if it is no node."""
        try:
            return self._index.get(label)
        except TypeError:
            return None

    def locate(self, labels: Sequence[Any] | Array, where: str) -> Array:
        """Return the index of each label. `where` completes the error for an unknown one."""
        items = labels.tolist() if isinstance(labels, np.ndarray) else labels
        try:
            return np.fromiter(map(self._index.__getitem__, items), np.int32, len(items))
        except (KeyError, TypeError):
            raise self._unknown(items, where) from None

    def encode(self, nodes: Any, name: str) -> Indices:
        """Return the indices of the node-set argument called `name`."""
        if type(nodes) not in _COLLECTIONS:
            nodes = self.members(nodes)
        try:
            return set(map(self._index.__getitem__, nodes))
        except (KeyError, TypeError):
            raise self._unknown(nodes, f"in {name}") from None

    def decode(self, found: Found) -> set[Any]:
        if isinstance(found, np.ndarray | Mask):
            return set(self.at(to_array(found)))
        return set(map(self.as_tuple.__getitem__, found))

    def at(self, indices: Array) -> list[Any]:
        """Return the label of each index."""
        return self._objects.take(indices).tolist()  # type: ignore[no-any-return]

    def members(self, nodes: Any) -> Any:
        """Return a node-set argument, which is one node or an iterable of them, as a collection."""
        if isinstance(nodes, np.ndarray):
            return np.atleast_1d(nodes).tolist()
        if type(nodes) is tuple and not nodes:
            return nodes
        if isinstance(nodes, str | bytes | int) or self.find(nodes) is not None:
            return (nodes,)
        return list(nodes) if isinstance(nodes, Iterable) else (nodes,)

    def same_as(self, other: Labels) -> bool:
        return self is other or self.nodes == other.nodes or self.as_tuple == other.as_tuple

    def _unknown(self, labels: Iterable[Any], where: str) -> GraphError:
        label = next(label for label in labels if self.find(label) is None)
        return GraphError(f"unknown node {brief(label)} {where}{self._hint(label)}")

    def _hint(self, label: object) -> str:
        return near_match(label, self.nodes)


class Counted(Labels):
    """The labels 0 to p - 1, each its own index."""

    def __init__(self, size: int) -> None:
        super().__init__(range(size))

    def locate(self, labels: Sequence[Any] | Array, where: str) -> Array:
        values = integers(labels)
        if values is None:
            return super().locate(labels, where)
        if len(values) and not 0 <= values.min() <= values.max() < self.size:
            raise self._unknown(values[(values < 0) | (values >= self.size)].tolist(), where)
        return values.astype(np.int32)

    def find(self, label: object) -> int | None:
        if type(label) is int or isinstance(label, np.integer):
            return int(label) if 0 <= label < self.size else None
        return None if isinstance(label, str | tuple | frozenset) else super().find(label)

    def decode(self, found: Found) -> set[Any]:
        return found if type(found) is set else set(self.at(to_array(found)))

    def _hint(self, label: object) -> str:
        return f"; the nodes are the integers 0 to {self.size - 1}" if self.size else ""


class ManyCounted(Counted):
    """The labels 0 to p - 1 for a large p: no Python object is kept for a node."""

    def encode(self, nodes: Any, name: str) -> Indices:
        if not (isinstance(nodes, np.ndarray) and nodes.ndim == 1):
            nodes = nodes if type(nodes) is list else self.members(nodes)
            if len(nodes) < 16:
                few = set(map(self.find, nodes))
                if None not in few:
                    return few  # type: ignore[return-value]
        return from_array(self.locate(nodes, f"in {name}"), self.size)

    def at(self, indices: Array) -> list[Any]:
        return indices.tolist()  # type: ignore[no-any-return]


class ManySorted(ManyCounted):
    """Many integer labels with gaps between them, in ascending order, found by bisection."""

    def __init__(self, values: Array) -> None:
        self._values = values
        self.nodes = values.data
        self.size = len(values)

    def locate(self, labels: Sequence[Any] | Array, where: str) -> Array:
        values = integers(labels)
        if values is None:
            return Labels.locate(self, labels, where)
        indices: Array = self._values.searchsorted(values).clip(max=self.size - 1)
        missing = self._values[indices] != values
        if missing.any():
            raise self._unknown(values[missing].tolist(), where)
        return indices.astype(np.int32)

    def find(self, label: object) -> int | None:
        if not isinstance(label, int | np.integer):
            return super().find(label)
        if not self.nodes[0] <= label <= self.nodes[-1]:
            return None
        index = int(self._values.searchsorted(int(label)))
        return index if self.nodes[index] == label else None

    def decode(self, found: Found) -> set[Any]:
        return set(self.at(to_array(found)))

    def at(self, indices: Array) -> list[Any]:
        return super().at(self._values[indices])

    def _hint(self, label: object) -> str:
        return ""


class Positions(Counted):
    """No labels: index sets go in unchecked and come out packed. Never offered to users."""

    def encode(self, nodes: Any, name: str) -> Indices:
        if type(nodes) is set or type(nodes) is Mask:
            return nodes
        return {nodes} if type(nodes) is int else set(nodes)

    def decode(self, found: Found) -> Any:
        return from_array(found, self.size) if type(found) is np.ndarray else found

    def at(self, indices: Array) -> list[Any]:
        return indices.tolist()  # type: ignore[no-any-return]


def counted(size: int) -> Labels:
    return Counted(size) if size <= _DICT_LIMIT else ManyCounted(size)


def ascending(values: Array) -> Labels:
    """Return the labels for distinct integers in ascending order."""
    if not len(values) or (values[0] == 0 and values[-1] == len(values) - 1):
        return counted(len(values))
    return Labels(tuple(values.tolist())) if len(values) <= _DICT_LIMIT else ManySorted(values)


def integers(labels: Sequence[Any] | Array) -> Array | None:
    """Return the labels as a new int64 array, or None unless all are integers that fit."""
    if isinstance(labels, np.ndarray):
        if labels.dtype.kind in "iu" and np.can_cast(labels.dtype, np.int64):
            return np.array(labels, np.int64)
        labels = labels.tolist()
    if not all(kind is int or issubclass(kind, np.integer) for kind in set(map(type, labels))):
        return None
    try:
        return np.frombuffer(array("q", labels), np.int64)
    except OverflowError:
        return None
