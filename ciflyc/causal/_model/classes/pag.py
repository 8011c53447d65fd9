"""Partial ancestral graphs, which show the marks that one class of equivalent MAGs shares.

The members of any graph with circles are the MAGs that fill in its circles and have no new
unshielded collider. The graph is a PAG if it is the PAG of a member.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

from ciflyc_primitives import dconnected_pag, possible_ancestors, possible_descendants
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.structures import parts, structure_of

from ..arcs import listed
from ..arrays import arcs_to
from ..edges import structure_with, unlabelled
from ..equivalence import orient
from ..validation import directed_cycle
from .base import Indices, causal_in
from .mag import Fault, faults, invisible_children
from .marks import Marks
from .represented import RepresentedModel
from .zhang import pag_of, propagate

# The search for a member may take exponential time, so it gives up after so many dead ends.
_MOST_DEAD_ENDS = 200


class Pag(RepresentedModel):
    kind = "PAG"
    connected = dconnected_pag
    causal_path = "possibly causal path"

    def check(self) -> None:
        search = self.search
        if search.member is None:
            verdict = "no MAG fits the graph"
            if search.gave_up:
                verdict = "the search for a MAG that fits the graph gave up"
            fault = search.dead_ends[0]
            raise GraphError(
                f"{verdict}. In the first attempt, {self.show(*fault.path)} is {fault.name}. A "
                "learning algorithm can make such a mistake; correct or remove an edge there"
            )

    @cached_property
    def misfit(self) -> str | None:
        right = pag_of(Marks.of(*parts(self.member)))
        for v, w in self.marks.pairs():
            if (name := right.edge(v, w)) != self.marks.edge(v, w):
                return (
                    f"the graph is not a PAG: it has {self.show(v, w)}, but the PAG of a MAG that "
                    f"fits it has {self.label(v)} {name} {self.label(w)}; pag(g) fixes it, but "
                    "erases background knowledge. Questions about the graph work without it"
                )
        return None

    def why_not_covered(self) -> str:
        if any("o" in name for name in self.structure.types):
            what = f"the edge {self.some_edge()} makes this graph"
        else:
            what = "this graph is declared"
        return f"{what} a PAG, which stands for many MAGs, whose edges may hide confounding"

    @cached_property
    def search(self) -> Search:
        return find_member(self.marks, self.marks)

    @cached_property
    def member(self) -> Graph:
        self.require_member()
        assert self.search.member
        return self.search.member

    @cached_property
    def view(self) -> Graph:
        edges = {"-->": arcs_to(self.structure, "--> o->"), "---": arcs_to(self.structure, "o-o")}
        return unlabelled(self.size, edges)

    @cached_property
    def doubtful(self) -> Sequence[Indices]:
        invisible = invisible_children(self.indexed, self.marks)
        return [invisible[v] | self.marks.circles[v] for v in range(self.size)]

    def possible_ancestors(self, X: Indices) -> Indices:
        return possible_ancestors.reach(self.view, X=X)

    def possible_descendants(self, X: Indices) -> Indices:
        return possible_descendants.reach(self.view, X=X)

    def causal_nodes(self, X: Indices, Y: Indices) -> Indices:
        return causal_in(self.view, X, Y)


@dataclass(frozen=True)
class Search:
    """The result of `find_member`. If it has no member and did not give up, there is none."""

    member: Graph | None
    dead_ends: Sequence[Fault]
    gave_up: bool = False


def find_member(start: Marks, drawn: Marks) -> Search:
    """Look for a member of the graph `drawn` that has the marks of `start` too.

    It fills in the circles in the way that is right for a PAG, and branches where that fails.
    """
    untried = [start.copy()]
    dead_ends: list[Fault] = []
    while untried and len(dead_ends) < _MOST_DEAD_ENDS:
        marks = untried.pop()
        propagate(marks)
        guess = _filled(marks)
        if not (fault := contradiction(guess, drawn)):
            return Search(unlabelled(marks.size, guess.edge_lists()), dead_ends)
        if certain := contradiction(marks, drawn):
            dead_ends.append(certain)
        else:
            untried += _branches(marks, fault)
    return Search(None, dead_ends, gave_up=bool(untried))


def contradiction(marks: Marks, drawn: Marks) -> Fault | None:
    """Return a reason why no member of `drawn` has these marks, whatever their circles become."""
    for b, heads in enumerate(marks.heads):
        for a in heads - drawn.heads[b]:
            if others := heads - marks.adjacent[a] - {a}:
                return Fault((a, b, min(others)), "a new unshielded collider")
    known = {name: pairs for name, pairs in marks.edge_lists().items() if "o" not in name}
    g = unlabelled(marks.size, known)
    if cycle := directed_cycle(structure_of(g)):
        return Fault(tuple(cycle), "a cycle")
    return next(faults(g, marks), None)


def _filled(marks: Marks) -> Marks:
    """Turn o-> into -->, and direct o-o with no unshielded collider (Zhang, 2008, theorem 2)."""
    filled = marks.copy()
    edges = marks.edge_lists()
    undecided = structure_with(marks.size, {"---": edges.get("o-o", [])})
    for v, w in edges.get("o->", []) + listed(orient(undecided)):
        filled.direct(v, w)
    return filled


def _branches(marks: Marks, fault: Fault) -> list[Marks]:
    """Return the two ways to fill in one circle, which is on the faulty path if any is."""
    steps = [step for v, w in pairwise(fault.path) for step in ((v, w), (w, v))]
    others = ((v, w) for v in (*fault.path, *range(marks.size)) for w in sorted(marks.circles[v]))
    v, w = next((v, w) for v, w in chain(steps, others) if w in marks.circles[v])
    head = marks.copy()
    tail = marks.copy()
    head.put_head(w, v)
    tail.direct(v, w)
    return [head, tail]
