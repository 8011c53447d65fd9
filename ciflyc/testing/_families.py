"""The kinds of graph that can be listed, drawn and shrunk.

A CPDAG or a PAG is *held* as one of its members and *shown* to users' functions as itself. Taking
an edge from a member often gives a member of another class, where taking one from a PAG seldom
gives a PAG. Every other graph is held as it is shown.
"""

from __future__ import annotations

from itertools import combinations, permutations
from typing import TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import DeclaredKind

from .. import causal
from ._edges import (
    UNORDERED,
    Edge,
    Edges,
    as_graph,
    edges_of,
    is_acyclic,
    is_simple,
)
from ._erdos_renyi import random_pairs

# The edges that exclude each other, such as a --> b and b --> a in a DAG.
Slot: TypeAlias = tuple[Edge, ...]


class Family:
    """A kind of graph. The methods are those of DAGs, and each kind replaces those that differ."""

    name: str
    most_nodes = 5  # up to this size, listing all graphs takes no more than a few seconds
    declared: DeclaredKind | None = None  # the `kind` of a held Graph

    def slots(self, nodes: int) -> list[Slot]:
        """Return the places for edges. Each graph has one edge, or none, from each."""
        return [((a, "-->", b), (b, "-->", a)) for a, b in combinations(range(nodes), 2)]

    def contains(self, nodes: int, edges: Edges) -> bool:
        return is_acyclic(edges)

    def identity(self, nodes: int, edges: Edges) -> Edges:
        """Return edges that are equal just for the held graphs that are shown alike."""
        return edges

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        """Return a random graph, as it is held."""
        return Graph({"-->": random_pairs(rng, nodes, degree)}, nodes)

    def shown(self, held: Graph) -> Graph:
        return held

    def build(self, nodes: int, edges: Edges) -> Graph:
        return self.shown(as_graph(nodes, edges, self.declared))


class _Dags(Family):
    name = "DAG"


class _Admgs(Family):
    name = "ADMG"
    most_nodes = 4

    def slots(self, nodes: int) -> list[Slot]:
        return [*super().slots(nodes), *slots_of("<->", nodes)]

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        directed = random_pairs(rng, nodes, degree * 0.75)
        return Graph({"-->": directed, "<->": random_pairs(rng, nodes, degree * 0.25)}, nodes)


class _Cpdags(Family):
    name = "CPDAG"

    def identity(self, nodes: int, edges: Edges) -> Edges:
        """Keep what equivalent DAGs share: the skeleton and the v-structures."""
        skeleton = Edges((min(a, b), "---", max(a, b)) for a, _, b in edges)
        return skeleton | {
            (a, "-->", c)
            for (a, _, c), (b, _, d) in permutations(edges, 2)
            if c == d and (min(a, b), "---", max(a, b)) not in skeleton
        }

    def shown(self, held: Graph) -> Graph:
        return causal.cpdag(held)


class _OneEdgeToAPair(Family):
    """A family with a second type of edge, whose further conditions `ciflyc.causal` checks."""

    most_nodes = 4
    second_type: str

    def slots(self, nodes: int) -> list[Slot]:
        others = slots_of(self.second_type, nodes)
        return [a + b for a, b in zip(super().slots(nodes), others, strict=True)]

    def contains(self, nodes: int, edges: Edges) -> bool:
        if not (is_simple(edges) and is_acyclic(edges)):
            return False
        try:
            causal.graph_class(as_graph(nodes, edges, self.declared))
        except GraphError:
            return False
        return True


class _Mpdags(_OneEdgeToAPair):
    name = "MPDAG"
    second_type = "---"

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        dag = super().draw(nodes, degree, rng)
        share = rng.random() ** 2  # Mostly small, since a little knowledge directs many edges.
        known = [edge for edge in dag.edges("-->") if rng.random() < share]
        return causal.mpdag(causal.cpdag(dag), required=known)


class _Mags(_OneEdgeToAPair):
    name = "MAG"
    second_type = "<->"
    declared = "MAG"

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        return causal.mag(_Admgs().draw(nodes, degree, rng))


class _Pags(_Mags):
    name = "PAG"

    def identity(self, nodes: int, edges: Edges) -> Edges:
        return edges_of(self.build(nodes, edges))

    def shown(self, held: Graph) -> Graph:
        return causal.pag(held)


def slots_of(sign: str, nodes: int) -> list[Slot]:
    """Return a slot for each edge of this type that a graph could have."""
    pairs = combinations if sign in UNORDERED else permutations
    return [((a, sign, b),) for a, b in pairs(range(nodes), 2)]


NAMED = {f.name: f for f in (_Dags(), _Admgs(), _Cpdags(), _Mpdags(), _Mags(), _Pags())}
