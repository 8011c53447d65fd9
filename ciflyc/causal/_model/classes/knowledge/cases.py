"""A graph with circles whose members may fall into several Markov equivalence classes.

Zhang's R4 copies an edge from the true MAG. If the user's marks leave that edge open, the graph is
split there. A statement must then hold in every case, and what is possible in one case is possible.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from ciflyc_runtime import Graph, GraphError, Walk

from ...edges import Arc
from ..base import Indices, Model
from ..marks import Marks
from ..pag import Pag, find_member
from ..zhang import discriminated
from .case import Case
from .closure import branches, close

# Each open edge may double the number of cases, and each question is asked of them all.
_MOST_CASES = 64


class SeveralCases(GraphError):
    """A question that has no known method unless the members are Markov equivalent."""


class Cases(Model):
    """The graph `original`, split into `cases`. `advice` names an edge at which they differ."""

    kind = "PAG"
    causal_path = "possibly causal path"
    as_it_stands = True

    def __init__(self, original: Pag, cases: Sequence[Case], advice: str) -> None:
        super().__init__(original.with_marks(_shared_marks(cases)))
        self._cases = cases
        self.advice = advice
        self.validated = True

    @property
    def cases(self) -> Sequence[Model]:
        return self._cases

    @cached_property
    def member(self) -> Graph:
        raise self._refusal("this question has no one answer")

    def deciding_case(self, function: str, has_set: Callable[[Model], bool]) -> Model:
        for case in self.cases:
            if not has_set(case):
                return case
        raise self._refusal(f"{function} cannot find a set that suits all members")

    def knowledge(self) -> list[Walk]:
        return list(dict.fromkeys(edge for case in self.cases for edge in case.knowledge()))

    def connected_nodes(self, X: Indices, Z: Indices) -> Indices:
        return self._united(lambda case: case.connected_nodes(X, Z))

    def is_separated(self, X: Indices, Y: Indices, Z: Indices) -> bool:
        return all(case.is_separated(X, Y, Z) for case in self.cases)

    def open_walk(self, X: Indices, Y: Indices, Z: Indices) -> Walk | None:
        return self._shortest(lambda case: case.open_walk(X, Y, Z))

    def canonical_ancestors(self, X: Indices) -> Indices:
        return self._united(lambda case: case.canonical_ancestors(X))

    def possible_ancestors(self, X: Indices) -> Indices:
        return self._united(lambda case: case.possible_ancestors(X))

    def possible_descendants(self, X: Indices) -> Indices:
        return self._united(lambda case: case.possible_descendants(X))

    def causal_nodes(self, X: Indices, Y: Indices) -> Indices:
        return self._united(lambda case: case.causal_nodes(X, Y))

    def forbidden_nodes(self, X: Indices, Y: Indices) -> Indices:
        return self._united(lambda case: case.forbidden_nodes(X, Y))

    def is_amenable(self, X: Indices, Y: Indices) -> bool:
        return all(case.is_amenable(X, Y) for case in self.cases)

    def unamenable_path(self, X: Indices, Y: Indices) -> Walk | None:
        return self._shortest(lambda case: case.unamenable_path(X, Y))

    def is_adjustment_set(self, X: Indices, Y: Indices, W: Indices) -> bool:
        return all(case.is_adjustment_set(X, Y, W) for case in self.cases)

    def labelled(self, walk: Walk) -> Walk:
        return self.cases[0].labelled(walk)

    def _united(self, nodes_in: Callable[[Model], Indices]) -> Indices:
        return {v for case in self.cases for v in nodes_in(case)}

    def _shortest(self, walk_in: Callable[[Model], Walk | None]) -> Walk | None:
        walks = [walk for walk in map(walk_in, self.cases) if walk]
        return min(walks, key=lambda walk: len(walk.edges), default=None)

    def _refusal(self, what: str) -> SeveralCases:
        return SeveralCases(
            f"{what}, since the graph's marks leave {len(self.cases)} classes of MAGs whose "
            f"separations differ; {self.advice}"
        )


def closed_pag(m: Pag) -> Model:
    """Return the model for a graph with circles that has a member."""
    cases: list[Case] = []
    advice = None
    unsplit = [(m.marks.copy(), m.member)]
    while unsplit:
        marks, member = unsplit.pop()
        close(marks)
        if open_edges := discriminated(marks):
            if advice is None and 2 ** len(open_edges) > _MOST_CASES:
                _check_components(m, open_edges)
            b, c = min(open_edges)
            inhabited = _branches_with_members(m, marks, b, c)
            unsplit += inhabited
            if len(inhabited) > 1:
                advice = advice or _advice(m, b, c)
        else:
            cases.append(Case(m, marks, member))
        # Each graph that waits to be split has a member, and so at least one case.
        if len(cases) + len(unsplit) > _MOST_CASES:
            raise _too_many(advice)
    return Cases(m, cases, advice) if advice else cases[0]


def _check_components(m: Pag, open_edges: Iterable[Arc]) -> None:
    """Refuse a graph whose connected components have too many cases together.

    Their numbers of cases multiply, and a split costs far less in a component than in the graph.
    """
    cases = 1
    advice = None
    seen: set[int] = set()
    for b, _ in sorted(open_edges):
        if b in seen:
            continue
        nodes = _component(m.marks, b)
        if len(nodes) == m.size:
            return
        seen.update(nodes)
        closed = closed_pag(_part(m, nodes))
        if isinstance(closed, Cases):
            cases *= len(closed.cases)
            advice = advice or closed.advice
        if cases > _MOST_CASES:
            raise _too_many(advice)


def _component(marks: Marks, v: int) -> list[int]:
    nodes = {v}
    level = {v}
    while level := set().union(*(marks.adjacent[w] for w in level)) - nodes:
        nodes |= level
    return sorted(nodes)


def _part(m: Pag, component: Sequence[int]) -> Pag:
    edges = defaultdict(list)
    for v in component:
        for w in m.marks.adjacent[v]:
            if (name := m.marks.edge(v, w)) not in ("<--", "<-o"):
                edges[name].append((m.label(v), m.label(w)))
    return Pag(Graph(edges, [m.label(v) for v in component], kind="PAG"))


def _too_many(advice: str | None) -> GraphError:
    return GraphError(
        f"the graph's marks leave more than {_MOST_CASES} classes of MAGs whose separations "
        f"differ, which is too many; {advice}"
    )


def _branches_with_members(m: Pag, marks: Marks, b: int, c: int) -> list[tuple[Marks, Graph]]:
    """Return those `branches` that have a member, each with one."""
    inhabited = []
    for branch in branches(marks, b, c):
        search = find_member(branch, m.marks)
        if search.gave_up:
            raise GraphError(f"the search for MAGs that fit the graph gave up; {_advice(m, b, c)}")
        if search.member:
            inhabited.append((branch, search.member))
    return inhabited


def _advice(m: Pag, b: int, c: int) -> str:
    directed, confounded = (f"{m.label(b)} {edge} {m.label(c)}" for edge in ("-->", "<->"))
    return f"if you can, say whether the edge {m.show(b, c)} is {directed} or {confounded}"


def _shared_marks(cases: Sequence[Case]) -> Marks:
    """Return the marks that all cases have, with a circle elsewhere."""
    shared = Marks(cases[0].size)
    for v, w in cases[0].marks.pairs():
        shared.add(v, "o-o", w)
    for w in range(shared.size):
        for v in set.intersection(*(case.marks.heads[w] for case in cases)):
            shared.put_head(v, w)
        for v in set.intersection(*(case.marks.parents[w] for case in cases)):
            shared.direct(v, w)
    return shared
