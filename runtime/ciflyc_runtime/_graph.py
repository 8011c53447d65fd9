"""The graph that users build and every table reads."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import islice
from types import MappingProxyType
from typing import Any, Literal, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

from ._conversion import convert
from ._core.edge_types import from_other_end
from ._core.errors import GraphError, brief, number_of, with_the_rest
from ._core.functions import NeighbourFunction
from ._core.labels import EMPTY, Labels, Nodes, counted
from ._core.numbering import MAX_COUNT, labels_given
from ._core.structure import Structure

T = TypeVar("T")
Edges: TypeAlias = Mapping[str, Iterable[Any]]
"""The pairs of nodes for each edge type, such as `{"-->": [("x", "y")]}`."""
Roles: TypeAlias = Mapping[str, frozenset[Any]]
"""The nodes in each role, such as "latent"."""
DeclaredKind: TypeAlias = Literal["MAG", "PAG"]
"""A class of graph that must be declared, because the edges alone may not show it."""
_Edge: TypeAlias = tuple[Any, str, Any]

_NO_ROLES: Roles = MappingProxyType({})
_EDGES_SHOWN = 6


class Graph:
    """A graph with labelled nodes and typed edges.

    `edges` maps each edge type, such as "-->", to pairs of labels or to an array with two columns.
    A table's EDGES line says how to read the types. `nodes` is the number of nodes, or their
    labels. By default, the nodes are those on the edges. `roles` maps names such as "latent" to
    nodes. `kind` declares the graph a "MAG" or a "PAG".

    `edges` may also be a Graph, even that of a vendored package. Its nodes, roles and kind are
    then the defaults.

    A Graph never changes. You can pickle it, and share it between threads.

    >>> g = Graph({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]})
    >>> g.nodes
    ('z', 'x', 'y')
    >>> g.edges("<->")
    [('x', 'y')]
    """

    __slots__ = ("__weakref__", "_derived", "_kind", "_labels", "_roles", "_structure")

    def __init__(
        self,
        edges: Edges | Graph,
        nodes: int | Iterable[Hashable] | None = None,
        roles: Mapping[str, Nodes] | None = None,
        *,
        kind: DeclaredKind | None = None,
    ) -> None:
        if type(edges) is not dict and is_any_graph(edges):
            original: Any = edges
            edges = {name: original.edges(name) for name in original.edge_types}
            if nodes is None:
                nodes = original.nodes
            if roles is None:
                # A set of nodes that is itself a node would be read as that one node.
                roles = {role: list(members) for role, members in original.roles.items()}
            if kind is None:
                kind = getattr(original, "kind", None)  # The first release has no kinds.
        if kind is not None and kind not in ("MAG", "PAG"):
            raise GraphError(f"kind= is 'MAG', 'PAG' or None; got {brief(kind)}")
        labels: Labels | None = None
        if type(nodes) is int and 0 <= nodes <= MAX_COUNT:
            labels = counted(nodes)
        elif nodes is not None:
            labels = convert.nodes(nodes)
        self._labels, self._structure = convert.edges(edges, labels)
        if 2 * self._structure.edge_count > MAX_COUNT:
            raise GraphError(f"a graph holds at most {MAX_COUNT // 2:,} edges")
        self._roles = _NO_ROLES if roles is None else _checked_roles(self._labels, roles)
        self._kind = kind
        self._derived: dict[Callable[[Graph], Any], Any] = {}

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The labels of the nodes, in the order in which they were given.

        If only edges were given, integers are in ascending order, and other labels are in the order
        in which the edges name them.
        """
        nodes = self._labels.nodes
        return nodes if isinstance(nodes, tuple) else derived(self, _listed_nodes)

    @property
    def edge_types(self) -> tuple[str, ...]:
        """The edge types that have at least one edge."""
        return self._structure.types

    @property
    def roles(self) -> Roles:
        """The nodes in each role. A role without nodes is left out."""
        return self._roles

    @property
    def kind(self) -> DeclaredKind | None:
        """The class that was declared for the graph: "MAG", "PAG" or None."""
        return self._kind

    def edges(self, edge_type: str) -> list[tuple[Any, Any]]:
        """Return the edges given under `edge_type`, in their order and without repeats."""
        nodes = self._labels.nodes
        return [(nodes[v], nodes[w]) for v, w in dict.fromkeys(self._index_pairs(edge_type))]

    def without(self, nodes: Nodes = EMPTY, edges: Edges | None = None) -> Graph:
        """Return a graph that lacks these `nodes`, their edges, and the `edges` listed by type.

        An edge such as a --> b or a <-> b may also be named from its other end. Naming a node or
        an edge that is not there is a GraphError.

        >>> g = Graph({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]})
        >>> g.without("z", {"<->": [("y", "x")]})
        <Graph of 2 nodes and 1 edge: x --> y>
        """
        labels = self._labels
        gone = labels.decode(labels.encode(nodes, "nodes"))
        present = dict.fromkeys(self._all_edges())
        unwanted = set()
        for edge in Graph({} if edges is None else edges)._all_edges():
            spellings = {edge, from_other_end(edge)}
            if present.keys().isdisjoint(spellings):
                a, name, b = edge
                raise GraphError(f"the graph has no edge {brief(a)} {name} {brief(b)}")
            unwanted |= spellings
        rest: dict[str, list[Any]] = {}
        for a, name, b in present:
            if (a, name, b) not in unwanted and a not in gone and b not in gone:
                rest.setdefault(name, []).append((a, b))
        roles = {role: list(members - gone) for role, members in self._roles.items()}
        return Graph(rest, [v for v in labels.nodes if v not in gone], roles, kind=self._kind)

    def _index_pairs(self, edge_type: str) -> Iterator[tuple[int, int]]:
        ends = self._structure.ends(edge_type)
        return zip(ends[::2], ends[1::2], strict=True)

    def _all_edges(self) -> Iterator[_Edge]:
        """Yield the edges as they were given, repeats included."""
        nodes = self._labels.nodes
        for edge_type in self.edge_types:
            for v, w in self._index_pairs(edge_type):
                yield nodes[v], edge_type, nodes[w]

    def __repr__(self) -> str:
        edge_count = self._structure.edge_count
        kind = f" ({self._kind})" if self._kind else ""
        counts = f"{number_of(self._labels.size, 'node')} and {number_of(edge_count, 'edge')}"
        first_edges = islice(self._all_edges(), _EDGES_SHOWN)
        shown = [f"{_shown(a)} {name} {_shown(b)}" for a, name, b in first_edges]
        edges = f": {with_the_rest(shown, edge_count)}" if shown else ""
        return f"<Graph{kind} of {counts}{edges}>"

    def _repr_svg_(self) -> str | None:
        # This is the runtime's only import of ciflyc. A hook that ciflyc fills in would not do,
        # because a notebook that imports just a generated module should get its picture too.
        try:
            from ciflyc.formats._notebook import svg
        except ImportError:  # A vendored package may stand alone.
            return None
        return svg(self)

    def __reduce__(self) -> tuple[Any, ...]:
        from ._arrays.adjacency import edge_array

        edges = {name: edge_array(self._structure, name) for name in self.edge_types}
        kind = [self._kind] if self._kind else []  # The first release takes no fourth argument.
        return _unpickle, (edges, self._labels.nodes, dict(self._roles), *kind)


