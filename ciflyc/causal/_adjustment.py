"""Covariate adjustment (Perković and others, 2018; CIfly paper, section 4.1).

W is a valid adjustment set for the effect of X on Y just when

1. every proper possibly directed path from X to Y begins with a directed edge, which in a MAG or
   a PAG must also be visible (amenability),
2. W holds no forbidden node, and
3. W d-separates X and Y once the edges from X to the causal nodes are removed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ciflyc_primitives import invalid_adjustment, parents, possible_ancestors
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal import EMPTY, Nodes

from ._arguments import Choice, choice, effect
from ._explanation import Explanation, Verdict
from ._model import Indices, Model, model
from ._relations import causal, forbidden
from ._separation import separators


def is_adjustment_set(g: Any, x: Nodes, y: Nodes, w: Nodes) -> bool:
    """Return whether adjusting for w identifies the total effect of x on y.

    A set with a latent node does not. For all classes of graph, by the sound and complete
    criterion of Perković and others (2018). O(p + m), within the possible ancestors of x, y and w.

    >>> g = {"-->": [("c", "x"), ("c", "y"), ("x", "m"), ("m", "y")]}
    >>> [is_adjustment_set(g, "x", "y", w) for w in ([], ["c"], ["c", "m"])]
    [False, True, False]
    """
    m = model(g, "is_adjustment_set")
    X, Y, W = effect(m, x, y, w, "w")
    return not W & m.latent and m.is_adjustment_set(X, Y, W)


def explain_adjustment_set(g: Any, x: Nodes, y: Nodes, w: Nodes) -> Explanation:
    """Return the answer of `is_adjustment_set`, with the condition that fails and a witness.

    For all classes of graph. O(p + m).

    >>> print(explain_adjustment_set({"-->": [("c", "x"), ("c", "y"), ("x", "y")]}, "x", "y", []))
    {} is not a valid adjustment set for the effect of x on y: the non-causal walk x <-- c --> y \
is open.
    """
    m = model(g, "explain_adjustment_set")
    X, Y, W = effect(m, x, y, w, "w")
    say = Verdict(m, "adjustment set", X, Y, W)
    if path := m.unamenable_path(X, Y):
        return say.not_amenable(path)
    if hidden := W & m.latent:
        return say.latent(hidden)
    C = causal(m, X, Y)
    if barred := W & forbidden(m, X, C):
        return say.forbidden(barred, C)
    # With the first two conditions met, this table can find only a non-causal walk.
    A = possible_ancestors.reach(m.stand_in, X=Y | W, W=X)
    if walk := invalid_adjustment.walk(m.stand_in, Y, X=X, W=W, A=A):
        return say.no("the non-causal walk {walk} is open", walk)
    return say.yes("it holds no forbidden node and blocks every non-causal path")


def adjustment_set(
    g: Any, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return the canonical adjustment set for the effect of x on y, or None if no set is valid.

    It is the allowed and observed possible ancestors of x, y and `include`, less y and the
    forbidden nodes. If any allowed and observed set that holds `include` is valid, this one is
    (van der Zander, Liśkiewicz and Textor, 2019). For all classes of graph. O(p + m).

    >>> g = {"-->": [("a", "x"), ("c", "x"), ("c", "y"), ("x", "y")]}
    >>> sorted(adjustment_set(g, "x", "y"))
    ['a', 'c']
    >>> adjustment_set(g, "x", "y", allowed=["a"]) is None
    True
    """
    m = model(g, "adjustment_set")
    X, Y, included = effect(m, x, y, include, "include")
    pick = choice(m, included, allowed)
    A = m.possible_ancestors(X | Y | included)
    W = pick.among(A) - (forbidden(m, X, causal(m, X, Y)) | Y)
    return m.decode(W) if included <= W and m.is_adjustment_set(X, Y, W) else None


def minimal_adjustment_set(
    g: Any, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return an adjustment set that needs each of its nodes, or None if no set is valid.

    It is the first of `minimal_adjustment_sets`, and the one nearest to x. For all classes of
    graph. O(p + m).

    >>> minimal_adjustment_set({"-->": [("a", "x"), ("c", "x"), ("c", "y"), ("x", "y")]}, "x", "y")
    {'c'}
    """
    m = model(g, "minimal_adjustment_set")
    X, Y, included = effect(m, x, y, include, "include")
    return next(_minimal_sets(m, X, Y, choice(m, included, allowed)), None)


def minimal_adjustment_sets(
    g: Any, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> Iterator[set[Any]]:
    """Return a lazy iterator of the minimal adjustment sets for the effect of x on y.

    Each holds `include`, needed or not, and only allowed and observed nodes. They are the minimal
    separators of the back-door graph (van der Zander, Liśkiewicz and Textor, 2019). For all
    classes of graph. There may be exponentially many, with O(p(p + m)) from one to the next.

    >>> g = {"-->": [("a", "x"), ("b", "a"), ("b", "y"), ("x", "y")]}
    >>> list(minimal_adjustment_sets(g, "x", "y"))
    [{'a'}, {'b'}]
    """
    m = model(g, "minimal_adjustment_sets")
    X, Y, included = effect(m, x, y, include, "include")
    return _minimal_sets(m, X, Y, choice(m, included, allowed))


def optimal_adjustment_set(g: Any, x: Nodes, y: Nodes) -> set[Any] | None:
    """Return the adjustment set whose estimate of the effect has the least asymptotic variance.

    It is the parents of the causal nodes, less the forbidden nodes (Henckel, Perković and
    Maathuis, 2022). The result is None if no set is valid, or if some y is no possible descendant
    of x. A latent node in it is a GraphError. For DAGs, CPDAGs and MPDAGs. O(p + m).

    >>> optimal_adjustment_set({"-->": [("a", "x"), ("x", "y"), ("p", "y")]}, "x", "y")
    {'p'}
    """
    m = model(g, "optimal_adjustment_set", ("DAG", "CPDAG", "MPDAG"))
    X, Y, _ = effect(m, x, y)
    C = causal(m, X, Y)
    W = parents.reach(m.stand_in, X=C) - forbidden(m, X, C)
    if not (Y <= C and m.is_adjustment_set(X, Y, W)):
        return None
    if hidden := W & m.latent:
        raise GraphError(
            f"the optimal adjustment set holds latent nodes: {m.listing(hidden)}; "
            "adjustment_set finds a set of observed nodes if there is one"
        )
    return m.decode(W)


def _minimal_sets(m: Model, X: Indices, Y: Indices, pick: Choice) -> Iterator[set[Any]]:
    # In an amenable graph, a set without forbidden nodes is valid in all members or in none.
    if not m.is_amenable(X, Y):
        return
    C = causal(m, X, Y)
    F = forbidden(m, X, C)
    if not pick.include & F:
        yield from map(m.decode, separators(m, X, Y, pick, C, avoid=F).all_minimal())
