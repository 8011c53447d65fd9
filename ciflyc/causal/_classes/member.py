"""The plan that MPDAGs, MAGs and PAGs share.

If such a graph is amenable, a set is valid in all of its members or in none. So amenability is
tested on the graph itself, and never on a member, whose edges say more than is known. Then the
code for DAGs and ADMGs runs on one member.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from ciflyc_primitives import possible_descendants
from ciflyc_runtime import Graph, GraphError, Walk

from .._validation import check_acyclic
from .base import Indices, Kind, Model
from .marks import Marks

_STEPS_SHOWN = 30


class ThroughMember(Model):
    """A subclass gives `check` and `doubtful`, and may replace `member` and `view`."""

    def validate(self, kinds: Collection[Kind]) -> Model:
        check_acyclic(self.labels, self.structure)
        if self._failure:
            raise GraphError(self._failure)
        self.stand_in, self.validated = self.member, True
        return self

    @cached_property
    def _failure(self) -> str | None:
        """A check is costly, and a graph that fails it may be asked many questions."""
        try:
            self.check()
        except GraphError as error:
            return str(error)
        return None

    def check(self) -> None:
        """Raise a GraphError unless this acyclic graph is of its class."""
        raise NotImplementedError

    @cached_property
    def doubtful(self) -> Sequence[Indices]:
        """For each node, those to which a possibly causal edge leads that may be confounded."""
        raise NotImplementedError

    @cached_property
    def ends(self) -> Marks:
        """The user's edge marks. Rules that change marks work on a copy."""
        return Marks.of(self.labels, self.structure)

    @cached_property
    def view(self) -> Graph:
        """The graph in which paths of --> and --- are the possibly causal ones."""
        return self.indexed

    def amenability_searches(self, X: Indices) -> Iterable[tuple[Indices, Indices]]:
        """Yield the treatments that can share a search, with the nodes that it must avoid."""
        return [(X, X)]

    def is_amenable(self, X: Indices, Y: Indices) -> bool:
        for sources, W in self.amenability_searches(X):
            B = self._second_nodes(sources, X)
            if B and possible_descendants.reaches(self.view, Y, X=B, W=W):
                return False
        return True

    def unamenable_path(self, X: Indices, Y: Indices) -> Walk | None:
        for sources, W in self.amenability_searches(X):
            B = self._second_nodes(sources, X)
            if rest := possible_descendants.walk(self.view, Y, X=B, W=W):
                x = min(x for x in sources if rest.nodes[0] in self.doubtful[x])
                return self._walk((x, *rest.nodes))
        return None

    def is_adjustment_set(self, X: Indices, Y: Indices, W: Indices) -> bool:
        return self.is_amenable(X, Y) and super().is_adjustment_set(X, Y, W)

    def labelled(self, walk: Walk) -> Walk:
        return super().labelled(self._walk(walk.nodes))

    def show(self, *nodes: int) -> str:
        """Show the walk along these nodes for an error message."""
        if len(nodes) > _STEPS_SHOWN:
            return f"{self.show(*nodes[: _STEPS_SHOWN - 2])} ... {self.show(*nodes[-2:])}"
        return str(super().labelled(self._walk(nodes)))

    def _second_nodes(self, sources: Indices, X: Indices) -> Indices:
        return {v for x in sources for v in self.doubtful[x] if v not in X}

    def _walk(self, nodes: tuple[int, ...]) -> Walk:
        return Walk(nodes, tuple(self.ends.edge(v, w) for v, w in pairwise(nodes)))
