"""d-separation: whether it holds, a walk that shows it does not, and sets that bring it about."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ciflyc_primitives import ancestors, closure_admg
from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal import EMPTY, Nodes

from ._arguments import Choice, choice, disjoint
from ._model import Indices, Model, model


def d_connected(g: Any, x: Nodes, z: Nodes = EMPTY) -> set[Any]:
    """Return the nodes outside x and z that are d-connected to x given z.

    For all classes of graph. This is Bayes-Ball (CIfly paper, section 3). O(p + m).

    >>> collider = {"-->": [("a", "c"), ("b", "c")]}
    >>> d_connected(collider, "a"), d_connected(collider, "a", "c")
    ({'c'}, {'b'})
    """
    m = model(g, "d_connected", or_as_drawn=True)
    X, Z = disjoint(m, x=x, z=z)
    return m.decode(m.connected.reach(m.indexed, X=X, Z=Z) - (X | Z))


def is_d_separated(g: Any, x: Nodes, y: Nodes, z: Nodes = EMPTY) -> bool:
    """Return whether z blocks every path between x and y.

    For all classes of graph. O(p + m), and it stops at the first open walk.

    >>> chain = {"-->": [("a", "b"), ("b", "c")]}
    >>> is_d_separated(chain, "a", "c"), is_d_separated(chain, "a", "c", "b")
    (False, True)
    """
    m = model(g, "is_d_separated", or_as_drawn=True)
    X, Y, Z = disjoint(m, x=x, y=y, z=z)
    return not m.connected.reaches(m.indexed, Y, X=X, Z=Z)


def open_walk(g: Any, x: Nodes, y: Nodes, z: Nodes = EMPTY) -> Walk | None:
    """Return a shortest walk from x to y that is open given z, or None if they are d-separated.

    Its colliders are in z and its other nodes are not. So where a descendant opens a collider,
    the walk goes down to that descendant and back. For all classes of graph. O(p + m).

    >>> print(open_walk({"-->": [("a", "c"), ("b", "c"), ("c", "d")]}, "a", "b", "d"))
    a --> c --> d <-- c <-- b
    """
    m = model(g, "open_walk", or_as_drawn=True)
    X, Y, Z = disjoint(m, x=x, y=y, z=z)
    found = m.connected.walk(m.indexed, Y, X=X, Z=Z)
    return None if found is None else m.labelled(found)


def nearest_separator(
    g: Any, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return the d-separator of x and y that lies nearest to x, or None if there is no separator.

    It holds `include` and, of the allowed and observed ancestors of x, y and `include`, those
    that a walk from x meets first. It need not be minimal. For DAGs, ADMGs and MAGs (van der Zander
    and Liśkiewicz, 2020; CIfly paper, appendix A). O(p + m).

    >>> chain = {"-->": [("x", "a"), ("a", "b"), ("b", "y")]}
    >>> nearest_separator(chain, "x", "y"), nearest_separator(chain, "y", "x")
    ({'a'}, {'b'})
    """
    m = model(g, "nearest_separator", ("DAG", "ADMG", "MAG"), or_as_drawn=True)
    X, Y, included = disjoint(m, x=x, y=y, include=include)
    cuts = separators(m, X, Y, choice(m, included, allowed))
    Z = cuts.nearest(cuts.candidates)
    return None if Z is None else m.decode(Z)


def minimal_separator(
    g: Any, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return a d-separator of x and y that needs each of its nodes, or None if there is none.

    It holds `include`, needed or not, and only allowed and observed nodes. Another separator may
    have fewer nodes. For all classes of graph (van der Zander and Liśkiewicz, 2020). O(p + m).

    >>> g = {"-->": [("a", "x"), ("b", "x"), ("b", "y")]}
    >>> minimal_separator(g, "x", "y"), minimal_separator(g, "a", "y")
    ({'b'}, set())
    >>> minimal_separator(g, "a", "x") is None
    True
    """
    m = model(g, "minimal_separator", or_as_drawn=True)
    X, Y, included = disjoint(m, x=x, y=y, include=include)
    cuts = separators(m, X, Y, choice(m, included, allowed))
    Z = cuts.minimal(cuts.candidates)
    return None if Z is None else m.decode(Z)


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

        After Z, the others are split by the first node of Z that they lack. Such a part is the
        separators within some R that keep some nodes. Those nodes touch X's side, and that side
        only grows with the distance from X, so if the nearest separator within R drops one of
        them, all do.
        """
        R, kept = self.candidates, self.include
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
    return Separators(m.member, X, Y, C, A, pick.include, pick.among(A) - (X | Y | avoid))
