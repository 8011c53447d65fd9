"""Converts between users' node labels and the indices 0 to p - 1 that searches run on."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, TypeAlias

from .errors import GraphError, brief, listing, near_match, type_name

Nodes: TypeAlias = Hashable | Iterable[Hashable]

# Hashing and comparing such labels runs no code of the user's, so compiled code may do it.
PLAIN = frozenset((int, str))
# Small graphs share these objects, so an answer needs no new integer for each of its nodes.
SMALL_INTEGERS = tuple(range(2048))


class _Empty(tuple[()]):
    """Like (), except that it is never taken for a node, which () may be."""


EMPTY = _Empty()


class Packed(bytearray):
    """A set of indices as 32-bit integers, which kernels and numpy read with no object for each."""

    __slots__ = ()

    @classmethod
    def of(cls, indices: Iterable[int]) -> Packed:
        return cls(array("I", [*indices]))

    def indices(self) -> Sequence[int]:
        return memoryview(self).cast("I")


class Labels:
    """The distinct, hashable labels of a graph's nodes.

    The labels are `is_plain` if all are of the types in `PLAIN`. They are `is_from_edges` if the
    user gave no `nodes=`, which an error should then mention.
    """

    __slots__ = ("_index", "for_jit", "is_from_edges", "is_plain", "nodes", "size")

    def __init__(
        self, nodes: Sequence[Any], is_plain: bool = True, is_from_edges: bool = True
    ) -> None:
        self.nodes = nodes
        self.size = len(nodes)
        self.is_plain = is_plain
        self.is_from_edges = is_from_edges
        self._index: dict[Any, int] | None = None  # It is made when needed.
        self.for_jit: object = None  # whatever the jit engine keeps about these labels

    @property
    def are_indices(self) -> bool:
        """Whether each label is its own index."""
        return isinstance(self, Counted)

    def index(self) -> dict[Any, int]:
        """Return a dict from each label to its index."""
        if self._index is None:
            self._index = dict(zip(self.nodes, range(self.size), strict=True))
        return self._index

    def find(self, label: object) -> int | None:
        """Return the index of `label`, or None if it is no node."""
        try:
            return self.index().get(label)
        except TypeError:
            return None

    def locate(self, labels: Collection[Any], where: str) -> Collection[int]:
        """Return the index of each label. The error for an unknown one says `where` it is."""
        index = self.index()
        try:
            if len(labels) > 1:
                indices: tuple[int, ...] = itemgetter(*labels)(index)
                return indices
            return [index[label] for label in labels]
        except (KeyError, TypeError):
            raise self.unknown(labels, where) from None

    def encode(self, nodes: Any, name: str) -> set[int]:
        """Return the indices of the node-set argument called `name`."""
        kind = type(nodes)
        if kind is _Empty:
            return set()
        if kind in PLAIN:
            index = self.find(nodes)
            if index is None:
                raise self.unknown([nodes], "in " + name)
            return {index}
        if kind is not set:
            if kind is not list:
                nodes = self._members(nodes)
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
        hint = "; an empty set is written []" if label is None else self._hint(label)
        return GraphError(f"unknown node {brief(label)} {where}{hint}")

    def _members(self, nodes: Any) -> Sequence[Any]:
        """Return a node-set argument, which is one node or an iterable of them, as a sequence."""
        if isinstance(nodes, str | bytes | int) or self.find(nodes) is not None:
            return (nodes,)
        if isinstance(nodes, tuple) and self._looks_like_one_node(nodes):
            return (nodes,)
        if type(nodes).__name__ == "NodeSets":
            raise GraphError(
                f"expected one node set, not a {type_name(nodes)}; reach_many takes the NodeSets "
                "of the package that its module imports"
            )
        if hasattr(nodes, "__array__"):
            return array_values(nodes)
        return list(nodes) if isinstance(nodes, Iterable) else (nodes,)

    def _looks_like_one_node(self, parts: tuple[Any, ...]) -> bool:
        """Return whether an error should name this tuple whole, as ("x", -9) among such pairs."""
        if not parts or any(self.find(part) is not None for part in parts):
            return False
        shape = [isinstance(part, tuple) for part in parts]
        tuples = (node for node in self.nodes[:20_000] if isinstance(node, tuple))
        return any([isinstance(part, tuple) for part in node] == shape for node in tuples)

    def _refuse_flags(self, first: object, name: str) -> None:
        """Refuse a mask such as `df.treated`, which would be read as the nodes 0 and 1."""
        if type(as_python(first)) is not bool:
            return
        indices = (index for index in map(self.find, (False, True)) if index is not None)
        if not any(type(self.nodes[index]) is bool for index in indices):
            raise GraphError(f"{name} should list nodes, but it holds True or False, like flags")

    def _hint(self, label: object) -> str:
        for node in self.nodes[:20_000]:
            if str(node) == str(label):
                return f"; the node {node} is of type {type_name(node)}, not {type_name(label)}"
        some = f"; the nodes are {listing(self.nodes)}" if self.size else ""
        return near_match(label, self.nodes) or self._hint_of_isolated_nodes() or some

    def _hint_of_isolated_nodes(self) -> str:
        if self.is_from_edges:
            return "; a node without edges needs Graph(edges, nodes=...)"
        return ""


class Counted(Labels):
    """The labels 0 to p - 1, each of which is its own index."""

    __slots__ = ()

    def __init__(self, size: int, is_from_edges: bool = False) -> None:
        nodes = SMALL_INTEGERS[:size] if size <= len(SMALL_INTEGERS) else range(size)
        super().__init__(nodes, is_from_edges=is_from_edges)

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

    def encode(self, nodes: Any, name: str) -> set[int]:
        if type(nodes) is int and 0 <= nodes < self.size:
            return {nodes}
        # A list that begins with an integer is no mask of flags.
        if type(nodes) is set or (type(nodes) is list and nodes and type(nodes[0]) is int):
            return set(self.locate(nodes, "in " + name))
        return Labels.encode(self, nodes, name)

    def decode(self, indices: Iterable[int]) -> set[Any]:
        return indices if type(indices) is set else set(indices)

    def _hint(self, label: object) -> str:
        nodes = f"; the nodes are the integers 0 to {self.size - 1}" if self.size else ""
        return nodes + self._hint_of_isolated_nodes()


counted = lru_cache(maxsize=256)(Counted)


class _Ascending(Labels):
    """Many integers in ascending order.

    A question about a few of them needs neither a dict of all, nor an object for each. So the slot
    `nodes` stays empty until something reads it.
    """

    __slots__ = ("_ids", "_listed")

    def __init__(self, ids: Sequence[int]) -> None:
        super().__init__(ids)
        self._ids = ids
        self._listed: dict[str, tuple[int, ...]] = {}
        del self.nodes

    def __getattr__(self, name: str) -> Sequence[int]:
        if name != "nodes":
            raise AttributeError(name)
        # Of two threads, the first one wins. A kernel may be reading its tuple without the GIL.
        self.nodes = self._listed.setdefault(name, tuple(self._ids))
        return self.nodes

    def find(self, label: object) -> int | None:
        if type(label) is not int or self._index is not None:
            return super().find(label)
        index = bisect_left(self._ids, label)
        return index if index < self.size and self._ids[index] == label else None

    def locate(self, labels: Collection[Any], where: str) -> Collection[int]:
        # Bisecting for one label takes about as long as entering 16 in the dict.
        if self._index is None and 16 * len(labels) < self.size:
            indices = [index for index in map(self.find, labels) if index is not None]
            if len(indices) == len(labels):
                return indices
        return super().locate(labels, where)


def ascending(ids: Sequence[int]) -> Labels:
    """Return the labels of a graph without `nodes=`, whose edges have these sorted integers."""
    return _Ascending(ids) if len(ids) > len(SMALL_INTEGERS) else Labels(tuple(ids))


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
