"""The distribution of the outcome under x, while the mediators behave as they would under x*.

In an equation, x* is one more node, whose index follows those of the graph.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from .._identification.derivation import causal_order, district_parts
from .._identification.expressions import Algebra, Equation, Product, Ratio, Sum, Term
from .._identification.printing import LATEX, TEXT, Notation, Starred, as_latex, as_text
from .._identification.results import ArrayLike, Printed
from .._model import Indices
from .._separation.pruning import pruned
from .criterion import Routes


@dataclass(frozen=True, repr=False)
class MediationFormula(Printed):
    """The `formula` of a `Mediation`. Stored pickles name this class and its module."""

    _equation: Equation
    _mediators: tuple[Any, ...]

    def latex(self) -> str:
        """Return the equation for LaTeX's math mode. It needs the package amsmath."""
        return as_latex(self._equation, self._left_side(LATEX))

    def probability(
        self, joint: ArrayLike, nodes: Iterable[Any], values: Mapping[Any, int], reference: int
    ) -> float:
        """As `Formula.probability`. `values` holds x and y, and `reference` is the index of x*."""
        from .._identification.evaluation import evaluate, with_second_axis

        x, starred = (self._equation.labels[v] for v in self._equation.x)
        nodes = list(nodes)
        doubled = with_second_axis(joint, nodes, x)
        return evaluate(self._equation, doubled, [*nodes, starred], {**values, starred: reference})

    def __str__(self) -> str:
        return as_text(self._equation, self._left_side(TEXT))

    def _left_side(self, notation: Notation) -> str:
        e = self._equation
        x, starred, y = (notation.name(e.labels[v]) for v in e.x + e.y)
        mediators = (f"{notation.name(label)}({starred})" for label in self._mediators)
        return f"P({y}({x}, {', '.join(mediators)}))"


def by_adjustment(routes: Routes, W: Indices) -> MediationFormula:
    """Return the mediation formula for the mediation set W."""
    algebra = _algebra(routes)
    M = routes.M
    mediators = algebra.term(M, W | {routes.m.size})
    outcome = algebra.term(routes.total.Y, routes.total.X | M | W)
    product = algebra.sum(M, [mediators, outcome])
    if W:
        product = algebra.sum(W, [algebra.term(W), *product])
    return _formula(routes, algebra, product)


def by_districts(routes: Routes) -> MediationFormula:
    """Return the formula of the ID algorithm, with x* in each district off the direct route."""
    routes = _leanest(routes)
    total = routes.total
    algebra = _algebra(routes)
    (x,) = total.X
    product: list[int] = []
    for district, part in district_parts(algebra, total):
        product += part if district & routes.direct else _renamed(algebra, part, x, routes.m.size)
    return _formula(routes, algebra, algebra.collapsed(algebra.sum(total.D - total.Y, product)))


def _leanest(routes: Routes) -> Routes:
    """Make as many nodes latent as can be, since the formula then does without them."""
    total = routes.total

    def observing(nodes: Indices) -> Routes:
        return replace(routes, total=total.hiding(total.V - nodes))

    spare = causal_order(routes.m, total.V - total.X - total.Y - routes.M)
    return observing(pruned(total.V, spare, lambda nodes: observing(nodes).are_identified()))


def _algebra(routes: Routes) -> Algebra:
    rank = {v: place for place, v in enumerate(causal_order(routes.m, routes.m.everything))}
    (x,) = routes.total.X
    return Algebra(rank | {routes.m.size: rank[x]})


def _renamed(algebra: Algebra, product: Product, old: int, new: int) -> Product:
    """Return the product with the node `new` wherever `old` is free. A sum over `old` stays."""
    changed: dict[int, Product] = {}

    def nodes_in(nodes: Iterable[int]) -> set[int]:
        return {new if v == old else v for v in nodes}

    def parts_in(parts: Product) -> Product:
        return tuple(j for i in parts for j in changed.get(i, (i,)))

    for i, part in algebra.parts_of(product).items():
        if old not in algebra.free[i]:
            continue
        match part:
            case Term(nodes, given):
                changed[i] = (algebra.term(nodes_in(nodes), nodes_in(given)),)
            case Sum(over, body):
                changed[i] = algebra.sum(set(over), parts_in(body))
            case Ratio(above, below):
                changed[i] = algebra.ratio(parts_in(above), parts_in(below))
    return parts_in(product)


def _formula(routes: Routes, algebra: Algebra, product: Product) -> MediationFormula:
    m = routes.m
    (x,) = routes.total.X
    # A mismeasured exposure is often drawn as a node called x*. Ours then takes another star.
    starred = Starred(m.label(x))
    while m.labels.find(str(starred)) is not None:
        starred = replace(starred, stars=starred.stars + 1)
    equation = algebra.equation(
        product,
        x=(x, m.size),
        y=tuple(routes.total.Y),
        given=(),
        label=lambda v: starred if v == m.size else m.label(v),
    )
    return MediationFormula(equation, tuple(map(m.label, algebra.ordered(routes.M))))