GraphLike: TypeAlias = Graph | Edges
"""A Graph, or the dict of edge lists from which to make one."""
Searchable: TypeAlias = Graph | Mapping[str, Iterable[Any] | NeighbourFunction]
"""What a single search takes: a GraphLike, or a dict of neighbour functions."""

# The graphs of other runtimes that queries have met, each with its copy in this one.
_copies: WeakKeyDictionary[Any, Graph] = WeakKeyDictionary()


def is_any_graph(thing: object) -> bool:
    """Return whether this is a Graph of this runtime or of a vendored copy, of any release."""
    return any(
        ancestor.__name__ == "Graph" and ancestor.__module__.endswith("_runtime._graph")
        for ancestor in type(thing).__mro__
    )


def as_graph(graph: Any) -> Graph:
    """Return the Graph for the first argument of a query. Neighbour functions are an error."""
    if isinstance(graph, Graph):
        return graph
    if type(graph) is dict or not is_any_graph(graph):
        return Graph(graph)
    if graph not in _copies:
        _copies[graph] = Graph(graph)
    return _copies[graph]


def assemble(
    labels: Labels, structure: Structure, roles: Roles = _NO_ROLES, kind: DeclaredKind | None = None
) -> Graph:
    """Return a graph of these parts, which must be of one size and which it shares."""
    graph = Graph.__new__(Graph)
    graph._labels = labels
    graph._structure = structure
    graph._roles = roles
    graph._kind = kind
    graph._derived = {}
    return graph


def derived(graph: Graph, make: Callable[[Graph], T]) -> T:
    """Return `make(graph)`, which the graph keeps from the first call on."""
    if make not in graph._derived:
        graph._derived.setdefault(make, make(graph))  # Of two threads, the first one wins.
    result: T = graph._derived[make]
    return result


def _listed_nodes(graph: Graph) -> tuple[Any, ...]:
    return tuple(graph._labels.nodes)


def _shown(label: object) -> str:
    return label if isinstance(label, str) and label.isidentifier() else brief(label)


def _unpickle(edges: Edges, nodes: Any, roles: Roles, kind: DeclaredKind | None = None) -> Graph:
    # Stored pickles name this function. It checks the indices again, as it would any input.
    labels = labels_given(nodes)
    _, structure = convert.edges(edges, counted(labels.size))
    return assemble(labels, structure, MappingProxyType(roles), kind)


def _checked_roles(labels: Labels, roles: Mapping[str, Nodes]) -> Roles:
    if not isinstance(roles, Mapping):
        raise GraphError(f"roles= is a dict such as {{'latent': ['u']}}; got {brief(roles)}")
    checked = {}
    for role, nodes in roles.items():
        if members := labels.encode(nodes, f"the role {role!r}"):
            checked[role] = frozenset(labels.decode(members))
    return MappingProxyType(checked)
