"""One node set for each of many queries."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any, overload

import numpy as np

from ._arrays import lanes
from ._arrays.adjacency import Array
from ._core.errors import GraphError, brief, number_of, with_the_rest
from ._core.labels import Nodes, Packed
from ._graph import Graph, GraphLike, as_graph

_SETS_SHOWN = 5
_NODES_SHOWN = 6


class NodeSets:
    """A batch of node sets, with one set for each query, as `reach_many` takes and returns it.

    `sets` holds a node or several nodes of `graph` for each query. A batch never changes.

    The operators `&`, `|`, `-` and `~` work query by query, and return a new batch. One operand may
    be a plain node set, which is then used for every query.

    >>> g = Graph({"-->": [("a", "b"), ("b", "c")]})
    >>> sets = NodeSets(g, [["a", "b"], "c"])
    >>> sets - NodeSets(g, ["a", "a"])
    <NodeSets of 2 queries: {'b'}, {'c'}>
    >>> (~sets).count()
    3
    """

    __array_ufunc__ = None  # This makes `array & sets` come to __rand__.

    _graph: Graph
    _count: int
    # At least one of these two is set. Bits cost O(p) even for a small set, so small sets stay
    # packed one by one until their bits are needed.
    _packed: dict[int, Packed] | None = None
    _bits: Array | None = None

    def __init__(self, graph: GraphLike, sets: Iterable[Nodes]) -> None:
        if isinstance(sets, str | bytes) or not isinstance(sets, Iterable):
            raise GraphError(f"NodeSets takes one node set for each query; got {brief(sets)}")
        graph = as_graph(graph)
        encode = graph._labels.encode
        given = [Packed.of(encode(nodes, f"set {query}")) for query, nodes in enumerate(sets)]
        collector = Collector(graph, len(given))
        for query, members in enumerate(given):
            collector.put(query, members)
        collector.hand_over(self)

    @classmethod
    def singletons(cls, graph: GraphLike) -> NodeSets:
        """Return a batch with one query for each node of `graph`, in the order of `graph.nodes`.

        The set of each query holds only that node.
        """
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
        return self._graph._labels.decode(self._packed_set(query % self._count).indices())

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
        shown = [self._show(query) for query in range(min(self._count, _SETS_SHOWN))]
        sets = f": {with_the_rest(shown, self._count)}" if shown else ""
        return f"<NodeSets of {number_of(self._count, 'query', 'queries')}{sets}>"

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

    def _show(self, query: int) -> str:
        indices = sorted(self._packed_set(query).indices())
        shown = [brief(self._graph._labels.nodes[v]) for v in indices[:_NODES_SHOWN]]
        return f"{{{with_the_rest(shown, len(indices))}}}"

    def _words(self) -> Array:
        if self._bits is None:
            blank = lanes.empty(self._count, self._graph._labels.size)
            self._bits = lanes.put_sets(blank, self._packed or {})
        return self._bits

    def _packed_set(self, query: int) -> Packed:
        return lanes.get(self._words(), query) if self._packed is None else self._packed[query]

    def _operand(self, other: NodeSets | Nodes) -> Array:
        if isinstance(other, NodeSets):
            if other._graph is not self._graph or other._count != self._count:
                check_match(other, self._graph, self._count, "the right operand")
            return other._words()
        labels = self._graph._labels
        members = Packed.of(labels.encode(other, "the node set"))
        return lanes.in_every_lane(members, self._count, labels.size)


class Collector:
    """Takes a set for each query, in any order, and changes to bits once those save memory."""

    def __init__(self, graph: Graph, count: int) -> None:
        self._graph = graph
        self._count = count
        self._words: Array | None = None
        self._waiting: dict[int, Packed] = {}
        self._waiting_bytes = 0
        self._most_bytes = 4096 + 8 * graph._labels.size * lanes.height_of(count)

    def put(self, query: int, members: Packed) -> None:
        self._waiting[query] = members
        self._waiting_bytes += len(members)
        if self._waiting_bytes > self._most_bytes:
            self._turn_into_bits()

    def finish(self) -> NodeSets:
        sets = NodeSets.__new__(NodeSets)
        self.hand_over(sets)
        return sets

    def hand_over(self, sets: NodeSets) -> None:
        """Make a new NodeSets hold what was collected."""
        sets._graph = self._graph
        sets._count = self._count
        if self._words is None:
            sets._packed = self._waiting
        else:
            sets._bits = self._turn_into_bits()

    def _turn_into_bits(self) -> Array:
        if self._words is None:
            self._words = lanes.empty(self._count, self._graph._labels.size)
        lanes.put_sets(self._words, self._waiting)
        self._waiting = {}
        self._waiting_bytes = 0
        return self._words


def check_match(sets: NodeSets, graph: Graph, count: int, name: str) -> None:
    labels = sets._graph._labels
    if labels is not graph._labels and not labels.same_as(graph._labels):
        raise GraphError(f"{name} was made for a graph with other nodes, or in another order")
    if sets._count != count:
        raise GraphError(f"{name} has {len(sets)} queries, but the batch has {count}")


def of_words(graph: Graph, count: int, words: Array) -> NodeSets:
    sets = NodeSets.__new__(NodeSets)
    sets._graph = graph
    sets._count = count
    sets._bits = words
    return sets


def _unpickle(graph: Graph, count: int, words: Array) -> NodeSets:
    # Stored pickles name this function. Compiled code will trust the shape and the layout.
    if words.dtype != np.uint64 or words.shape != (lanes.height_of(count), graph._labels.size):
        raise GraphError("these pickled node sets do not fit their graph")
    return of_words(graph, count, np.ascontiguousarray(words & lanes.all_lanes(count)))


def singletons(graph: Graph, nodes: Array) -> NodeSets:
    """Return one query for each index in `nodes`, with just that node."""
    return of_words(graph, len(nodes), lanes.one_in_each_lane(nodes, graph._labels.size))


def in_some_queries(graph: Graph, count: int, queries: Array, has_node: Array) -> NodeSets:
    """Return a batch in which these queries hold the flagged nodes, and the others hold none."""
    return of_words(graph, count, lanes.some_lanes(queries, count) * has_node)


def extent(sets: NodeSets) -> tuple[Array, Array]:
    """Return the queries that have a member, and the indices of the nodes that are in any set."""
    words = sets._words()
    queries = lanes.to_flags(np.bitwise_or.reduce(words, axis=1)[:, None])
    return np.flatnonzero(queries), np.flatnonzero(words.any(axis=0))


def memberships(sets: NodeSets, queries: Array | None = None) -> tuple[Array, Array]:
    """Return a query and a node index for each member of each set, ordered by word and node.

    If `queries` are given, the other sets are not unpacked.
    """
    words = sets._words()
    if queries is not None:
        words = words & lanes.some_lanes(queries, sets._count)
    word, node = words.nonzero()
    entry, bit = lanes.to_flags(words[word, node][:, None]).nonzero()
    return word[entry] * 64 + bit, node[entry]
