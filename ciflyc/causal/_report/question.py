"""The effect that a report is about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import Nodes
from ciflyc_runtime.internal.structures import labels_of

from ..._roles import canonical_roles
from .._adjustment.backdoor import needs_for
from .._model import Indices, Model, graph_of, model
from .._model.arguments import encode_effect
from .._model.types import AnyGraph, TotalOrDirect
from .columns import Columns

_UNROLL = "if these nodes affect each other over time, draw one node for each point in time"


@dataclass(frozen=True)
class Question:
    """The `effect` of `x` on `y`, which are `X` and `Y` in the model `m` of the graph `g`.

    `g` has only the roles that every step honours, so that no step warns of a role. `drawn` has all
    roles, for the picture. `adjusted` is the user's own set, or None if the user has none.
    `not_in_data` has the nodes that are latent only because the data have no such column.
    """

    g: Graph
    drawn: Graph
    m: Model
    X: Indices
    Y: Indices
    effect: TotalOrDirect
    adjusted: list[Any] | None
    not_in_data: list[Any] | None

    @classmethod
    def of(
        cls,
        g: AnyGraph,
        x: Nodes | None,
        y: Nodes | None,
        effect: TotalOrDirect,
        adjusted: Nodes | None = None,
        latent: Nodes | None = None,
        *,
        selected: Nodes | None = None,
        columns: Iterable[Any] | None = None,
    ) -> Question:
        """Check the arguments. `latent` and `selected` add to a role; the others replace one."""
        needs = replace(needs_for(effect), advice_on_cycles=_UNROLL)
        graph = graph_of(g)
        roles = {role: list(nodes) for role, nodes in canonical_roles(graph.roles).items()}
        for role, nodes in ("latent", latent), ("selected", selected):
            roles[role] = [*roles.get(role, ()), *_named(graph, nodes, role)]
        x = _marked(roles, "exposure", "x") if x is None else _named(graph, x, "x")
        y = _marked(roles, "outcome", "y") if y is None else _named(graph, y, "y")
        not_in_data = None
        if columns is not None:
            data = Columns(columns, graph.nodes)
            data.require(x, "exposure")
            data.require(y, "outcome")
            known_latent = set(roles["latent"])
            not_in_data = [node for node in data.lacking if node not in known_latent]
            data.warn_of_near_misses(not_in_data)
            roles["latent"] += not_in_data
        honoured = _with_roles(graph, {role: roles[role] for role in ("latent", "selected")})
        subject = f"a report on the {effect} effect"
        m = model(honoured, subject, needs)
        X, Y, _ = encode_effect(m, x, y)
        if hidden := m.latent & (X | Y):
            raise GraphError(f"{m.label(min(hidden))} is latent, so data cannot show the effect")

        marked = m.encode(roles.get("adjusted", []) if adjusted is None else adjusted, "adjust")
        own_set = _labels(m, marked - (X | Y | m.selection()))
        has_own_set = bool(own_set) or adjusted is not None
        roles.update(exposure=_labels(m, X), outcome=_labels(m, Y), adjusted=_labels(m, marked))
        drawn = _with_roles(graph, roles)
        return cls(honoured, drawn, m, X, Y, effect, own_set if has_own_set else None, not_in_data)

    @property
    def x(self) -> list[Any]:
        return self.labels(self.X)

    @property
    def y(self) -> list[Any]:
        return self.labels(self.Y)

    def labels(self, nodes: Indices) -> list[Any]:
        """Return the labels of these indices, in the graph's order."""
        return _labels(self.m, nodes)

    def ordered(self, nodes: Iterable[Any]) -> list[Any]:
        """Return these labels in the graph's order."""
        return self.labels(self.m.encode(list(nodes), "nodes"))


def _named(graph: Graph, nodes: Nodes | None, parameter: str) -> list[Any]:
    """Return the labels that an argument names, in the graph's order."""
    labels = labels_of(graph)
    indices = () if nodes is None else labels.encode(nodes, parameter)
    return [labels.nodes[v] for v in sorted(indices)]


def _labels(m: Model, nodes: Indices) -> list[Any]:
    return [m.label(v) for v in sorted(nodes)]


def _marked(roles: Mapping[str, list[Any]], role: str, parameter: str) -> list[Any]:
    if not roles.get(role):
        raise GraphError(f"the graph marks no {role}; name it with {parameter}=")
    return roles[role]


def _with_roles(graph: Graph, roles: Mapping[str, list[Any] | None]) -> Graph:
    edges = {name: graph.edges(name) for name in graph.edge_types}
    held = {role: nodes for role, nodes in roles.items() if nodes}
    return Graph(edges, graph.nodes, held, kind=graph.kind)
