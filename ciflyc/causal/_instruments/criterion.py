"""Conditional instruments in linear models (CIfly paper, section 5 and appendix A).

Z is a valid instrument for the effect of x on y, given W, if and only if (Henckel, Buttenschön and
Maathuis, 2024)

1. Z and W hold no forbidden node,
2. Z is d-connected to x given W, and
3. W d-separates Z and y once the edges from x to the causal nodes are removed.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ciflyc_primitives import (
    causal_blocked_admg,
    dconnected_admg,
    descendants,
    district_admg,
    non_causal_admg,
)
from ciflyc_runtime.internal.arguments import EMPTY, Nodes
from ciflyc_runtime.internal.searches import bind

from ..._pickles import public_in
from .._explanation import Explanation, Verdict
from .._model import DAG_OR_ADMG, Indices, Model, Needs, model
from .._model.arguments import check_single, disjoint
from .._model.types import AnyGraph
from .._separation.relatives import causal, forbidden
from .finder import InstrumentFinder

_NEEDS = Needs(DAG_OR_ADMG)
_NON_CAUSAL = bind(non_causal_admg, sets="Z X W")
_CAUSAL_BLOCKED = bind(causal_blocked_admg, sets="X W")


@public_in("ciflyc.causal")
class Instrument(NamedTuple):
    """A conditional instrument.

    `z` holds the nodes that serve as instruments. `w` holds the covariates to condition on.
    """

    z: set[Any]
    w: set[Any]


@public_in("ciflyc.causal")
class OptimalInstrument(NamedTuple):
    """A valid conditional instrument, as `optimal_instrument` returns it.

    `z` holds the nodes that serve as instruments. `w` holds the covariates to condition on.
    `optimal` says whether the pair is known to be graphically optimal.
    """

    z: set[Any]
    w: set[Any]
    optimal: bool


def is_instrument(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes, w: Nodes = EMPTY) -> bool:
    """Return whether `z`, given `w`, is a valid instrument for the effect of `x` on `y`.

    `g` is a DAG or an ADMG. `x` is the treatment and `y` is the outcome, and each is one node. `z`
    holds the instruments and `w` the covariates to condition on. The answer is False if `z` or `w`
    holds a latent node.

    The function uses the sound and complete criterion for linear models, in its form for walks
    (CIfly paper, section 5.2). The time is O(p + m), for p nodes and m edges.

    >>> g = {"-->": [("w", "z"), ("w", "y"), ("z", "x"), ("x", "y")], "<->": [("x", "y")]}
    >>> is_instrument(g, "x", "y", "z"), is_instrument(g, "x", "y", "z", "w")
    (False, True)
    """
    m = model(g, "is_instrument", _NEEDS, given=w)
    X, Y, Z, W = disjoint(m, x=x, y=y, z=z, w=w)
    check_single(m, X, Y)
    if m.latent and (Z | W) & m.latent:
        return False
    # A walk is non-causal at least until it passes x, so this search also shows relevance.
    reached = _NON_CAUSAL.reach_indices(m.structure, (Z, X, W))
    if not X <= reached or Y <= reached:
        return False
    return not W or not _CAUSAL_BLOCKED.reaches_indices(m.structure, (X, W), Y)


def explain_instrument(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes, w: Nodes = EMPTY) -> Explanation:
    """Return whether `z`, given `w`, is a valid instrument, together with the reason.

    `g` is a DAG or an ADMG. `x` is the treatment and `y` is the outcome, and each is one node. `z`
    holds the instruments and `w` the covariates to condition on.

    If the answer is no, the `Explanation` names the first condition that fails and, where it can, a
    walk that shows the failure. The time is O(p + m), for p nodes and m edges.

    >>> g = {"-->": [("z", "x"), ("x", "y")], "<->": [("z", "y")]}
    >>> explain_instrument(g, "x", "y", "z").reason
    'the walk z <-> y is open and does not end in a causal path from x'
    """
    m = model(g, "explain_instrument", _NEEDS, given=w)
    X, Y, Z, W = disjoint(m, x=x, y=y, z=z, w=w)
    check_single(m, X, Y)
    say = Verdict(m, "instrument", X, Y, Z, given=W)
    if hidden := (Z | W) & m.latent:
        return say.latent(hidden)
    C = causal(m, X, Y)
    if barred := (Z | W) & forbidden(m, X, C):
        return say.forbidden(barred, C)
    if not _is_relevant(m, X, Z, W):
        return say.no("it is d-separated from {x}, so it is not relevant")
    if walk := non_causal_admg.walk(m.indexed, Y, Z=Z, X=X, W=W):
        return say.no("the walk {walk} is open and does not end in a causal path from {x}", walk)
    return say.yes(
        "it is d-connected to the treatment, and to the outcome only through the treatment's effect"
    )


def instrumented_outcomes(g: AnyGraph, x: Nodes, z: Nodes, w: Nodes = EMPTY) -> set[Any]:
    """Return every observed outcome for which `z`, given `w`, is a valid instrument.

    `g` is a DAG or an ADMG. `x` is the treatment, which is one node. `z` holds the instruments and
    `w` the covariates to condition on. The result may hold nodes that `x` does not affect.

    The algorithm is in section 5.2 of the CIfly paper. The time for all outcomes together is
    O(p + m), for p nodes and m edges.

    >>> g = {"-->": [("z", "x"), ("x", "a"), ("a", "b"), ("z", "b")], "<->": [("x", "a")]}
    >>> instrumented_outcomes(g, "x", "z")
    {'a'}
    """
    m = model(g, "instrumented_outcomes", _NEEDS, given=w)
    X, Z, W = disjoint(m, x=x, z=z, w=w)
    check_single(m, X)
    if not _is_relevant(m, X, Z, W):
        return set()
    blocked = causal_blocked_admg.reach(m.indexed, X=X, W=W)
    non_causal = non_causal_admg.reach(m.indexed, Z=Z, X=X, W=W)
    return m.decode(m.everything - (blocked | non_causal | X | Z | W | m.latent))


def find_instrument(
    g: AnyGraph, x: Nodes, y: Nodes, allowed: Nodes | None = None
) -> Instrument | None:
    """Return a valid instrument for the effect of `x` on `y`, or None if there is none.

    `g` is a DAG or an ADMG. `x` is the treatment and `y` is the outcome, and each is one node. If
    you pass `allowed`, the instrument and its covariates come from those nodes.

    The result is the first that `instruments` lists. The algorithm is sound and complete (CIfly
    paper, appendix A). The time is O(p(p + m)) at worst, for p nodes and m edges.

    >>> find_instrument({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]}, "x", "y")
    Instrument(z={'z'}, w=set())
    """
    m = model(g, "find_instrument", _NEEDS)
    X, Y = disjoint(m, x=x, y=y)
    check_single(m, X, Y)
    return next(_instruments(m, X, Y, _barred(m, allowed), first=2), None)


def instruments(
    g: AnyGraph, x: Nodes, y: Nodes, allowed: Nodes | None = None
) -> Iterator[Instrument]:
    """Return a lazy iterator of the single nodes that are instruments for the effect of `x` on `y`.

    `g` is a DAG or an ADMG. `x` is the treatment and `y` is the outcome, and each is one node. If
    you pass `allowed`, the instruments and their covariates come from those nodes.

    A node z is listed if it is a valid instrument given some observed ancestors of `y` and z. Its
    covariates are the separator that lies nearest to `y`. A node that needs other covariates is
    left out, but the list is empty only if no instrument exists. The parents and siblings of `x`
    come first.

    The algorithm is in appendix A of the CIfly paper. The time is O(p(p + m)), for p nodes and m
    edges. Most candidates share one search, and the others are handled 64 at a time.

    >>> g = {"-->": [("a", "b"), ("b", "x"), ("x", "y")], "<->": [("a", "y")]}
    >>> list(instruments(g, "x", "y"))
    [Instrument(z={'b'}, w={'a'})]
    """
    m = model(g, "instruments", _NEEDS)
    X, Y = disjoint(m, x=x, y=y)
    check_single(m, X, Y)
    return _instruments(m, X, Y, _barred(m, allowed))


def optimal_instrument(
    g: AnyGraph, x: Nodes, y: Nodes, allowed: Nodes | None = None
) -> OptimalInstrument | None:
    """Return the instrument that Henckel, Buttenschön and Maathuis (2024) construct, or None.

    `g` is a DAG or an ADMG. `x` is the treatment and `y` is the outcome, and each is one node. If
    you pass `allowed`, all other nodes are treated as latent.

    The instrument is always valid. Its field `optimal` is true if its `z` holds a parent or a
    sibling of `x`. In that case, no other instrument has a smaller asymptotic variance in every
    model of the graph. The result is None if `y` is no descendant of `x`, or if the construction
    finds no node for `z`. `find_instrument` may then still find an instrument.

    The algorithm is in section 5.3 of the CIfly paper. The time is O(p + m), for p nodes and m
    edges.

    >>> g = {"-->": [("z", "x"), ("x", "y"), ("p", "y")], "<->": [("x", "y")]}
    >>> optimal_instrument(g, "x", "y")
    OptimalInstrument(z={'z'}, w={'p'}, optimal=True)
    """
    m = model(g, "optimal_instrument", _NEEDS)
    X, Y = disjoint(m, x=x, y=y)
    check_single(m, X, Y)
    D = descendants.reach(m.indexed, X=X)
    barred = _barred(m, allowed)
    if not Y <= D:
        return None
    L = (D | barred) - (X | Y)
    W = district_admg.reach(m.indexed, X=Y, L=L, W=X) - Y
    Z = district_admg.reach(m.indexed, X=X, L=L, W=Y) - (X | W)
    if not Z:
        return None
    # A walk that avoids W is in Z from its first step, which is to a parent or sibling of x.
    optimal = district_admg.reaches(m.indexed, Z, X=X, L=L, W=W | Y)
    return OptimalInstrument(m.decode(Z), m.decode(W), optimal)


def _barred(m: Model, allowed: Nodes | None) -> Indices:
    """A node that is not allowed might as well be latent."""
    return m.latent if allowed is None else m.everything - m.encode(allowed, "allowed") | m.latent


def _is_relevant(m: Model, X: Indices, Z: Indices, W: Indices) -> bool:
    """Return whether Z and W are observed, and Z is d-connected to x given W."""
    return not (Z | W) & m.latent and dconnected_admg.reaches(m.indexed, X, X=Z, Z=W)


def _instruments(
    m: Model, X: Indices, Y: Indices, barred: Indices, first: int | None = None
) -> Iterator[Instrument]:
    for z, w in InstrumentFinder(m, X, Y, barred).instruments(first):
        yield Instrument({z}, w)
