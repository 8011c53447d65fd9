"""The public question on natural direct and indirect effects, and the words of its answer."""

from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, Literal, TypeAlias

from ciflyc_runtime import GraphError, Walk
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from ..._pickles import public_in
from .._identification.decision import Effect
from .._identification.derivation import derive
from .._identification.printing import plain_name, plain_set
from .._identification.results import Formula
from .._model import DAG_OR_ADMG, Indices, Model, Needs, model
from .._model.arguments import check_one_observed, disjoint
from .._model.types import AnyGraph
from .criterion import Routes
from .formula import MediationFormula, by_adjustment, by_districts

_NEEDS = Needs(DAG_OR_ADMG, honours=("selected",))
_Verdict: TypeAlias = Literal["witness", "district", "total", "adjustment", "formula"]
_TWO_WORLDS = (
    "This assumes independent errors across two imagined worlds. No experiment can check that."
)


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class Mediation:
    """The answer of `mediation`. In an `if`, it is true when both natural effects are identified.

    `verdict` is the first of these that applies:

    - "witness": not identified, since a child of x reaches y both through the mediators and around
      them. `witnesses` holds these children, and is empty for any other verdict.
    - "district": not identified, since hidden common causes link the two routes. `walk` shows the
      link in the latent projection, and is None for any other verdict.
    - "total": not identified, since the total effect is not.
    - "adjustment": identified by adjusting for a mediation set.
    - "formula": identified, but not by adjustment.

    `direct_is_zero` says whether every causal path passes a mediator. `adjustment_set` is a minimal
    mediation set, or None. If you passed a set, it is that set if it passes, and otherwise None.
    `reason` is the verdict in words. The answer prints as that reason and what else is known.

    `formula` is None if the effects are not identified. Otherwise it gives P(y(x, m(x*))), the
    distribution of y under x while the mediators behave as under x*. It prints as an equation, and
    has `latex()` and `probability(joint, nodes, values, reference)`. These work as in `Formula`,
    and `reference` is the index of x*.
    """

    verdict: _Verdict
    direct_is_zero: bool
    adjustment_set: set[Any] | None
    formula: MediationFormula | None
    witnesses: set[Any]
    walk: Walk | None
    reason: str
    # The sentences after the reason. The last one introduces the formula, if there is any.
    _notes: tuple[str, ...] = field(repr=False)
    _controlled: Formula | None = field(repr=False)

    def __bool__(self) -> bool:
        return self.formula is not None

    def __str__(self) -> str:
        formula = self.formula or self._controlled
        return "\n".join([self.reason, *self._notes, *([f"  {formula}"] if formula else [])])


def mediation(
    g: AnyGraph, x: Nodes, y: Nodes, mediators: Nodes, w: Nodes | None = None
) -> Mediation:
    """Return whether data can split the effect of `x` on `y` into a direct and an indirect part.

    `g` is a DAG or an ADMG without selected nodes. `x` is one exposure and `y` one outcome.
    `mediators` holds observed nodes on causal paths from `x` to `y`, which act jointly. If you pass
    `w`, it is judged as your own set of covariates.

    Take the outcome under the exposure x, while the mediators have the values that they would have
    under x*. The natural direct effect compares it with the outcome under x*. The natural indirect
    effect compares the outcome under x with it. The criterion is Shpitser's (2013). A mediation set
    is a valid adjustment set both for `x` on the mediators, and for `x` and the mediators on `y`
    (Shpitser and VanderWeele, 2011).

    The verdict takes O(p + m), for p nodes and m edges, and one call of `is_identifiable`. A
    minimal set of k nodes takes O(k log p) more searches. A formula costs what `identify` does.

    >>> g = {"-->": [("x", "m"), ("m", "y"), ("x", "y"), ("c", "m"), ("c", "y")]}
    >>> found = mediation(g, "x", "y", "m")
    >>> found.verdict, found.adjustment_set
    ('adjustment', {'c'})
    """
    m = model(g, "mediation", _NEEDS, given=EMPTY if w is None else w)
    X, Y, M, W = disjoint(m, x=x, y=y, mediators=mediators, w=EMPTY if w is None else w)
    _check(m, X, Y, M)
    routes = Routes(m, Effect.of(m, X, Y, frozenset()), M)
    if routes.are_identified():
        return _identified(routes, None if w is None else W)
    return _not_identified(routes)


