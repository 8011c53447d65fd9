"""The sets that separate X from Y: the nearest, a minimal one, and all of either kind."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ciflyc_primitives import ancestors, closure_admg
from ciflyc_runtime import Graph

from .._model import Indices, Model
from .._model.arguments import Choice


@dataclass(frozen=True)
class Separators:
    """The separators of X and Y that hold `include`, in `graph` without its edges from X into C.

    Within A, the ancestors of these three sets, d-separation is separation in the moral graph,
    where a node added to a separator never opens a path. Every minimal separator lies in A.
    """

    graph: Graph
    X: Indices
    Y: Indices
    C: Indices
    A: Indices
    include: Indices
    candidates: Indices

    def exist(self) -> bool:
        return self.nearest(self.candidates) is not None

    def nearest(self, R: Indices) -> Indices | None:
        """Return the separator within the candidates R that is nearest to X."""
        side = self._closure(self.X, R)
        return None if side & self.Y else side & R | self.include

    def minimal(self, R: Indices) -> Indices | None:
        """Return the minimal separator within the candidates R that is nearest to X."""
        Z = self.nearest(R)
        return None if Z is None else self._closure(self.Y, Z) & Z | self.include

    def all_minimal(self) -> Iterator[Indices]:
        """Yield each minimal separator once, with O(p) searches from one to the next.

        Once Z is found, the other separators are split into groups, by the first node of Z that
        they lack. A group holds the separators that lie within `R` and contain `kept`. One search
        tells whether a group is empty. The kept nodes touch X's side of the graph, and that side
        only grows as a separator moves away from X. So if the nearest separator within `R` lacks
        a kept node, all the others lack it too.
        """
        R = self.candidates
        kept = self.include
        unsplit: list[tuple[Indices, Indices, list[int]]] = []
        while True:
            Z = self.minimal(R)
            if Z is not None and kept <= Z:
                if free := sorted(Z - kept):
                    unsplit.append((R, kept, free))
                yield Z
            if not unsplit:
                return
            R, kept, free = unsplit[-1]
            R = R - {free.pop()}
            if not free:
                unsplit.pop()
            kept = kept | set(free)

    def all_within(self, R: Indices) -> Iterator[Indices]:
        """Yield each separator within R once, with O(p) searches from one to the next.

        The nodes are decided in turn, and a choice is followed only if some separator is left.
        """
        order = sorted(R - self.include)
        choices = [(0, self.include)]
        while choices:
            decided, kept = choices.pop()
            A = ancestors.reach(self.graph, X=self.X | self.Y | kept)
            if replace(self, A=A).nearest(A & set(order[decided:]) | kept) is None:
                continue
            if decided == len(order):
                yield kept
            else:
                choices += (decided + 1, kept | {order[decided]}), (decided + 1, kept)

    def _closure(self, start: Indices, Z: Indices) -> Indices:
        return closure_admg.reach(self.graph, X=start, Z=Z, A=self.A, T=self.X, C=self.C)


def separators(
    m: Model,
    X: Indices,
    Y: Indices,
    pick: Choice,
    C: Indices = frozenset(),
    avoid: Indices = frozenset(),
) -> Separators:
    A = ancestors.reach(m.member, X=X | Y | pick.include)
    candidates = pick.among(A) - (X | Y | avoid) | pick.include
    return Separators(m.member, X, Y, C, A, pick.include, candidates)
