"""The plan that MPDAGs, MAGs and PAGs share.

If such a graph is amenable, a set is valid in all of its members or in none. So amenability is
tested on the graph itself, and never on a member, whose edges say more than is known. Then the
code for DAGs and ADMGs runs on one member.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from ciflyc_primitives import possible_descendants
from ciflyc_runtime import Graph, GraphError, Walk
from ciflyc_runtime.internal.structures import assemble

from ..edges import structure_with
from ..validation import check_acyclic
from .base import Indices, Kind, Model
from .marks import Marks

_STEPS_SHOWN = 30


class RepresentedModel(Model):
    """A subclass gives `check` and `doubtful`, and may replace `misfit`, `member` and `view`."""

    def validate(self, kinds: Collection[Kind]) -> Model:
        self.require_member()
        if self.misfit:
            raise GraphError(self.misfit)
        self.validated = True
        return self

    @property
    def adjustment_graph(self) -> Graph:
        return self.member

    def require_member(self) -> None:
        if self._failure:
            raise GraphError(self._failure)

    @cached_property
    def _failure(self) -> str | None:
        """A check is costly, and a graph that fails it may be asked many questions."""
        try:
            check_acyclic(self.labels, self.structure)
            self.check()
        except GraphError as error:
            return str(error)
        return None

    def check(self) -> None:
        """Raise a GraphError unless this acyclic graph has a member."""
        raise NotImplementedError

    @cached_property
    def misfit(self) -> str | None:
        """Why this graph is not of its class although it has a member, or None if it is."""
        return None

    @cached_property
    def doubtful(self) -> Sequence[Indices]:
        """For each node, those to which a possibly causal edge leads that may be confounded."""
        raise NotImplementedError

    @cached_property
    def marks(self) -> Marks:
        """The edge marks. Rules that change marks work on a copy."""
        return Marks.of(self.labels, self.structure)

    @cached_property
    def drawn(self) -> Marks:
        """The user's marks, which witnesses and errors show. `marks` may have more."""
        return self.marks

    @cached_property
    def view(self) -> Graph:
        """The graph in which paths of --> and --- are the possibly causal ones."""
        return self.indexed

    def amenability_searches(self, X: Indices) -> Iterable[tuple[Indices, Indices]]:
        """Yield the treatments that can share a search, with the nodes that it must avoid."""
        return [(X, X)]

    def is_amenable(self, X: Indices, Y: Indices) -> bool:
        for sources, W in self.amenability_searches(X):
            B = self.second_nodes(sources, X)
            if B and possible_descendants.reaches(self.view, Y, X=B, W=W):
                return False
        return True

    def unamenable_path(self, X: Indices, Y: Indices) -> Walk | None:
        for sources, W in self.amenability_searches(X):
            B = self.second_nodes(sources, X)
            if rest := possible_descendants.walk(self.view, Y, X=B, W=W):
                x = min(x for x in sources if rest.nodes[0] in self.doubtful[x])
                return self.marks.walk((x, *rest.nodes))
        return None

    def is_adjustment_set(self, X: Indices, Y: Indices, W: Indices) -> bool:
        return self.is_amenable(X, Y) and super().is_adjustment_set(X, Y, W)

    def labelled(self, walk: Walk) -> Walk:
        return super().labelled(self.drawn.walk(walk.nodes))

    def with_marks(self, marks: Marks) -> Graph:
        """Return the graph with these marks, and with the user's labels and roles."""
        return assemble(self.labels, structure_with(self.size, marks.edge_lists()), self.roles)

    def show(self, *nodes: int) -> str:
        """Show the walk along these nodes for an error message."""
        if len(nodes) > _STEPS_SHOWN:
            return f"{self.show(*nodes[: _STEPS_SHOWN - 2])} ... {self.show(*nodes[-2:])}"
        return str(super().labelled(self.drawn.walk(nodes)))

    def second_nodes(self, sources: Indices, X: Indices) -> Indices:
        """Return the nodes outside X that a doubtful edge from one of `sources` leads to."""
        return {v for x in sources for v in self.doubtful[x] if v not in X}
