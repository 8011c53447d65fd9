"""The graph that users build and every table reads."""

from __future__ import annotations

import re
from array import array
from collections.abc import Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, TypeAlias

from ._core.errors import GraphError, brief
from ._core.intake import MAX_COUNT, labels_given
from ._core.labels import EMPTY, Labels, Nodes, counted
from ._core.structure import Structure
from ._intake import take_in

Edges: TypeAlias = Mapping[str, Iterable[Any]]
Roles: TypeAlias = Mapping[str, frozenset[Any]]

_NO_ROLES: Roles = MappingProxyType({})


class Graph:
    """Labelled nodes and typed edges. Immutable, picklable and safe to share between threads.

    `edges` maps each edge type to pairs of labels or an (m, 2) array; a table's EDGES line says
    how to read the types. `nodes` is a count or the labels, and defaults to those on edges.
    `roles` maps names such as "latent" to nodes. `kind` declares the graph a "MAG" or a "PAG".

    >>> g = Graph({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]})
    >>> g.nodes
    ('z', 'x', 'y')
    >>> g.edges("<->")
    [('x', 'y')]
    """

    __slots__ = ("__weakref__", "_kind", "_labels", "_memo", "_roles", "_structure")

    def __init__(
        self,
        edges: Edges,
        nodes: int | Iterable[Hashable] | None = None,
        roles: Mapping[str, Nodes] | None = None,
        *,
        kind: str | None = None,
    ) -> None:
        if kind is not None and kind not in ("MAG", "PAG"):
            raise GraphError(f"kind= is 'MAG', 'PAG' or None; got {brief(kind)}")
        if type(nodes) is int and 0 <= nodes <= MAX_COUNT:
            labels: Labels | None = counted(nodes)
        else:
            labels = None if nodes is None else labels_given(nodes)
        self._labels, self._structure = take_in(edges, labels)
        self._roles = _NO_ROLES if roles is None else _roles(self._labels, roles)
        self._kind = kind
        self._memo: dict[object, Any] = {}

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The labels: as given in `nodes=`, else ascending integers or in order of appearance."""
        if "nodes" not in self._memo:
            self._memo["nodes"] = tuple(self._labels.nodes)
        return self._memo["nodes"]  # type: ignore[no-any-return]

    @property
    def edge_types(self) -> tuple[str, ...]:
        """The edge types of which there is an edge."""
        return self._structure.types

    @property
    def roles(self) -> Roles:
        """The nodes in each role that has any."""
        return self._roles

    @property
    def kind(self) -> str | None:
        """The class that the graph was declared to be of, which its edges alone may not show."""
        return self._kind

    def edges(self, edge_type: str) -> list[tuple[Any, Any]]:
        """Return the edges given under this type, in their order and without repeats."""
        nodes, ends = self._labels.nodes, array("i", self._structure.ends.get(edge_type, b""))
        pairs = dict.fromkeys(zip(ends[::2], ends[1::2], strict=True))
        return [(nodes[v], nodes[w]) for v, w in pairs]

    def without(self, nodes: Nodes = EMPTY, edges: Edges | None = None) -> Graph:
        """Return a graph that lacks these nodes, their edges, and the `edges` listed by type.

        An edge such as a --> b or a <-> b may also be named from its other end. Naming a node or
        an edge that is not there is a GraphError.

        >>> g = Graph({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]})
        >>> g.without("z", {"<->": [("y", "x")]})
        <Graph: 2 nodes, 1 -->>
        """
        labels = self._labels
        gone = labels.decode(labels.encode(nodes, "nodes"))
        named, present = Graph({} if edges is None else edges)._triples(), self._triples()
        unwanted = {*named, *map(from_other_end, named)}
        for a, name, b in named:
            if (a, name, b) not in present and from_other_end((a, name, b)) not in present:
                raise GraphError(f"the graph has no edge {brief(a)} {name} {brief(b)}")
        rest: dict[str, list[Any]] = {}
        for a, name, b in present:
            if (a, name, b) not in unwanted and a not in gone and b not in gone:
                rest.setdefault(name, []).append((a, b))
        roles = {role: list(members - gone) for role, members in self._roles.items()}
        return Graph(rest, [v for v in labels.nodes if v not in gone], roles, kind=self._kind)

    def _triples(self) -> dict[tuple[Any, str, Any], None]:
        return {(a, name, b): None for name in self.edge_types for a, b in self.edges(name)}

    def __repr__(self) -> str:
        counts = (f", {len(ends) // 8} {name}" for name, ends in self._structure.ends.items())
        kind = f"{self._kind}, " if self._kind else ""
        return f"<Graph: {kind}{self._labels.size} nodes{''.join(counts)}>"

    def _repr_svg_(self) -> str | None:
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


def as_graph(graph: GraphLike) -> Graph:
    return graph if isinstance(graph, Graph) else Graph(graph)


def assemble(
    labels: Labels, structure: Structure, roles: Roles = _NO_ROLES, kind: str | None = None
) -> Graph:
    """Return a graph of these parts, which must be of one size and which it shares."""
    graph = Graph.__new__(Graph)
    graph._labels, graph._structure, graph._roles, graph._memo = labels, structure, roles, {}
    graph._kind = kind
    return graph


def _unpickle(edges: Edges, nodes: Any, roles: Roles, kind: str | None = None) -> Graph:
    # Stored pickles name this function. It checks the indices again, as it would any input.
    labels = labels_given(nodes)
    return assemble(labels, take_in(edges, counted(labels.size))[1], MappingProxyType(roles), kind)


def _roles(labels: Labels, roles: Mapping[str, Nodes]) -> Roles:
    if not isinstance(roles, Mapping):
        raise GraphError(f"roles= is a dict such as {{'latent': ['u']}}; got {brief(roles)}")
    members = {role: labels.encode(nodes, f"the role {role!r}") for role, nodes in roles.items()}
    return MappingProxyType({r: frozenset(labels.decode(m)) for r, m in members.items() if m})


def from_other_end(edge: tuple[Any, str, Any]) -> tuple[Any, str, Any]:
    """Return b <-- a for a --> b, and so on. A type that only a table can read stays as it is."""
    a, name, b = edge
    mirrored = name[::-1].translate(str.maketrans("<>", "><"))
    return (b, mirrored, a) if re.fullmatch("[-<o]-[->o]", name) else edge
