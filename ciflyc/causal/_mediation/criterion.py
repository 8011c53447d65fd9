"""When natural effects are identified (Shpitser, 2013; Shpitser and VanderWeele, 2011).

The outcome in question sees x along the *direct route*, which avoids the mediators, and x* along
the *indirect route*, which leads through them. No district may need both values. Children and
districts are those of the latent projection, which the tables read off the graph.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ciflyc_primitives import ancestors, descendants, district_within_admg, latent_directed_admg
from ciflyc_runtime import Walk

from .._identification.decision import Effect
from .._model import Indices, Model
from .._separation.pruning import pruned


@dataclass(frozen=True)
class Routes:
    """The routes of the `total` effect, which are split by the mediators M."""

    m: Model
    total: Effect
    M: Indices

    @cached_property
    def direct(self) -> Indices:
        """The children of x at which the direct route begins."""
        return self._children & ancestors.reach(
            self.m.indexed, X=self.total.Y, W=self.M | self.total.X
        )

    @cached_property
    def indirect(self) -> Indices:
        """The children of x at which the indirect route begins."""
        return self._children & ancestors.reach(self.m.indexed, X=self.M, W=self.total.X)

    @property
    def witnesses(self) -> Indices:
        return self.direct & self.indirect

    def link(self) -> Walk | None:
        """Return a walk of `<->` edges from the indirect route to the direct one, if one exists."""
        L = self.total.L
        walk = district_within_admg.walk(
            self.m.indexed, self.direct, X=self.indirect, T=self.total.D, L=L
        )
        if walk is None:
            return None
        nodes = tuple(v for v in walk.nodes if v not in L)
        return Walk(nodes, ("<->",) * (len(nodes) - 1))

    def are_identified(self) -> bool:
        return not self.witnesses and self.link() is None and self.total.hedge() is None

    def is_mediation_set(self, W: Indices) -> bool:
        m = self.m
        X = self.total.X
        return (
            not W & m.latent
            and m.is_adjustment_set(X, self.M, W)
            and m.is_adjustment_set(X | self.M, self.total.Y, W)
        )

    def minimal_set(self) -> Indices | None:
        """Return a minimal mediation set. If any set passes, the one that we begin with does."""
        W = self.total.V - descendants.reach(self.m.indexed, X=self.total.X)
        return pruned(W, sorted(W), self.is_mediation_set) if self.is_mediation_set(W) else None

    @cached_property
    def _children(self) -> Indices:
        L = self.total.L
        return latent_directed_admg.reach(self.m.indexed, X=self.total.X, L=L) - L
