"""The sets that separate X from Y: the nearest, a minimal one, and all of either kind."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from ciflyc_primitives import ancestors, closure_admg
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from .._model import Indices, Model
from .._model.arguments import Choice

if TYPE_CHECKING:
    from ciflyc_runtime import NodeSets  # It loads numpy.

# Up to so many nodes, `in_all` seldom saves as many searches as it takes.
_FEW = 16

# One set of nodes, or one for each lane of a batch.
Sets = TypeVar("Sets", Indices, "NodeSets")


def search(table: Any, like: Sets) -> Callable[..., Sets]:
    """Return the search of a generated module that takes and gives sets `like` these."""
    found: Callable[..., Sets] = table.reach if isinstance(like, Set) else table.reach_many
    return found


def nearest_within(
    g: Graph, A: Sets, start: Sets | Indices, R: Sets, T: Nodes = EMPTY, C: Nodes = EMPTY
) -> tuple[Sets, Sets]:
    """Return the side of `start`, and the nodes of R that bound it.

    The side is what `start` reaches in the moral graph of the ancestral set A without passing a
    node of R. Its bound separates `start` from all nodes beyond, and no other such set within R
    lies nearer (van der Zander and Liśkiewicz, 2020). The edges from T into C are left out.
    """
    side = search(closure_admg, A)(g, X=start, Z=R, A=A, T=T, C=C)
    return side, side & R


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
        side, Z = nearest_within(self.graph, self.A, self.X, R, self.X, self.C)
        return None if side & self.Y else Z | self.include

    def minimal(self, R: Indices) -> Indices | None:
        """Return the minimal separator within the candidates R that is nearest to X."""
        Z = self.nearest(R)
        if Z is None:
            return None
        _, needed = nearest_within(self.graph, self.A, self.Y, Z, self.X, self.C)
        return needed | self.include

    def in_all(self) -> Indices:
        """Return the nodes that every separator holds, given that there is a separator.

        No separator lacks a node if and only if a path from X to Y has no other candidate on it.
        """
        near_x, near_y = (
            nearest_within(self.graph, self.A, end, self.candidates, self.X, self.C)[1]
            for end in (self.X, self.Y)
        )
        return near_x & near_y | self.include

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
                undecided = Z - kept
                yield Z
                # A node that the whole group holds would cost a search for an empty group.
                if len(undecided) > _FEW:
                    undecided -= replace(self, candidates=R).in_all()
                if undecided:
                    unsplit.append((R, kept, sorted(undecided)))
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
