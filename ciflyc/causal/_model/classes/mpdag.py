"""MPDAGs: partially directed graphs in which each undirected edge goes both ways (Meek, 1995).

The members of a partially directed graph are the DAGs that direct its undirected edges and have no
new unshielded collider.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from ciflyc_primitives import dconnected_cpdag, descendants
from ciflyc_runtime import Graph, GraphError, Walk
from ciflyc_runtime.internal.structures import structure_of

from ..edges import Arc, unlabelled
from ..equivalence import chain_components
from .base import Indices, causal_in
from .marks import Marks
from .represented import RepresentedModel


class Mpdag(RepresentedModel):
    kind = "MPDAG"
    connected = dconnected_cpdag
    causal_path = "possibly causal path"

    def check(self) -> None:
        self.check_extendable()

    @cached_property
    def misfit(self) -> str | None:
        """A graph with a member is an MPDAG if and only if none of Meek's rules applies to it."""
        forced = [each for arc in _arcs(self.marks) for each in _forced_by(self.marks, *arc)]
        if not forced:
            return None
        a, b = min(forced)
        return (
            f"the graph is not a CPDAG or MPDAG: {self.show(a, b)} cannot be undirected, since all "
            f"its members have {self.label(a)} --> {self.label(b)}; mpdag(g) or "
            "cpdag(consistent_extension(g)) fixes it"
        )

    def check_extendable(self) -> None:
        if stuck := self.extension[1]:
            raise GraphError(
                f"no DAG fits the graph: {self.show(*_culprit(self.marks, stuck))} is among edges "
                "that cannot be directed without a cycle or a new unshielded collider. A learning "
                "algorithm can make such a mistake; direct or remove an edge there"
            )

    @cached_property
    def marks(self) -> Marks:
        return Marks.of(self.labels, self.structure, "---")

    @cached_property
    def extension(self) -> tuple[list[Arc], Indices]:
        """A member's edges, and the nodes at which the search got stuck if there is no member."""
        return _extend(self.marks)

    @cached_property
    def member(self) -> Graph:
        return unlabelled(self.size, {"-->": self.extension[0]})

    @cached_property
    def doubtful(self) -> Sequence[Indices]:
        return self.marks.circles

    def amenability_searches(self, X: Indices) -> Iterable[tuple[Indices, Indices]]:
        # A path from x is not possibly causal if a later node of it is a parent of x. It may well
        # pass the parents of another treatment.
        return [({x}, self.marks.parents[x] | X) for x in sorted(X) if self.doubtful[x]]

    def knowledge(self) -> list[Walk]:
        root = chain_components(structure_of(self.member))
        arcs = ((a, b) for a in range(self.size) for b in sorted(self.drawn.children[a]))
        return [self.labelled(self.drawn.walk((a, b))) for a, b in arcs if root[a] == root[b]]

    def possible_descendants(self, X: Indices) -> Indices:
        return self.marks.possible_descendants(X)

    def possible_ancestors(self, X: Indices) -> Indices:
        return self.marks.possible_ancestors(X)

    def causal_nodes(self, X: Indices, Y: Indices) -> Indices:
        if self.is_amenable(X, Y):
            below = self.forbidden_nodes(X, Y) - X
        else:  # No exact method is known, and this gives a superset.
            below = self.possible_descendants(X) - X
        return self.marks.possible_ancestors(below & Y, avoid=X) & below

    def forbidden_nodes(self, X: Indices, Y: Indices) -> Indices:
        if self.is_amenable(X, Y):  # Then all members forbid the same nodes.
            return descendants.reach(self.member, X=causal_in(self.member, X, Y)) | X
        return super().forbidden_nodes(X, Y)


class ClosedMpdag(Mpdag):
    """A graph that is known to be the MPDAG with these `marks`, and so needs no check.

    If Meek's rules made it from the user's graph, `drawn` has the user's marks.
    """

    def __init__(self, graph: Graph, marks: Marks, drawn: Marks | None = None) -> None:
        super().__init__(graph)
        self.marks = marks
        self.drawn = drawn or marks
        self.as_it_stands = drawn is not None
        self.validated = True


