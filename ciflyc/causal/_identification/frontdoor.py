"""The front-door criterion (Pearl, 1995).

Z is a front-door set for the effect of X on Y when

1. Z meets every directed path from X to Y,
2. no proper back-door path from X to Z is open, and
3. X blocks every proper back-door path from Z to Y.
"""

from __future__ import annotations

from typing import Any

from ciflyc_primitives import (
    ancestors,
    backdoor_connected_admg,
    descendants,
    frontdoor_excluded_admg,
)
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from .._explanation import Explanation, Verdict
from .._model import DAG_OR_ADMG, Needs, model
from .._model.arguments import choice, encode_effect
from .._model.types import AnyGraph

_NEEDS = Needs(DAG_OR_ADMG)


def is_frontdoor_set(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes) -> bool:
    """Return whether `z` meets Pearl's (1995) front-door criterion for the effect of `x` on `y`.

    `g` is a DAG or an ADMG. `x` holds the treatments and `y` the outcomes, each as one node or a
    set of nodes. `z` holds the mediators. A set with a latent node never meets the criterion. The
    time is O(p + m), for p nodes and m edges.

    >>> is_frontdoor_set({"-->": [("x", "m"), ("m", "y")], "<->": [("x", "y")]}, "x", "y", "m")
    True
    """
    m = model(g, "is_frontdoor_set", _NEEDS, given=z)
    X, Y, Z = encode_effect(m, x, y, z, "z")
    return not (
        Z & m.latent
        or descendants.reaches(m.indexed, Y, X=X, W=Z)
        or backdoor_connected_admg.reaches(m.indexed, Z, X=X)
        or backdoor_connected_admg.reaches(m.indexed, Y, X=Z, Z=X)
    )


def explain_frontdoor_set(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes) -> Explanation:
    """Return whether `z` is a front-door set for the effect of `x` on `y`, with the reason.

    `g` is a DAG or an ADMG. `x` holds the treatments and `y` the outcomes, each as one node or a
    set of nodes. `z` holds the mediators.

    If the answer is no, the `Explanation` names the first condition that fails and, where it can, a
    walk that shows the failure. The time is O(p + m), for p nodes and m edges.

    >>> g = {"-->": [("x", "m"), ("m", "y")], "<->": [("m", "y")]}
    >>> explain_frontdoor_set(g, "x", "y", "m").reason
    'the back-door walk m <-> y is open given x'
    """
    m = model(g, "explain_frontdoor_set", _NEEDS, given=z)
    X, Y, Z = encode_effect(m, x, y, z, "z")
    say = Verdict(m, "front-door set", X, Y, Z)
    if hidden := Z & m.latent:
        return say.latent(hidden)
    if walk := descendants.walk(m.indexed, Y, X=X, W=Z):
        return say.no("it does not meet the causal path {walk}", walk)
    if walk := backdoor_connected_admg.walk(m.indexed, Z, X=X):
        return say.no("the back-door path {walk} from the treatment is open", walk)
    if walk := backdoor_connected_admg.walk(m.indexed, Y, X=Z, Z=X):
        return say.no("the back-door walk {walk} is open given {x}", walk)
    return say.yes("it meets every causal path, and the back-door paths to and from it are blocked")


def frontdoor_set(
    g: AnyGraph, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return the largest front-door set for the effect of `x` on `y`, or None if there is none.

    `g` is a DAG or an ADMG. `x` holds the treatments and `y` the outcomes, each as one node or a
    set of nodes. The set holds all nodes of `include` and no latent node. If you pass `allowed`,
    the set holds only nodes from `allowed`.

    Every other front-door set within these limits is a subset of the result (Wienöbst, van der
    Zander and Liśkiewicz, 2024). The time is O(p + m), for p nodes and m edges.

    >>> frontdoor_set({"-->": [("x", "m"), ("m", "y")], "<->": [("x", "y")]}, "x", "y")
    {'m'}
    """
    m = model(g, "frontdoor_set", _NEEDS, given=include)
    X, Y, included = encode_effect(m, x, y, include, "include")
    pick = choice(m, included, allowed)
    Z = pick.among(m.everything) - (X | Y | backdoor_connected_admg.reach(m.indexed, X=X))
    A = ancestors.reach(m.indexed, X=X | Y)
    Z = Z - frontdoor_excluded_admg.reach(m.indexed, Y=Y, X=X, Z=Z, A=A)
    valid = included <= Z and not descendants.reaches(m.indexed, Y, X=X, W=Z)
    return m.decode(Z) if valid else None
