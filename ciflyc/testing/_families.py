"""The kinds of graph that can be listed, drawn and shrunk.

A CPDAG or a PAG is *held* as one of its members and *shown* to users' functions as itself. Taking
an edge from a member often gives a member of another class, where taking one from a PAG seldom
gives a PAG. Every other graph is held as it is shown.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from functools import partial
from itertools import combinations, permutations
from math import factorial
from typing import Literal, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import DeclaredKind
from ciflyc_runtime.internal.wording import brief

from .. import causal
from ._arguments import check_choice
from ._calls import Caller
from ._edges import (
    EVERY_NUMBERING,
    UNORDERED,
    Edge,
    Edges,
    as_code,
    as_graph,
    edges_of,
    grown,
    is_acyclic,
    is_simple,
    shuffled,
)
from ._erdos_renyi import random_pairs
from ._graph_class import GraphClass, are_edge_types

Kind: TypeAlias = (
    Literal["DAG", "ADMG", "CPDAG", "MPDAG", "MAG", "PAG"] | Sequence[str] | Set[str] | GraphClass
)
"""The name of a class of graph, the edge types that a graph may have, or a class of your own."""

# The edges that exclude each other, such as a --> b and b --> a in a DAG.
Slot: TypeAlias = tuple[Edge, ...]


class NoGraphFound(ValueError):
    """No random graph was of the user's class."""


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
        return [*super().slots(nodes), *_slots_of("<->", nodes)]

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
        others = _slots_of(self.second_type, nodes)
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


class AllGraphs(Family):
    """Every graph of some edge types, with cycles. Each slot holds one edge."""

    _MOST_GRAPHS = 2**15

    def __init__(self, types: Sequence[str], loops: bool) -> None:
        self._types = types
        self._loops = loops
        self.name = f"graph with {', '.join(types)} edges{' and loops' * loops}"
        sizes = range(1, Family.most_nodes + 1)
        self.most_nodes = max((p for p in sizes if self._work(p) <= self._MOST_GRAPHS), default=0)

    def _work(self, nodes: int) -> int:
        """Return about how many graphs of this size must be looked at."""
        return 1 << len(self.slots(nodes))

    def slots(self, nodes: int) -> list[Slot]:
        slots = [slot for sign in self._types for slot in _slots_of(sign, nodes)]
        if self._loops:
            slots += [((v, sign, v),) for sign in self._types for v in range(nodes)]
        return slots

    def contains(self, nodes: int, edges: Edges) -> bool:
        return True

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        share = degree / len(self._types)
        edges = {}
        for sign in self._types:
            if sign in UNORDERED:
                edges[sign] = random_pairs(rng, nodes, share)
            else:  # Each direction is drawn on its own, so a pair may have both.
                up, down = (np.sort(random_pairs(rng, nodes, share / 2)) for _ in range(2))
                edges[sign] = rng.permutation(np.concatenate((up, down[:, ::-1])))
            if self._loops:
                # Some classes want a loop at every node, and some want none of a type.
                chance = rng.choice([0, rng.random(), 1])
                looped = np.flatnonzero(rng.random(nodes) < chance)
                edges[sign] = np.concatenate((edges[sign], np.column_stack((looped, looped))))
        return Graph(edges, nodes)


class _AcceptedGraphs(AllGraphs):
    """The graphs of some edge types that the user's function accepts."""

    _MOST_DRAWS = 30

    def __init__(
        self, types: Sequence[str], loops: bool, accepts: Callable[[Graph], object]
    ) -> None:
        super().__init__(types, loops)
        self.name = f"accepted {self.name}"
        self._accepts = Caller(accepts, "function `accepts`")

    def _work(self, nodes: int) -> int:
        # Few of these graphs become cases, so it pays to go as far as listing their shapes allows.
        return super()._work(nodes) // (factorial(nodes) if nodes > EVERY_NUMBERING else 1)

    def contains(self, nodes: int, edges: Edges) -> bool:
        graph = as_graph(nodes, edges)
        try:
            return bool(self._accepts(graph, dict))
        except Exception as error:
            raise ValueError(f"accepts(g) failed with {error!r}, where {as_code(graph)}") from error

    def draw(self, nodes: int, degree: float, rng: np.random.Generator) -> Graph:
        for _ in range(self._MOST_DRAWS):
            drawn = edges_of(super().draw(nodes, degree, rng))
            if self.contains(nodes, drawn):
                return as_graph(nodes, drawn)
            # Loops come first, since a class that needs them accepts nothing until they are there.
            offered = sorted(shuffled(drawn, rng), key=lambda edge: edge[0] != edge[2])
            if (edges := grown(offered, partial(self.contains, nodes))) is not None:
                return as_graph(nodes, edges)
        raise NoGraphFound(
            f"`accepts` held for no graph of {nodes} nodes in {self._MOST_DRAWS} random tries; "
            "the class may need another size or degree"
        )


def _slots_of(sign: str, nodes: int) -> list[Slot]:
    """Return a slot for each edge of this type that a graph could have."""
    pairs = combinations if sign in UNORDERED else permutations
    return [((a, sign, b),) for a, b in pairs(range(nodes), 2)]


_NAMED = {f.name: f for f in (_Dags(), _Admgs(), _Cpdags(), _Mpdags(), _Mags(), _Pags())}


def family_of(kind: Kind) -> Family:
    """Return the family for the argument `kind`."""
    if isinstance(kind, GraphClass):
        if kind.accepts is None:
            return AllGraphs(kind.edge_types, kind.loops)
        return _AcceptedGraphs(kind.edge_types, kind.loops, kind.accepts)
    if isinstance(kind, str) and kind.isalpha():
        check_choice("kind", kind, _NAMED)
        return _NAMED[kind]
    if not isinstance(kind, list | tuple | Set) or not are_edge_types(list(kind)):
        raise ValueError(
            f"kind is one of {', '.join(map(repr, _NAMED))}, a GraphClass, or a list of edge types "
            f"such as ['-->', '<->']; got {brief(kind)}"
        )
    return family_of(GraphClass(kind))