def with_arcs(marks: Marks, arcs: Iterable[Arc]) -> Marks | None:
    """Return a copy with each edge a --> b directed, or None if no member has them all."""
    marks = marks.copy()
    for a, b in arcs:
        if b not in marks.children[a]:
            # The edge must be undirected, and must make no new unshielded collider.
            if b not in marks.circles[a] or not marks.parents[b] <= marks.adjacent[a]:
                return None
            marks.direct(a, b)
    return None if _extend(marks)[1] else marks


def close(marks: Marks) -> None:
    """Apply Meek's rules until none fires."""
    _close(marks, _arcs(marks))


def assume(marks: Marks, a: int, b: int) -> list[Arc]:
    """Turn a --- b of an MPDAG into a --> b, and close it again. Return all edges so directed."""
    marks.direct(a, b)
    return _close(marks, [(a, b)])


def _arcs(marks: Marks) -> list[Arc]:
    return [(a, b) for a, children in enumerate(marks.children) for b in children]


def _close(marks: Marks, arcs: list[Arc]) -> list[Arc]:
    """Direct all edges that follow from these directed edges. Return both kinds."""
    for arc in arcs:  # The loop also visits the edges that it appends.
        for a, b in set(_forced_by(marks, *arc)):
            marks.direct(a, b)
            arcs.append((a, b))
    return arcs


def _forced_by(marks: Marks, a: int, b: int) -> Iterator[Arc]:
    """Yield each undirected edge that one of Meek's rules directs with a --> b as a premise."""
    parents = marks.parents
    children = marks.children
    undirected = marks.circles
    adjacent = marks.adjacent
    # 1. a --> b --- v, with a not adjacent to v.
    yield from ((b, v) for v in undirected[b] - adjacent[a])
    # 2. a --> b --> v, or v --> a --> b.
    yield from ((a, v) for v in children[b] & undirected[a])
    yield from ((v, b) for v in parents[a] & undirected[b])
    # 3. v --- a --> b and v --- c --> b, with a not adjacent to c.
    if (near := undirected[a] & undirected[b]) and (far := parents[b] - adjacent[a] - {a}):
        yield from ((v, b) for v in near if not far.isdisjoint(undirected[v]))
    # 4. v --- a --> b --> c, with v adjacent to b, and a not adjacent to c.
    if near := undirected[a] & adjacent[b]:
        yield from ((v, c) for c in children[b] - adjacent[a] for v in near & undirected[c])
    # 4. v --- c --> a --> b, with v adjacent to a, and c not adjacent to b.
    if (near := undirected[b] & adjacent[a]) and (far := parents[a] - adjacent[b]):
        yield from ((v, b) for v in near if not far.isdisjoint(undirected[v]))


def _extend(marks: Marks) -> tuple[list[Arc], Indices]:
    """Direct as many edges as possible. Return them, and the nodes that are left.

    A node can come last if it has no child, and each of its undirected neighbours is adjacent to
    all its other neighbours. Such nodes are taken away one by one (Dor and Tarsi, 1992).
    """
    left = set(range(marks.size))
    arcs = []
    adjacent = list(map(set, marks.adjacent))
    queue = deque(sorted(left, reverse=True))
    queued = set(left)
    while queue:
        v = queue.popleft()
        queued.remove(v)
        near = adjacent[v]
        if near.isdisjoint(marks.children[v]) and all(
            len(near & adjacent[w]) == len(near) - 1 for w in near & marks.circles[v]
        ):
            left.remove(v)
            for w in near:
                arcs.append((w, v))
                adjacent[w].remove(v)
            queue.extend(near - queued)
            queued |= near
    return arcs, left


def _culprit(marks: Marks, stuck: Indices) -> Arc:
    """Return an undirected edge that takes part in the conflict among the `stuck` nodes."""
    # The graph is acyclic, so one of them has no child there, and only its other edges hold it.
    return min(
        (v, w)
        for v in stuck
        if marks.children[v].isdisjoint(stuck)
        for w in marks.circles[v] & stuck
        if (marks.adjacent[v] & stuck) - marks.adjacent[w] - {w}
    )
