"""One node set for each of many queries."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np

from . import _lanes
from ._errors import GraphError, brief
from ._graph import Graph, GraphLike, as_graph
from ._indices import Array, Found, Indices, from_array, to_flags
from ._labels import Nodes


class NodeSets:
    """A node set for each query, packed as bits. Immutable.

    `&`, `|`, `-` and `~` work query by query; the other operand may be a plain node set.

    >>> g = Graph({"-->": [("a", "b"), ("b", "c")]})
    >>> sets = NodeSets(g, [["a", "b"], "c"])
    >>> list(sets - NodeSets(g, ["a", "a"])), (~sets).count()
    ([{'b'}, {'c'}], 3)
    """

    __array_ufunc__ = None  # so that `array & sets` comes to __rand__

    _graph: Graph
    _count: int
    # The sets as they were given or found one by one, if they were. Packing costs O(p) however
    # small they are, so it waits until `_words` is needed.
    _rows: Sequence[Found] | None = None

    def __init__(self, graph: GraphLike, sets: Iterable[Nodes]) -> None:
        if isinstance(sets, str | bytes) or not isinstance(sets, Iterable):
            raise GraphError(f"NodeSets takes one node set for each query; got {brief(sets)}")
        self._graph = as_graph(graph)
        encode = self._graph._labels.encode
        self._rows = [encode(nodes, f"set {query}") for query, nodes in enumerate(sets)]
        self._count = len(self._rows)

    @classmethod
    def singletons(cls, graph: GraphLike) -> NodeSets:
        """Return one query for each node, in the order of `graph.nodes`, with just that node."""
        graph = as_graph(graph)
        return singletons(graph, np.arange(graph._labels.size))

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, query: int) -> set[Any]: ...
    @overload
    def __getitem__(self, query: slice) -> NodeSets: ...
    def __getitem__(self, query: int | slice) -> set[Any] | NodeSets:
        if isinstance(query, slice):
            queries = range(self._count)[query]
            words = _lanes.pack(len(queries), self._graph._labels.size, map(self._row, queries))
            return of_words(self._graph, len(queries), words)
        query = operator.index(query)
        if not -self._count <= query < self._count:
            raise IndexError(f"no query {query} in a batch of {self._count}")
        members = self._graph._labels.decode(self._row(query % self._count))
        return members.copy() if self._rows and type(members) is set else members

    def __iter__(self) -> Iterator[set[Any]]:
        return (self[query] for query in range(self._count))

    def __and__(self, other: NodeSets | Nodes) -> NodeSets:
        return self._with(self._words & self._operand(other))

    def __or__(self, other: NodeSets | Nodes) -> NodeSets:
        return self._with(self._words | self._operand(other))

    def __sub__(self, other: NodeSets | Nodes) -> NodeSets:
        return self._with(self._words & ~self._operand(other))

    def __rsub__(self, other: Nodes) -> NodeSets:
        return self._with(self._operand(other) & ~self._words)

    __rand__ = __and__
    __ror__ = __or__

    def __invert__(self) -> NodeSets:
        return self._with(self._words ^ _lanes.all_lanes(self._count))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NodeSets):
            return NotImplemented
        return (
            self._count == other._count
            and self._graph._labels.same_as(other._graph._labels)
            and np.array_equal(self._words, other._words)
        )

    def __repr__(self) -> str:
        return f"<NodeSets: {self._count} queries on {self._graph._labels.size} nodes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._graph, self._count, self._words)

    def count(self) -> int:
        """Return the sum of the sizes of all the sets."""
        return _lanes.count_bits(self._words) if self._rows is None else sum(map(len, self._rows))

    def to_numpy(self) -> Array:
        """Return a bool matrix with a row for each query and a column for each node."""
        return _lanes.to_matrix(self._words, self._count)

    @cached_property
    def _words(self) -> Array:
        return _lanes.pack(self._count, self._graph._labels.size, self._rows or ())

    def _row(self, query: int) -> Indices:
        if self._rows is None:
            return _lanes.get(self._words, query)
        row = self._rows[query]
        return from_array(row, self._graph._labels.size) if isinstance(row, np.ndarray) else row

    def _with(self, words: Array) -> NodeSets:
        return of_words(self._graph, self._count, words)

    def _operand(self, other: NodeSets | Nodes) -> Array:
        if isinstance(other, NodeSets):
            check_match(other, self._graph, self._count, "the right operand")
            return other._words
        labels = self._graph._labels
        return in_every_lane(labels.encode(other, "the node set"), self._count, labels.size)


def check_match(sets: NodeSets, graph: Graph, count: int, name: str) -> None:
    if not sets._graph._labels.same_as(graph._labels):
        raise GraphError(f"{name} was made for a graph with other nodes, or in another order")
    if len(sets) != count:
        raise GraphError(f"{name} has {len(sets)} queries, but the batch has {count}")


def in_every_lane(members: Indices, count: int, size: int) -> Array:
    words: Array = _lanes.all_lanes(count) * to_flags(members, size)
    return words


def of_words(graph: Graph, count: int, words: Array) -> NodeSets:
    sets = NodeSets.__new__(NodeSets)
    sets._graph, sets._count, sets._words = graph, count, words
    return sets


def _unpickle(graph: Graph, count: int, words: Array) -> NodeSets:
    # Stored pickles name this function. Compiled code will trust the shape.
    if words.dtype != np.uint64 or words.shape != (-(-count // 64), graph._labels.size):
        raise GraphError("these pickled node sets do not fit their graph")
    return of_words(graph, count, words & _lanes.all_lanes(count))


def of_rows(graph: Graph, rows: Sequence[Found]) -> NodeSets:
    sets = NodeSets.__new__(NodeSets)
    sets._graph, sets._count, sets._rows = graph, len(rows), rows
    return sets


def singletons(graph: Graph, nodes: Array) -> NodeSets:
    """Return one query for each index in `nodes`, with just that node."""
    count, size = len(nodes), graph._labels.size
    return of_words(graph, count, _lanes.from_memberships(count, size, np.arange(count), nodes))


def memberships(sets: NodeSets) -> tuple[Array, Array]:
    """Return a query and a node index for each member of each set."""
    return _lanes.memberships(sets._words)
