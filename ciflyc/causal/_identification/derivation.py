"""A short formula for an effect that is identifiable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ciflyc_primitives import ancestors, district_admg
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.searches import rows_for_python
from ciflyc_runtime.internal.structures import derived, structure_of

from .._adjustment.sets import minimal_adjustment_set
from .._model import Indices, Model
from .._model.edges import wanted
from .._model.validation import topological
from .decision import Effect
from .expressions import Algebra, Equation, Product, Term


class TooLong(Exception):
    """A formula would need more further nodes than the caller allows."""


def derive(
    m: Model, joint: Effect, X: Indices, Y: Indices, Z: Indices, most_nodes: float
) -> Equation:
    """Return the equation for P(Y | do(X), Z), which IDC has reduced to the effect `joint`."""
    # The factors of conditions that come before the outcomes tend to cancel.
    early = ancestors.reach(m.indexed, X=joint.Y - Y)
    place = derived(m.indexed, _places)
    order = sorted(joint.V | joint.X, key=lambda v: (v not in early, place[v]))
    algebra = Algebra({v: rank for rank, v in enumerate(order)})
    product = by_adjustment(algebra, joint, Y)
    if not product:
        product = by_districts(algebra, _leanest(joint, order, most_nodes), Y)
    used = algebra.parts_of(product)
    terms = (part for part in used.values() if isinstance(part, Term))
    named = {*X, *Y, *Z}.union(*(term.nodes + term.given for term in terms))
    return Equation(
        x=tuple(sorted(X)),
        y=tuple(sorted(Y)),
        given=tuple(sorted(Z)),
        product=product,
        parts=used,
        free={i: algebra.ordered(algebra.free[i]) for i in used},
        labels={v: m.label(v) for v in algebra.ordered(named)},
    )


def by_adjustment(algebra: Algebra, joint: Effect, Y: Indices) -> Product | None:
    """Return the adjustment formula for Y given the other outcomes, if there is a simple one."""
    X = joint.X & joint.V
    K = joint.Y - Y
    W = minimal_adjustment_set(joint.graph, X, joint.Y, allowed=joint.V) if X else set()
    if W is None or (W and K):
        return None
    outcome = algebra.term(Y, X | W | K)
    return algebra.sum(W, [algebra.term(W), outcome]) if W else (outcome,)


def by_districts(algebra: Algebra, joint: Effect, Y: Indices) -> Product:
    """Return the formula of the ID algorithm for Y given the other outcomes."""
    factors = _observed_factors(algebra, joint)
    product = [i for S in joint.districts(joint.D) for i in _isolate(algebra, joint, S, factors)]
    summed = joint.D - joint.Y
    total = algebra.sum(summed | Y, product) if Y != joint.Y else ()
    return algebra.collapsed(algebra.telescoped(algebra.ratio(algebra.sum(summed, product), total)))


def _leanest(joint: Effect, order: Sequence[int], most_nodes: float) -> Effect:
    """Make each node latent in turn, unless the effect would cease to be identifiable.

    Most nodes can go, so we try many at once, and halve a group that cannot.
    """
    spare = joint.V - joint.X - joint.Y
    groups = [[v for v in order if v in spare]]
    kept = 0
    while groups:
        group = groups.pop()
        leaner = joint.hiding(set(group))
        if leaner.hedge() is None:
            joint = leaner
        elif half := len(group) // 2:
            groups += group[half:], group[:half]
        else:
            kept += 1
            if kept > most_nodes:
                raise TooLong
    return joint


def _observed_factors(algebra: Algebra, joint: Effect) -> dict[int, int]:
    """Return P(v | the nodes before it) for each v, given only those nodes that matter.

    They are v's district among the nodes up to v, and the parents of that district.
    """
    factors = {}
    later = set(joint.graph.nodes) - joint.L
    for v in algebra.ordered(joint.V):
        later.remove(v)
        given = district_admg.reach(joint.graph, X={v}, L=joint.L, W=later) - {v}
        factors[v] = algebra.factor(v, algebra.term({v}, given))
    return factors


def _isolate(algebra: Algebra, joint: Effect, S: Indices, factors: Mapping[int, int]) -> Product:
    """Return the distribution of the district S under an intervention on all other nodes.

    In each round the factors of T multiply to that distribution for T. Summing out the nodes that
    are no ancestors of S leaves the one for A, whose factors serve the next round.
    """
    rounds = list(joint.rounds(S))
    for (T, A), (smaller, _) in pairwise(rounds):
        factors = {v: _marginal_factor(algebra, v, T, T - A, factors) for v in sorted(smaller)}
    T, _ = rounds[-1]
    return algebra.sum(T - S, [factors[v] for v in sorted(T)])


def _marginal_factor(
    algebra: Algebra, v: int, T: Indices, R: Indices, factors: Mapping[int, int]
) -> int:
    """Return the factor of v once the nodes R are summed out of the product of T's factors."""
    if not algebra.free[factors[v]] & R:
        return factors[v]
    before = {w for w in T if algebra.rank[w] < algebra.rank[v]}
    product = [factors[w] for w in sorted(before)]
    above = algebra.sum(R & before, [*product, factors[v]])
    # All of the numerator cancels but the one sum that holds v.
    (part,) = algebra.ratio(above, algebra.sum(R & before, product))
    return algebra.factor(v, part)


def _places(graph: Graph) -> dict[int, int]:
    """Return each node's place in a topological order."""
    structure = structure_of(graph)
    (children,) = rows_for_python(structure, wanted("-->"))
    order = [0] * structure.size
    topological(structure.size, children, order, [0] * structure.size)
    return {v: place for place, v in enumerate(order)}
