"""The ID algorithm on node sets (Tian and Pearl, 2002; Shpitser and Pearl, 2006).

P(Y | do(X)) is a sum over a product with a part for each district S of D, the nodes that affect Y
other than through X. The observed distribution gives that part for the whole district T around S,
and rounds then narrow T down to S. If they get stuck, S and T are a hedge.

Ancestors and districts are those of the latent projection, which the tables read off the graph.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ciflyc_primitives import (
    ancestors,
    ancestors_within_admg,
    conditions_admg,
    district_within_admg,
)
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.searches import bind
from ciflyc_runtime.internal.structures import structure_of

from .._model import Indices, Model

# Checking T each time, as `reach` would, costs more than most of these searches.
_ANCESTORS_WITHIN = bind(ancestors_within_admg, sets="X T L")
_DISTRICT_WITHIN = bind(district_within_admg, sets="X T L")


@dataclass(frozen=True)
class Effect:
    """P(Y | do(X)). The ancestors of Y are V if observed and L if latent."""

    graph: Graph
    X: Indices
    Y: Indices
    V: Indices
    L: Indices

    @classmethod
    def of(cls, m: Model, X: Indices, Y: Indices, Z: Indices) -> Effect:
        """Return the effect that is identifiable if and only if P(Y | do(X), Z) is (IDC).

        Each node of Z joins the treatments if that changes nothing, and else the outcomes.
        """
        g = m.indexed
        if Z:
            K = conditions_admg.reach(g, Y=Y, X=X, Z=Z) & Z
            X = X | (Z - K)
            Y = Y | K
        A = ancestors.reach(g, X=Y)
        L = (A & m.latent) - X - Y
        return cls(g, X, Y, A - L, L)

    @cached_property
    def D(self) -> Indices:
        """The nodes of V with a directed path to Y that avoids X."""
        return ancestors.reach(self.graph, X=self.Y, W=self.X) - self.L

    def hiding(self, nodes: Indices) -> Effect:
        """Return the same effect with these nodes of V latent."""
        return Effect(self.graph, self.X, self.Y, self.V - nodes, self.L | nodes)

    def hedge(self) -> tuple[Indices, Indices] | None:
        """Return the sets S and T of a hedge, or None if the effect is identifiable."""
        # A hedge lies within the districts of the treatments, and so does a directed path from a
        # treatment to another node. Most effects have no such path.
        confounded = self._district(self.X & self.V, self.V)
        if confounded <= self.X or not self.X & self._ancestors(confounded - self.X, confounded):
            return None
        for S in self.districts(self.D & confounded):
            for T, A in self.rounds(S):
                if A == T != S:
                    return S, T
        return None

    def districts(self, nodes: Indices) -> Iterator[Indices]:
        """Yield the districts of D that hold one of these nodes."""
        done: set[int] = set()
        for v in sorted(nodes):
            if v not in done:
                S = self._district({v}, self.D)
                done |= S
                yield S

    def rounds(self, S: Indices) -> Iterator[tuple[Indices, Indices]]:
        """Yield ever smaller districts T around S, each with the ancestors A of S within it.

        The last A is S, or else it is T and the effect is not identifiable.
        """
        A = self.V
        while True:
            T = self._district(S, A)
            A = self._ancestors(S, T)
            yield T, A
            if A in (S, T):
                return

    def _ancestors(self, S: Indices, T: Indices) -> Indices:
        return _ANCESTORS_WITHIN.reach_indices(structure_of(self.graph), (S, T, self.L)) - self.L

    def _district(self, S: Indices, T: Indices) -> Indices:
        return _DISTRICT_WITHIN.reach_indices(structure_of(self.graph), (S, T, self.L)) - self.L
