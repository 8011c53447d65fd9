"""One node set for each of many queries."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any, overload

import numpy as np

from ._arrays import lanes
from ._arrays.adjacency import Array
from ._core.errors import GraphError, brief
from ._core.labels import Nodes, pack, unpack
from ._graph import Graph, GraphLike, as_graph


class NodeSets:
    """A node set for each query, kept as bits. Immutable.

    `&`, `|`, `-` and `~` work query by query; the other operand may be a plain node set.

    >>> g = Graph({"-->": [("a", "b"), ("b", "c")]})
    >>> sets = NodeSets(g, [["a", "b"], "c"])
    >>> list(sets - NodeSets(g, ["a", "a"])), (~sets).count()
    ([{'b'}, {'c'}], 3)
    """

    __array_ufunc__ = None  # This makes `array & sets` come to __rand__.

    # Bits cost O(p) even for small sets, so these stay packed one by one until bits are needed.
    _packed: dict[int, bytearray] | None = None
    _bits: Array | None = None

    def __init__(self, graph: GraphLike, sets: Iterable[Nodes]) -> None:
        if isinstance(sets, str | bytes) or not isinstance(sets, Iterable):
            raise GraphError(f"NodeSets takes one node set for each query; got {brief(sets)}")
        self._graph = as_graph(graph)
        encode = self._graph._labels.encode
        given = [pack(encode(nodes, f"set {query}")) for query, nodes in enumerate(sets)]
        self._count = len(given)
        self._fill(enumerate(given))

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
            return NodeSets(self._graph, map(self.__getitem__, range(self._count)[query]))
        query = operator.index(query)
        if not -self._count <= query < self._count:
            raise IndexError(f"no query {query} in a batch of {self._count}")
        return self._graph._labels.decode(unpack(self._indices(query % self._count)))

    def __iter__(self) -> Iterator[set[Any]]:
        return (self[query] for query in range(self._count))

    def __and__(self, other: NodeSets | Nodes) -> NodeSets:
        return of_words(self._graph, self._count, self._words() & self._operand(other))

    def __or__(self, other: NodeSets | Nodes) -> NodeSets:
        return of_words(self._graph, self._count, self._words() | self._operand(other))

    def __sub__(self, other: NodeSets | Nodes) -> NodeSets:
        return of_words(self._graph, self._count, self._words() & ~self._operand(other))

    def __rsub__(self, other: Nodes) -> NodeSets:
        return of_words(self._graph, self._count, self._operand(other) & ~self._words())

    __rand__ = __and__
    __ror__ = __or__

    def __invert__(self) -> NodeSets:
        return of_words(self._graph, self._count, self._words() ^ lanes.all_lanes(self._count))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NodeSets):
            return NotImplemented
        return (
            self._count == other._count
            and self._graph._labels.same_as(other._graph._labels)
            and np.array_equal(self._words(), other._words())
        )

    def __repr__(self) -> str:
        return f"<NodeSets: {self._count} queries on {self._graph._labels.size} nodes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._graph, self._count, self._words())

    def count(self) -> int:
        """Return the sum of the sizes of all the sets."""
        if self._packed is None:
            return lanes.count_bits(self._words())
        return sum(map(len, self._packed.values())) // 4

    def to_numpy(self) -> Array:
        """Return a bool matrix with a row for each query and a column for each node."""
        return np.ascontiguousarray(lanes.to_flags(self._words().T)[:, : self._count].T)

    def _fill(self, sets: Iterable[tuple[int, bytearray]]) -> bool:
        """Store the sets, as bits if that saves memory. Return whether every query got a set."""
        used, taken, packed = 0, 0, {}
        most = 4096 + 8 * self._graph._labels.size * -(-self._count // 64)
        for query, indices in sets:
            packed[query], used, taken = indices, used + len(indices), taken + 1
            if used > most:
                _put(self._words(), packed)
                used, packed = 0, {}
        if self._bits is None:
            self._packed = packed
        else:
            _put(self._bits, packed)
        return taken == self._count

    def _words(self) -> Array:
        if self._bits is None:
            blank = lanes.empty(self._count, self._graph._labels.size)
            self._bits = _put(blank, self._packed or {})
        return self._bits

    def _indices(self, query: int) -> bytearray:
        return lanes.get(self._words(), query) if self._packed is None else self._packed[query]

    def _operand(self, other: NodeSets | Nodes) -> Array:
        if isinstance(other, NodeSets):
            check_match(other, self._graph, self._count, "the right operand")
            return other._words()
        members = pack(self._graph._labels.encode(other, "the node set"))
        return lanes.in_every_lane(members, self._count, self._graph._labels.size)


def _put(words: Array, sets: dict[int, bytearray]) -> Array:
    nodes = np.frombuffer(b"".join(sets.values()), np.uint32)
    counts = np.fromiter(map(len, sets.values()), np.intp) // 4
    return lanes.put(words, np.fromiter(sets, np.intp).repeat(counts), nodes)


def check_match(sets: NodeSets, graph: Graph, count: int, name: str) -> None:
    if sets._graph._labels is not graph._labels and not sets._graph._labels.same_as(graph._labels):
        raise GraphError(f"{name} was made for a graph with other nodes, or in another order")
    if sets._count != count:
        raise GraphError(f"{name} has {len(sets)} queries, but the batch has {count}")


def of_words(graph: Graph, count: int, words: Array | None) -> NodeSets:
    sets = NodeSets.__new__(NodeSets)
    sets._graph, sets._count, sets._bits = graph, count, words
    return sets


def _unpickle(graph: Graph, count: int, words: Array) -> NodeSets:
    # Stored pickles name this function. Compiled code will trust the shape and the layout.
    if words.dtype != np.uint64 or words.shape != (-(-count // 64), graph._labels.size):
        raise GraphError("these pickled node sets do not fit their graph")
    return of_words(graph, count, np.ascontiguousarray(words & lanes.all_lanes(count)))


def singletons(graph: Graph, nodes: Array) -> NodeSets:
    """Return one query for each index in `nodes`, with just that node."""
    blank = lanes.empty(len(nodes), graph._labels.size)
    return of_words(graph, len(nodes), lanes.put(blank, np.arange(len(nodes)), nodes))


def memberships(sets: NodeSets) -> tuple[Array, Array]:
    """Return a query and a node index for each member of each set, ordered by word and node."""
    word, node = sets._words().nonzero()
    entry, bit = lanes.to_flags(sets._words()[word, node][:, None]).nonzero()
    return word[entry] * 64 + bit, node[entry]
