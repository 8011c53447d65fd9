"""The graph that users build and every table reads."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from ._errors import GraphError, brief
from ._intake import take_in
from ._labels import Labels, Nodes, Positions
from ._structure import Structure

Edges: TypeAlias = Mapping[str, Iterable[Any]]


class Graph:
    """Labelled nodes and typed edges. Immutable, picklable and safe to share between threads.

    `edges` maps each edge type to pairs of labels or an (m, 2) array; a table's EDGES line says
    how to read the types. `nodes` is a count or the labels, and defaults to those on edges.
    `roles` maps names such as "latent" to nodes.

    >>> g = Graph({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]})
    >>> g.nodes
    ('z', 'x', 'y')
    >>> g.edges("<->")
    [('x', 'y')]
    """

    __slots__ = ("__weakref__", "_derived", "_labels", "_roles", "_structure")

    def __init__(
        self,
        edges: Edges,
        nodes: int | Iterable[Hashable] | None = None,
        roles: Mapping[str, Nodes] | None = None,
    ) -> None:
        labels, arrays = take_in(edges, nodes)
        self._labels = labels
        self._derived: dict[object, Any] = {}  # for layers above, such as a graph's validation
        self._structure = Structure(labels.size, arrays)
        if not isinstance(roles, Mapping | None):
            raise GraphError(f"roles= is a dict such as {{'latent': ['u']}}; got {brief(roles)}")
        self._roles = {
            role: frozenset(labels.decode(indices))
            for role, members in (roles or {}).items()
            if (indices := labels.encode(members, f"the role {role!r}"))
        }

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The labels: as given in `nodes=`, else ascending integers or in order of appearance."""
        return self._labels.as_tuple

    @property
    def edge_types(self) -> tuple[str, ...]:
        """The edge types of which there is an edge."""
        return tuple(self._structure.edges)

    @property
    def roles(self) -> Mapping[str, frozenset[Any]]:
        """The nodes in each role that has any."""
        return MappingProxyType(self._roles)

    def edges(self, edge_type: str) -> list[tuple[Any, Any]]:
        """Return the edges given under this type, in their order and without repeats."""
        pairs = self._structure.edges.get(edge_type)
        if pairs is None:
            return []
        tails, heads = self._labels.at(pairs[:, 0]), self._labels.at(pairs[:, 1])
        return list(dict.fromkeys(zip(tails, heads, strict=True)))

    def __repr__(self) -> str:
        counts = (f", {len(pairs)} {kind}" for kind, pairs in self._structure.edges.items())
        return f"<Graph: {self._labels.size} nodes{''.join(counts)}>"

    def _repr_svg_(self) -> str | None:
        try:
            from ciflyc.formats._notebook import svg
        except ImportError:  # a vendored package may stand alone
            return None
        return svg(self)

    def __reduce__(self) -> tuple[Any, ...]:
        nodes = self._labels.nodes
        nodes_ = np.asarray(nodes) if isinstance(nodes, memoryview) else nodes
        return _unpickle, (self._structure.edges, nodes_, self._roles)


GraphLike: TypeAlias = Graph | Edges


def as_graph(graph: GraphLike) -> Graph:
    return graph if isinstance(graph, Graph) else Graph(graph)


def unlabelled(structure: Structure) -> Graph:
    """Return a graph on which generated modules take and return index sets, unchecked."""
    return assemble(Positions(structure.size), structure, {})


def _unpickle(edges: Edges, nodes: Iterable[Hashable], roles: dict[str, frozenset[Any]]) -> Graph:
    # Stored pickles name this function. It checks the indices again, as it would any input.
    labels = Graph({}, nodes)._labels
    return assemble(labels, Graph(edges, labels.size)._structure, roles)


def assemble(labels: Labels, structure: Structure, roles: dict[str, frozenset[Any]]) -> Graph:
    graph = Graph.__new__(Graph)
    graph._labels, graph._structure, graph._roles = labels, structure, roles
    graph._derived = {}
    return graph
