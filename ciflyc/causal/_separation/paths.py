"""The paths between two sets of nodes, shortest first.

This is Lawler's (1972) way to rank solutions. The paths that are not yet listed are split into
branches, and one search finds the shortest path of each branch. When a path is listed, the rest of
its branch is split by the step at which the other paths leave that path.

A search finds a walk, but a shortest walk is a path if colliders are open in the ancestors of Z.
Suppose that a node came twice, and cut out the part between. If the node is in Z, it was a collider
both times and is one still. If the node is no ancestor of Z, the walk first came to it by a tail,
since after an arrowhead it could only descend, and never return. So the shorter walk is open too.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from math import inf

from ciflyc_primitives import ancestors, path_onward_admg
from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from ..._pickles import public_in
from .._model import Indices, Needs, model
from .._model.arguments import encode_effect
from .._model.types import AnyGraph

_NONE: Indices = frozenset()


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class Path:
    """One path between two nodes, as `paths` lists it.

    `walk` has the nodes and the edges of the path. `is_causal` says whether each edge is `-->`.
    `is_open` says whether the path is open. On an open path, each collider is given or has a given
    descendant, and no other node is given.
    """

    walk: Walk
    is_open: bool
    is_causal: bool

    def __str__(self) -> str:
        state = "open" if self.is_open else "blocked"
        kind = "causal" if self.is_causal else "non-causal"
        return f"{self.walk} ({state}, {kind})"


def paths(
    g: AnyGraph, x: Nodes, y: Nodes, z: Nodes = EMPTY, *, only_open: bool = False
) -> Iterator[Path]:
    """Return a lazy iterator of the paths from `x` to `y`, shortest first.

    `g` is a DAG, an ADMG or a MAG. `x` and `y` are each one node or a set of nodes. A path meets
    `x` only at its start and `y` only at its end. Each `Path` says whether it is open given the
    nodes `z`. If `only_open` is true, the blocked paths are left out.

    There may be exponentially many paths. The time from one path to the next is O(p(p + m)), for p
    nodes and m edges, however many paths are left out.

    The memory grows with the number of paths that you take.

    >>> g = {"-->": [("c", "x"), ("c", "y"), ("x", "y")]}
    >>> for path in paths(g, "x", "y", "c"):
    ...     print(path)
    x --> y (open, causal)
    x <-- c --> y (blocked, non-causal)
    """
    m = model(g, "paths", Needs(("DAG", "ADMG", "MAG"), or_as_drawn=True), given=z)
    X, Y, Z = encode_effect(m, x, y, z, "z")
    given = Blocking.given(m.indexed, Z)
    nothing_blocks = Blocking(Z=_NONE, A=m.everything)
    search = PathSearch(m.indexed, X, Y, given if only_open else nothing_blocks)
    return (
        Path(m.labelled(walk), given.is_open(walk), is_directed(walk))
        for walk in search.shortest_first(Steps())
    )


def is_directed(walk: Walk) -> bool:
    """Return whether each edge of the walk points forwards."""
    return all(edge == "-->" for edge in walk.edges)


@dataclass(frozen=True)
class Blocking:
    """The rule for open paths: each collider is in A, and no other node is in Z."""

    Z: Indices
    A: Indices

    @classmethod
    def given(cls, g: Graph, Z: Indices) -> "Blocking":
        return cls(Z, ancestors.reach(g, X=Z))

    def passes(self, before: str, v: int, after: str) -> bool:
        """Return whether a path is open at the node v, between these two edges."""
        is_collider = before.endswith(">") and after.startswith("<")
        return v in self.A if is_collider else v not in self.Z

    def is_open(self, walk: Walk) -> bool:
        return all(map(self.passes, walk.edges, walk.nodes[1:], walk.edges[1:]))


@dataclass(frozen=True)
class Steps:
    """Some steps from one node. Two nodes of an ADMG can be joined by two edges."""

    children: Indices = _NONE
    parents: Indices = _NONE
    siblings: Indices = _NONE

    def including(self, edge: str, v: int) -> "Steps":
        if edge == "-->":
            return replace(self, children=self.children | {v})
        if edge == "<--":
            return replace(self, parents=self.parents | {v})
        return replace(self, siblings=self.siblings | {v})


@dataclass(frozen=True)
class _Branch:
    """The paths that begin with `start`, and do not go on by one of the `barred` steps."""

    start: Walk
    barred: Steps

    def without(self, path: Walk) -> Iterator["_Branch"]:
        """Split the branch, less one of its paths, into branches that share no path."""
        barred = self.barred
        for i in range(len(self.start.edges), len(path.edges)):
            start = Walk(path.nodes[: i + 1], path.edges[:i])
            yield _Branch(start, barred.including(path.edges[i], path.nodes[i + 1]))
            barred = Steps()


@dataclass(frozen=True)
class _Found:
    """The shortest path of a branch."""

    path: Walk
    branch: _Branch


@dataclass(frozen=True, order=True)
class _Waiting:
    """A path, or branches that are not yet searched and have no path shorter than `length`.

    Of equally long paths, that of the earlier `split` wins, and then that of the earlier `place`.
    """

    length: int
    split: int
    place: int
    item: _Found | Iterator[_Branch] = field(compare=False)


class OutOfSearches(Exception):
    """A `PathSearch` has used up its searches, so there may be further paths."""


@dataclass
class PathSearch:
    """The open paths from X to Y in an unlabelled DAG, ADMG or MAG."""

    g: Graph
    X: Indices
    Y: Indices
    blocking: Blocking
    searches_left: float = inf

    def shortest_first(self, barred: Steps) -> Iterator[Walk]:
        """Yield each path that does not begin with one of the `barred` steps.

        If the searches are limited, a branch is searched only when its turn may have come. Among
        many equally long paths, the next is then found after a few searches. Otherwise each branch
        is searched at once, so that no wait for a path takes more than O(p) searches.
        """
        splits = count()
        roots = (_Branch(Walk((x,), ()), barred) for x in sorted(self.X))
        waiting = [_Waiting(0, next(splits), 0, roots)]
        while waiting:
            first = heapq.heappop(waiting)
            if isinstance(first.item, _Found):
                yield first.item.path
                branches = first.item.branch.without(first.item.path)
                turn = 0 if self.searches_left == inf else first.length
                heapq.heappush(waiting, _Waiting(turn, next(splits), 0, branches))
            elif branch := next(first.item, None):
                heapq.heappush(waiting, replace(first, place=first.place + 1))
                if path := self._shortest(branch):
                    found = replace(first, length=len(path.edges), item=_Found(path, branch))
                    heapq.heappush(waiting, found)

    @cached_property
    def _usable(self) -> Indices:
        """Each node of an open path is an ancestor of one of its ends or of a collider."""
        return (ancestors.reach(self.g, X=self.X | self.Y) | self.blocking.A) - self.X

    def _shortest(self, branch: _Branch) -> Walk | None:
        """A shortest walk stops at the first node of Y, so it meets Y only at its end."""
        if self.searches_left <= 0:
            raise OutOfSearches
        self.searches_left -= 1
        start = branch.start
        rest = path_onward_admg.walk(
            self.g,
            self.Y,
            T=self._end_if_open(start, "-->"),
            H=self._end_if_open(start, "<--"),
            C=branch.barred.children,
            P=branch.barred.parents,
            S=branch.barred.siblings,
            R=self._usable - set(start.nodes),
            Z=self.blocking.Z,
            A=self.blocking.A,
        )
        if rest is None:
            return None
        return Walk(start.nodes + rest.nodes[1:], start.edges + rest.edges)

    def _end_if_open(self, start: Walk, edge: str) -> Indices:
        """Return the last node of `start` as a set, or no node if this edge would block it."""
        end = start.nodes[-1]
        if start.edges and not self.blocking.passes(start.edges[-1], end, edge):
            return _NONE
        return {end}
