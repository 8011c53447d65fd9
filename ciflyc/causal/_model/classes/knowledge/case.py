"""A closed graph with circles whose members are all Markov equivalent.

It stands for a part of the members of one PAG. The methods for PAGs rely on shapes that background
knowledge breaks, so they are replaced here. The replacements were tested against all members of
small graphs, and are not proved. They can reject a valid set, and can find a possible relation that
no member has; both are rare.
"""

from __future__ import annotations

from collections.abc import Iterable

from ciflyc_primitives import ancestors, dconnected_admg
from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal.structures import parts

from ...edges import unlabelled
from ..base import Indices
from ..mag import visible_into
from ..marks import Marks
from ..pag import Pag, contradiction
from ..zhang import pag_of, propagate


class Case(Pag):
    """The members of the graph `original` that have the marks `closed`, of which one is given."""

    as_it_stands = True

    def __init__(self, original: Pag, closed: Marks, member: Graph) -> None:
        super().__init__(original.with_marks(closed))
        self.drawn = original.marks
        self.marks = closed
        self.member = member
        self.validated = True
        self._visible: dict[tuple[int, int], bool] = {}

    def knowledge(self) -> list[Walk]:
        learned = pag_of(Marks.of(*parts(self.member)))
        known = (
            (v, w)
            for v, w in self.drawn.edges()
            if w in learned.circles[v] - self.drawn.circles[v]
            or v in learned.circles[w] - self.drawn.circles[w]
        )
        return [self.labelled(self.drawn.walk(edge)) for edge in known]

    def connected_nodes(self, X: Indices, Z: Indices) -> Indices:
        return dconnected_admg.reach(self.member, X=X, Z=Z)

    def is_separated(self, X: Indices, Y: Indices, Z: Indices) -> bool:
        return not dconnected_admg.reaches(self.member, Y, X=X, Z=Z)

    def open_walk(self, X: Indices, Y: Indices, Z: Indices) -> Walk | None:
        return dconnected_admg.walk(self.member, Y, X=X, Z=Z)

    def canonical_ancestors(self, X: Indices) -> Indices:
        # Members forbid different nodes. Another member's ancestor may spoil this member's set.
        return ancestors.reach(self.member, X=X)

    def possible_ancestors(self, X: Indices) -> Indices:
        return self.marks.possible_ancestors(X)

    def possible_descendants(self, X: Indices) -> Indices:
        return self.marks.possible_descendants(X)

    def causal_nodes(self, X: Indices, Y: Indices) -> Indices:
        found: set[int] = set()
        for source, avoid in self.amenability_searches(X):
            below = self.marks.possible_descendants(source, avoid) - X
            found |= self.marks.possible_ancestors(below & Y, avoid) & below
        return found

    def amenability_searches(self, X: Indices) -> Iterable[tuple[Indices, Indices]]:
        # No directed path from x passes a node w with w *-> x. It may pass one of another x.
        return [({x}, self.marks.heads[x] | X) for x in sorted(X)]

    def second_nodes(self, sources: Indices, X: Indices) -> Indices:
        return {v for x in sources for v in self.doubtful[x] - X if not self._is_visible(x, v)}

    def _is_visible(self, x: int, y: int) -> bool:
        """Return whether an edge that looks doubtful is x --> y and visible in every member."""
        if (x, y) not in self._visible:
            is_directed = y in self.marks.children[x]
            self._visible[x, y] = is_directed and _cannot_be_hidden(self.marks, x, y)
        return self._visible[x, y]


def _cannot_be_hidden(closed: Marks, x: int, y: int) -> bool:
    """Try to make x --> y invisible, and return whether that fails.

    An edge c *-> x with c not adjacent to y would make it visible. So each such edge is x --> c in
    a member where x --> y is invisible.
    """
    far = closed.circles[x] - closed.adjacent[y]
    if not far:
        return False
    marks = closed.copy()
    for c in far:
        marks.direct(x, c)
    propagate(marks)
    if contradiction(marks, closed):
        return True
    return x in visible_into(unlabelled(marks.size, marks.edge_lists()), marks, y)
