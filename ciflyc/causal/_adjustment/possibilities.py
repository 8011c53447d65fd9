"""What a CPDAG or an MPDAG leaves open: its members, and the effects that they allow.

Both listings direct one undirected edge each way, close the two graphs under Meek's rules, and
repeat. Each undirected edge of an MPDAG goes both ways among its members, so no branch is empty.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arguments import Nodes

from ..._pickles import public_in
from .._conversions.transformations import graph_like
from .._model import CONDITIONING_ROLES, PARTIALLY_DIRECTED, Indices, Model, Needs, model
from .._model.arcs import arcs_of, listed
from .._model.arguments import any_observed, encode_effect
from .._model.arrays import arcs_to, as_array
from .._model.classes.marks import Marks
from .._model.classes.mpdag import ClosedMpdag, assume
from .._model.edges import Arc
from .._model.types import AnyGraph
from .optimal import NoOptimalSet, optimal_set
from .sets import canonical_set


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class PossibleEffect:
    """One case of `possible_effects`: those members of a graph that agree on an effect.

    `assumed` holds a pair (a, b) for each edge `a --- b` that the case takes to be `a --> b`. In
    `graph` these edges are directed, and so are all edges whose direction follows. `has_effect`
    says whether a directed path leads from the treatment to the outcome. If no path does, the
    effect is zero. `adjustment_set` is valid in `graph`. The set is None if the case has no effect,
    or if no set is valid.

    A case with an effect can lack a valid set only if there are several treatments or outcomes, or
    if some nodes are latent or selected.
    """

    assumed: tuple[tuple[Any, Any], ...]
    graph: Graph
    has_effect: bool
    adjustment_set: set[Any] | None


def members(g: AnyGraph) -> Iterator[Graph]:
    """Return a lazy iterator of the DAGs that the graph `g` stands for.

    `g` is a CPDAG, an MPDAG or a DAG. A member gives a direction to each undirected edge, and has
    no unshielded collider that `g` lacks. A DAG is its own only member.

    There may be exponentially many members. From one member to the next, Meek's (1995) rules run at
    most once for each undirected edge, and only near that edge.

    >>> [dag.edges("-->") for dag in members({"---": [("a", "b"), ("b", "c")]})]
    [[('a', 'b'), ('b', 'c')], [('b', 'a'), ('b', 'c')], [('b', 'a'), ('c', 'b')]]
    """
    m = model(g, "members", Needs(PARTIALLY_DIRECTED, honours=CONDITIONING_ROLES))
    marks = Marks.of(m.labels, m.structure, "---")
    return (_directed(m, steps) for steps in _splits(marks, _in_order(marks)))


def possible_effects(g: AnyGraph, x: Nodes, y: Nodes) -> Iterator[PossibleEffect]:
    """Return a lazy iterator with one case for each effect of `x` on `y` that the graph allows.

    `g` is a DAG, a CPDAG or an MPDAG. `x` holds the treatments and `y` the outcomes, each as one
    node or a set of nodes.

    Each member of `g` lies in exactly one case, and an amenable graph is a single case (Guo and
    Perković, 2021). The cases are not equally likely. The adjustment set of a case comes from
    `optimal_adjustment_set`, or from `adjustment_set` where no optimal set is known. There may be
    exponentially many cases, and the time from one case to the next is polynomial.

    >>> for case in possible_effects({"---": [("x", "y")]}, "x", "y"):
    ...     print(case.assumed, case.has_effect, case.adjustment_set)
    (('x', 'y'),) True set()
    (('y', 'x'),) False None
    """
    m = model(g, "possible_effects", Needs(PARTIALLY_DIRECTED, honours=("selected",)))
    X, Y, _ = encode_effect(m, x, y)
    return _cases(m, X, Y)


@dataclass(frozen=True)
class _Step:
    """An edge that was directed by choice, and all edges that were `directed` with it."""

    arc: Arc
    directed: Sequence[Arc]
    is_second_way: bool


# Given the marks and the steps that led to them, it returns the next edge to direct, if any.
_Chooser: TypeAlias = Callable[[Marks, Sequence[_Step]], Arc | None]


def _splits(marks: Marks, choose: _Chooser) -> Iterator[Sequence[_Step]]:
    """Yield the steps to each graph in which `choose` finds no edge. `marks` is then that graph.

    Steps are undone on the way back, since a copy for each would cost O(p + m).
    """
    steps: list[_Step] = []
    while True:
        while arc := choose(marks, steps):
            steps.append(_Step(arc, assume(marks, *arc), is_second_way=False))
        yield steps
        while steps and steps[-1].is_second_way:
            _undo(marks, steps.pop())
        if not steps:
            return
        last = steps.pop()
        _undo(marks, last)
        a, b = last.arc
        steps.append(_Step((b, a), assume(marks, b, a), is_second_way=True))


def _undo(marks: Marks, step: _Step) -> None:
    for a, b in step.directed:
        marks.undirect(a, b)


def _in_order(start: Marks) -> _Chooser:
    """Choose the first undirected edge. None of them comes before the edge of the last step."""
    edges = [(a, b) for a, b in start.pairs() if b in start.circles[a]]

    def choose(marks: Marks, steps: Sequence[_Step]) -> Arc | None:
        last = bisect_left(edges, tuple(sorted(steps[-1].arc))) if steps else 0
        later = (edges[i] for i in range(last, len(edges)))
        return next(((a, b) for a, b in later if b in marks.circles[a]), None)

    return choose


def _directed(m: Model, steps: Sequence[_Step]) -> Graph:
    """Return the graph of `m` with the edges directed that these steps direct."""
    new = [arc for step in steps for arc in step.directed]
    gone = {(min(arc), max(arc)) for arc in new}
    undirected = listed(arcs_of(m.structure, "---"))
    left = [(a, b) for a, b in undirected if a < b and (a, b) not in gone]
    arcs = np.concatenate((arcs_to(m.structure, "-->"), as_array(new)))
    return graph_like(m, {"-->": arcs, "---": left})


def _cases(m: Model, X: Indices, Y: Indices) -> Iterator[PossibleEffect]:
    if m.is_amenable(X, Y):
        yield _case(m, X, Y, _directed(m, []), [])
        return
    marks = Marks.of(m.labels, m.structure, "---")
    for steps in _splits(marks, lambda marks, _: _first_doubtful_edge(marks, X, Y)):
        graph = _directed(m, steps)
        yield _case(ClosedMpdag(graph, marks), X, Y, graph, steps)


def _first_doubtful_edge(marks: Marks, X: Indices, Y: Indices) -> Arc | None:
    """Return the first edge of a shortest proper, possibly causal path that begins with ---.

    The edge of a longer path could give two cases with the same effect.
    """
    paths = []
    for x in X:
        avoid = marks.parents[x] | X
        for v in marks.circles[x] - X:
            if (length := _distance(marks, v, Y, avoid)) is not None:
                paths.append((length, (x, v)))
    return min(paths)[1] if paths else None


def _distance(marks: Marks, v: int, Y: Indices, avoid: Indices) -> int | None:
    """Return the length of a shortest unshielded, possibly causal path from v to Y, if any.

    No table can tell which triples are unshielded. The search begins at v, because the triple that
    has v in its middle may be shielded.
    """
    if v in Y:
        return 0
    levels = marks.unshielded_levels([v], lambda u: marks.possible_children(u) - avoid)
    for length, level in enumerate(levels, start=1):
        if any(w in Y for _, w in level):
            return length
    return None


def _case(m: Model, X: Indices, Y: Indices, graph: Graph, steps: Sequence[_Step]) -> PossibleEffect:
    """Describe the amenable `graph`, whose model is `m`."""
    has_effect = not m.possible_descendants(X).isdisjoint(Y)
    W = _best_set(m, X, Y) if has_effect else None
    return PossibleEffect(
        assumed=tuple((m.label(step.arc[0]), m.label(step.arc[1])) for step in steps),
        graph=graph,
        has_effect=has_effect,
        adjustment_set=None if W is None else m.decode(W),
    )


def _best_set(m: Model, X: Indices, Y: Indices) -> Indices | None:
    W = None
    with suppress(NoOptimalSet):
        W = optimal_set(m, X, Y)
    return canonical_set(m, X, Y, any_observed(m)) if W is None else W