def _check(m: Model, X: Indices, Y: Indices, M: Indices) -> None:
    if S := m.selection():
        raise GraphError(f"mediation does not cover selection, and {m.listing(S)} is selected")
    check_one_observed(m, X, Y, "mediation")
    if not M:
        raise GraphError("mediators is empty; it should hold at least one node")
    if hidden := M & m.latent:
        raise GraphError(f"mediators holds latent nodes: {m.listing(hidden)}")
    causal = m.causal_nodes(X, Y)
    if not causal:
        raise GraphError(f"{m.listing(X)} cannot affect {m.listing(Y)}, so nothing is mediated")
    if aside := M - causal:
        raise GraphError(
            f"no causal path from {m.listing(X)} to {m.listing(Y)} passes {m.listing(aside)}, "
            "but each mediator must lie on one"
        )


def _identified(routes: Routes, own: Indices | None) -> Mediation:
    m = routes.m
    own_passes = own is not None and routes.is_mediation_set(own)
    W = own if own_passes else routes.minimal_set()
    if W is None:
        reason = f"{_subject(routes)} are identified by a formula, but not by adjustment."
    elif W:
        reason = (
            f"{_subject(routes)} are identified. Adjust for {_set(m, W)} in the models for both "
            f"the {'mediator' if len(routes.M) == 1 else 'mediators'} and the outcome."
        )
    else:
        reason = f"{_subject(routes)} are identified. No adjustment is needed."
    notes = []
    if own is not None:
        outcome = "meets" if own_passes else "fails"
        notes.append(f"Your set {_set(m, own)} {outcome} the criterion for a mediation set.")
    if not routes.direct:
        notes.append("The direct effect is zero. The indirect effect is the total effect.")
    notes += _TWO_WORLDS, "Both effects follow from this formula:"
    is_shown = own is None or own_passes
    return Mediation(
        verdict="formula" if W is None else "adjustment",
        direct_is_zero=not routes.direct,
        adjustment_set=m.decode(W) if W is not None and is_shown else None,
        formula=by_districts(routes) if W is None else by_adjustment(routes, W),
        witnesses=set(),
        walk=None,
        reason=reason,
        _notes=tuple(notes),
        _controlled=None,
    )


def _not_identified(routes: Routes) -> Mediation:
    m = routes.m
    total = routes.total
    mediators = _set(m, routes.M)
    verdict: _Verdict
    walk = None
    notes = []
    if routes.witnesses:
        verdict = "witness"
        names = _names(m, routes.witnesses)
        is_one = len(routes.witnesses) == 1
        reason = (
            f"{_subject(routes)} are not identified: {_names(m, total.X)} affects {names}, which "
            f"{'reaches' if is_one else 'each reach'} {_names(m, total.Y)} both through "
            f"{mediators} and around it. Measuring {names} does not help."
        )
        if replace(routes, M=routes.M | routes.witnesses).are_identified():
            role = "a mediator" if is_one else "mediators"
            notes.append(f"If you count {names} as {role} too, the joint effects are identified.")
    elif link := routes.link():
        verdict = "district"
        walk = m.labelled(link)
        reason = (
            f"{_subject(routes)} are not identified: hidden common causes link the indirect route "
            f"to the direct one: {walk}."
        )
    else:
        verdict = "total"
        reason = f"{_subject(routes)} are not identified, because the total effect is not."
        if not routes.direct:
            reason = (
                f"All of the effect of {_names(m, total.X)} on {_names(m, total.Y)} passes "
                f"{mediators}. The direct effect is zero. The indirect effect is the total effect, "
                "which is not identified."
            )
    if controlled := _controlled_effect(routes):
        notes.append(f"The controlled direct effect, which fixes {mediators}, is identified:")
    return Mediation(
        verdict=verdict,
        direct_is_zero=not routes.direct,
        adjustment_set=None,
        formula=None,
        witnesses=m.decode(routes.witnesses),
        walk=walk,
        reason=reason,
        _notes=tuple(notes),
        _controlled=controlled,
    )


def _controlled_effect(routes: Routes) -> Formula | None:
    X = routes.total.X | routes.M
    Y = routes.total.Y
    effect = Effect.of(routes.m, X, Y, frozenset())
    return None if effect.hedge() else Formula(derive(routes.m, effect, X, Y, frozenset(), inf))


def _subject(routes: Routes) -> str:
    m = routes.m
    return (
        f"The natural direct and indirect effects of {_names(m, routes.total.X)} on "
        f"{_names(m, routes.total.Y)} through {_set(m, routes.M)}"
    )


def _names(m: Model, nodes: Indices) -> str:
    return plain_name(m.label(*nodes)) if len(nodes) == 1 else _set(m, nodes)


def _set(m: Model, nodes: Indices) -> str:
    return plain_set(map(m.label, sorted(nodes)))
