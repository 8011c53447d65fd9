"""The marks at the ends of a graph's edges, as sets that orientation rules can read and change.

Those rules ask whether two nodes of a walk are adjacent, which no table can see.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Set
from itertools import pairwise

from ciflyc_runtime import GraphError, Walk
from ciflyc_runtime.internal.structures import Labels, Structure

from ..arcs import arcs_of, listed
from ..edges import Arc
from ..validation import show_edge

_MANY_NEIGHBOURS = 64


class Marks:
    """At most one edge for each pair of nodes, with `*` below for any mark.

    A circle is a mark that is not yet known, so a --- b is held as a o-o b. Without selection
    bias, a tail always faces an arrowhead.
    """

    def __init__(self, size: int, undecided: str = "o-o") -> None:
        self.size = size
        self.undecided = undecided  # how an edge with two circles is spelled
        nodes = range(size)
        self.adjacent: list[set[int]] = [set() for _ in nodes]
        self.heads: list[set[int]] = [set() for _ in nodes]  # for v, each w with w *-> v
        self.circles: list[set[int]] = [set() for _ in nodes]  # for v, each w with w *-o v
        self.parents: list[set[int]] = [set() for _ in nodes]
        self.children: list[set[int]] = [set() for _ in nodes]

    @classmethod
    def of(cls, labels: Labels, structure: Structure, undecided: str = "o-o") -> Marks:
        """Read a graph that has no loop."""
        marks = cls(structure.size, undecided)
        for name in ("-->", "<->", "o->", undecided):
            for v, w in listed(arcs_of(structure, name)):
                if w not in marks.adjacent[v]:
                    marks.add(v, name, w)
                elif (other := marks.edge(v, w)) != name:
                    both = " and ".join(show_edge(labels, (v, w), each) for each in (other, name))
                    raise GraphError(f"the graph has both {both}, but may have only one such edge")
        return marks

    def copy(self) -> Marks:
        marks = Marks(0, self.undecided)
        marks.size = self.size
        marks.adjacent, marks.heads, marks.circles, marks.parents, marks.children = (
            list(map(set, sets))
            for sets in (self.adjacent, self.heads, self.circles, self.parents, self.children)
        )
        return marks

    def add(self, v: int, name: str, w: int) -> None:
        """Add an edge that is not spelled backwards, as <-- and <-o are."""
        self.adjacent[v].add(w)
        self.adjacent[w].add(v)
        (self.heads if name[2] == ">" else self.circles)[w].add(v)
        if name == "-->":
            self.direct(v, w)
        else:
            (self.heads if name[0] == "<" else self.circles)[v].add(w)

    def put_head(self, v: int, w: int) -> None:
        """Make it v *-> w."""
        self._drop_circle(w, v)
        self.heads[w].add(v)

    def direct(self, v: int, w: int) -> None:
        """Make it v --> w."""
        self.put_head(v, w)
        self._drop_circle(v, w)
        self.children[v].add(w)
        self.parents[w].add(v)

    def _drop_circle(self, v: int, w: int) -> None:
        """A set keeps its size in memory as it empties, and each loop over it would pay for that.

        So the set of a node with many neighbours is rebuilt whenever it has halved.
        """
        circles = self.circles[v]
        if w in circles:
            circles.remove(w)
            if len(self.adjacent[v]) > _MANY_NEIGHBOURS and len(circles).bit_count() <= 1:
                self.circles[v] = set(circles)

    def undirect(self, v: int, w: int) -> None:
        """Turn v --> w back into v o-o w."""
        self.heads[w].remove(v)
        self.children[v].remove(w)
        self.parents[w].remove(v)
        self.circles[v].add(w)
        self.circles[w].add(v)

    def edge(self, v: int, w: int) -> str:
        """Spell the edge from v to w, such as "<-o"."""
        first = "<" if w in self.heads[v] else "o" if w in self.circles[v] else "-"
        last = ">" if v in self.heads[w] else "o" if v in self.circles[w] else "-"
        return self.undecided if first == last == "o" else f"{first}-{last}"

    def walk(self, nodes: tuple[int, ...]) -> Walk:
        """Return the walk along these nodes, with these marks."""
        return Walk(nodes, tuple(self.edge(v, w) for v, w in pairwise(nodes)))

    def pairs(self) -> Iterator[tuple[int, int]]:
        """Yield the ends of each edge, in ascending order."""
        return ((v, w) for v in range(self.size) for w in sorted(self.adjacent[v]) if v < w)

    def edges(self) -> Iterator[tuple[int, int]]:
        """As `pairs`, but an edge with one arrowhead points forwards."""
        for v, w in self.pairs():
            points_back = w in self.heads[v] and v not in self.heads[w]
            yield (w, v) if points_back else (v, w)

    def edge_lists(self) -> dict[str, list[Arc]]:
        """Return the `edges` of each type."""
        edges = defaultdict(list)
        for v, w in self.edges():
            edges[self.edge(v, w)].append((v, w))
        return {name: edges[name] for name in sorted(edges)}

    def is_clique(self, nodes: Set[int]) -> bool:
        return all(len(nodes & self.adjacent[v]) == len(nodes) - 1 for v in nodes)

    def possible_children(self, v: int) -> set[int]:
        return self.adjacent[v] - self.heads[v]

    def possible_parents(self, v: int) -> set[int]:
        return {w for w in self.adjacent[v] if v not in self.heads[w]}

    # An edge off a path can point back along it, as in x --- a --- y --> x. No table sees that, but
    # a path with unshielded triples has no such edge (Perković, Kalisch and Maathuis, 2017).

    def possible_descendants(self, X: Set[int], avoid: Set[int] = frozenset()) -> Set[int]:
        steps = self.unshielded_steps(X, lambda v: self.possible_children(v) - avoid)
        return X | {v for _, v in steps}

    def possible_ancestors(self, X: Set[int], avoid: Set[int] = frozenset()) -> Set[int]:
        steps = self.unshielded_steps(X, lambda v: self.possible_parents(v) - avoid)
        return X | {v for _, v in steps}

    def unshielded_steps(
        self, start: Iterable[int], onward: Callable[[int], set[int]]
    ) -> list[tuple[int, int]]:
        """Return the steps of all `unshielded_levels`."""
        return [step for level in self.unshielded_levels(start, onward) for step in level]

    def unshielded_levels(
        self, start: Iterable[int], onward: Callable[[int], set[int]]
    ) -> Iterator[list[tuple[int, int]]]:
        """Yield the steps (u, v) of the walks from `start` whose triples are all unshielded.

        The first list has the first steps, the next has the second steps, and so on.

        `onward(v)` gives the nodes to which a walk may go from v. A step is taken once, and is
        passed over only for a triangle or the way back. So with t triangles this is O(m + t).
        """
        untaken: dict[int, set[int]] = {v: set() for v in start}
        level = [(v, w) for v in untaken for w in onward(v)]
        while level:
            yield level
            following = []
            for u, v in level:
                if v not in untaken:
                    untaken[v] = onward(v)
                free = untaken[v] - self.adjacent[u] - {u}
                untaken[v] -= free
                following += [(v, w) for w in free]
            level = following
