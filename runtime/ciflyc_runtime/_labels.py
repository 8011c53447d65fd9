"""Between users' node labels and the indices 0 to p - 1 that searches run on.

Every index that reaches compiled code, which checks no bounds, was made here.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from numbers import Number
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np

from ._arrays import as_array, as_list, int64s
from ._errors import GraphError, brief, near_match, type_name
from ._indices import Array, Found, Indices, Mask, from_array, from_flags, to_array

Nodes: TypeAlias = Hashable | Iterable[Hashable]

# Up to this many integer labels are looked up in a dict; beyond it, arrays are quicker and leaner.
FEW = 4096
_FLAGS = (bool, np.bool_)


class _Empty(tuple[()]):
    """Like (), except that it is never taken for a node, which () may be."""


EMPTY = _Empty()


class Labels:
    """Any hashable labels, looked up in a dict."""

    def __init__(self, nodes: Sequence[Any]) -> None:
        self.nodes = nodes
        self.size = len(nodes)
        self._own_index_below = 0  # p if each label is its own index
        self._answered_large = False

    @cached_property
    def as_tuple(self) -> tuple[Any, ...]:
        return tuple(self.nodes)

    def find(self, label: object) -> int | None:
        """Return the index of `label`, or None if it is no node."""
        try:
            return self._index.get(label)
        except TypeError:
            return None

    def locate(self, labels: Sequence[Any] | Array, where: str) -> Array:
        """Return the index of each label. `where` completes the error for an unknown one."""
        items = as_list(labels) if isinstance(labels, np.ndarray) else labels
        try:
            return np.fromiter(map(self._index.__getitem__, items), np.int32, len(items))
        except (KeyError, TypeError):
            raise self._unknown(items, where) from None

    def encode(self, nodes: Any, name: str) -> Indices:
        """Return the indices of the node-set argument called `name`."""
        if type(nodes) is int and 0 <= nodes < self._own_index_below:
            return {nodes}
        return set(self._list(nodes, name))

    def encode_all(self, arguments: Sequence[Any], names: Sequence[str]) -> Sequence[Indices]:
        return tuple(map(self.encode, arguments, names))

    def list_all(self, arguments: Sequence[Any], names: Sequence[str]) -> Sequence[Collection[int]]:
        """As `encode_all`, for compiled code, which needs no hashing and does not mind repeats."""
        return tuple(map(self._list, arguments, names))

    def decode(self, found: Found) -> set[Any]:
        """Return the labels of these indices. A `set` may be returned as it is."""
        if type(found) is set:
            return found if self._own_index_below else self._decode_set(found)
        if type(found) is Mask and 3 * len(missing := (~found.flags).nonzero()[0]) < self.size:
            # Copying a set of all nodes is several times as quick as filling one. It costs memory,
            # so it waits until a second answer has held most of the graph.
            if self._answered_large:
                nodes = self._everything.copy()
                nodes.difference_update(self.at(missing))
                return nodes
            self._answered_large = True
        return set(self.at(to_array(found)))

    def at(self, indices: Array) -> Sequence[Any]:
        """Return the label of each index."""
        return self._objects.take(indices).tolist()  # type: ignore[no-any-return]

    def members(self, nodes: Any) -> Any:
        """Return a node-set argument, which is one node or an iterable of them, as a collection."""
        if nodes is EMPTY:
            return nodes
        if isinstance(nodes, str | bytes | int) or self.find(nodes) is not None:
            return (nodes,)
        if type(nodes).__name__ == "NodeSets":
            raise GraphError(
                f"expected one node set, not a {type_name(nodes)}; reach_many takes the NodeSets "
                "of the package that its module imports"
            )
        if hasattr(nodes, "__array__"):
            values = np.atleast_1d(as_array(nodes))
            if values.ndim > 1:
                raise GraphError(f"a node set has one dimension; got the shape {values.shape}")
            return as_list(values)
        return list(nodes) if isinstance(nodes, Iterable) else (nodes,)

    def same_as(self, other: Labels) -> bool:
        return self is other or self.nodes == other.nodes or self.as_tuple == other.as_tuple

    @cached_property
    def _index(self) -> dict[Any, int]:
        return dict(zip(self.as_tuple, range(self.size), strict=True))

    @cached_property
    def _objects(self) -> Array:
        return np.fromiter(self.as_tuple, object, self.size)

    @cached_property
    def _everything(self) -> set[Any]:
        return set(self.nodes).copy()  # a copy has the table size that its copies will have

    def _list(self, nodes: Any, name: str) -> Collection[int]:
        kind, index = type(nodes), self._index
        if (kind is int or kind is str) and nodes in index:
            return (index[nodes],)
        if kind is not list and kind is not set:
            nodes = self.members(nodes)
        if nodes and kind is not set and type(nodes[0]) in _FLAGS:
            self._refuse_flags(name)
        try:
            if len(nodes) > 1:
                return itemgetter(*nodes)(index)  # type: ignore[no-any-return]
            return tuple(map(index.__getitem__, nodes))
        except (KeyError, TypeError):
            raise self._unknown(nodes, f"in {name}") from None

    def _decode_set(self, indices: set[int]) -> set[Any]:
        return set(map(self.as_tuple.__getitem__, indices))

    def _refuse_flags(self, name: str) -> None:
        """A mask such as `df.treated` would otherwise pass for the nodes 0 and 1."""
        indices = (index for index in map(self.find, (False, True)) if index is not None)
        if not any(type(self.nodes[index]) is bool for index in indices):
            raise GraphError(f"{name} should list nodes, but it holds True or False, like flags")

    def _unknown(self, labels: Iterable[Any], where: str) -> GraphError:
        label = next(label for label in labels if self.find(label) is None)
        return GraphError(f"unknown node {brief(label)} {where}{self._hint(label)}")

    def _hint(self, label: object) -> str:
        return near_match(label, self.nodes)


class Counted(Labels):
    """The labels 0 to p - 1, each its own index."""

    def __init__(self, size: int) -> None:
        super().__init__(range(size))
        self._own_index_below = size

    def find(self, label: object) -> int | None:
        value = label if type(label) is int else _whole_number(label)
        return value if value is not None and 0 <= value < self.size else None

    def locate(self, labels: Sequence[Any] | Array, where: str) -> Array:
        values = int64s(labels)
        if values is None:
            return super().locate(labels, where)
        if len(values) and values.view(np.uint64).max() >= self.size:  # negatives are huge here
            raise self._unknown(values[(values < 0) | (values >= self.size)].tolist(), where)
        return values.astype(np.int32)

    def at(self, indices: Array) -> Sequence[Any]:
        return indices.data

    def _hint(self, label: object) -> str:
        return f"; the nodes are the integers 0 to {self.size - 1}" if self.size else ""


class ManyCounted(Counted):
    """The labels 0 to p - 1 for a large p, with no dict to look them up in."""

    def encode(self, nodes: Any, name: str) -> Indices:
        if type(nodes) is int and 0 <= nodes < self._own_index_below:
            return {nodes}
        if nodes is EMPTY:
            return set()
        if not (type(nodes) is np.ndarray and nodes.ndim == 1 and nodes.dtype.kind == "i"):
            nodes = nodes if type(nodes) is list else self.members(nodes)
            if nodes and type(nodes[0]) in _FLAGS:
                self._refuse_flags(name)
            if len(nodes) < 32:
                few = set(map(self.find, nodes))
                if None not in few:
                    return few  # type: ignore[return-value]
        return from_array(self.locate(nodes, f"in {name}"), self.size)

    _list = encode


class ManySorted(ManyCounted):
    """Many integer labels with gaps between them, in ascending order, found by bisection."""

    def __init__(self, values: Array) -> None:
        self._values = values.copy()  # the caller may still change its own
        Labels.__init__(self, self._values.data)

    def find(self, label: object) -> int | None:
        value = _whole_number(label)
        if value is None or not self.nodes[0] <= value <= self.nodes[-1]:
            return None
        index = int(self._values.searchsorted(value))
        return index if self.nodes[index] == value else None

    def locate(self, labels: Sequence[Any] | Array, where: str) -> Array:
        values = int64s(labels)
        if values is None:
            return Labels.locate(self, labels, where)
        indices: Array = self._values.searchsorted(values).clip(max=self.size - 1)
        missing = self._values[indices] != values
        if missing.any():
            raise self._unknown(values[missing].tolist(), where)
        return indices.astype(np.int32)

    def at(self, indices: Array) -> Sequence[Any]:
        return self._values.take(indices).data

    def _decode_set(self, indices: set[int]) -> set[Any]:
        return set(map(self.nodes.__getitem__, indices))

    def _hint(self, label: object) -> str:
        return ""


class Positions(Counted):
    """No labels: index sets go in unchecked and come out packed. Never offered to users."""

    def encode(self, nodes: Any, name: str) -> Indices:
        return set() if nodes is EMPTY else nodes

    def encode_all(self, arguments: Sequence[Any], names: Sequence[str]) -> Sequence[Indices]:
        return arguments  # EMPTY does all that a search asks of a set

    list_all = encode_all

    def decode(self, found: Any) -> Any:
        if type(found) is set:
            return found
        return from_flags(found.flags) if type(found) is Mask else from_array(found, self.size)


def counted(size: int) -> Labels:
    return Counted(size) if size <= FEW else ManyCounted(size)


def ascending(values: Array) -> Labels:
    """Return the labels for distinct integers in ascending order."""
    if not len(values) or (values[0] == 0 and values[-1] == len(values) - 1):
        return counted(len(values))
    return Labels(tuple(values.tolist())) if len(values) <= FEW else ManySorted(values)


def _whole_number(label: Any) -> int | None:
    """Return the integer that `label` equals, as a dict would have it."""
    if not isinstance(label, Number | np.bool_):
        return None
    try:
        value = int(label)  # type: ignore[arg-type]
    except (ArithmeticError, TypeError, ValueError):
        return None
    return value if value == label else None
