"""The adjustment set that gives the most precise estimate in a linear model."""

from __future__ import annotations

from typing import Any

from ciflyc_primitives import ancestors, dconnected_admg, district_admg, parents
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal import Nodes

from ._arguments import effect
from ._backdoor import BackDoor
from ._classes.base import causal_in
from ._model import Indices, Model, model


class NoOptimalSet(GraphError):
    """Some set is valid, but no method is known that finds the best one."""


def optimal_adjustment_set(g: Any, x: Nodes, y: Nodes) -> set[Any] | None:
    """Return the adjustment set whose estimate of the effect has the least asymptotic variance.

    It is the parents of the causal nodes, less the forbidden nodes (Henckel, Perković and
    Maathuis, 2022). With hidden confounding it is Runge's (2021) extension, for one x and one y.
    That is always valid, and is best whenever one set is best for all parameters. With selection
    only validity is promised. The result is None if no set is valid, or if some y is no possible
    descendant of x. For DAGs, ADMGs, CPDAGs and MPDAGs. O(p + m).

    >>> optimal_adjustment_set({"-->": [("a", "x"), ("x", "y"), ("p", "y")]}, "x", "y")
    {'p'}
    >>> optimal_adjustment_set({"-->": [("a", "x"), ("x", "y")], "<->": [("s", "y")]}, "x", "y")
    {'s'}
    """
    m = model(g, "optimal_adjustment_set", ("DAG", "ADMG", "CPDAG", "MPDAG"), honours=["selected"])
    X, Y, _ = effect(m, x, y)
    W = optimal_set(m, X, Y)
    return None if W is None else m.decode(W)


def optimal_set(m: Model, X: Indices, Y: Indices) -> Indices | None:
    door = BackDoor(m, X, Y)
    if not Y <= door.C or door.is_hopeless():
        return None
    W = parents.reach(m.stand_in, X=door.C) - door.F
    if m.kind != "ADMG" and not W & m.latent:
        is_valid = door.is_valid(W) if door.S else m.is_adjustment_set(X, Y, W)
        return W if is_valid else None
    canonical = ancestors.reach(m.member, X=X | Y | door.S) - (door.F | m.latent)
    if not door.is_valid(canonical):
        return None
    if len(X) > 1 or len(Y) > 1:
        raise NoOptimalSet(
            "with latent nodes or <-> edges, an optimal set is known only for one x and one y; "
            "adjustment_set and minimum_adjustment_set find a valid one"
        )
    return _through_colliders(door, canonical | door.S) - door.S


def _through_colliders(door: BackDoor, canonical: Indices) -> Indices:
    """Add the nodes that collider paths from the causal nodes reach, while x stays apart."""
    g, L = door.m.member, door.m.latent - (door.X | door.Y)
    C = causal_in(g, door.X, door.Y) - L
    barred = door.F | (dconnected_admg.reach(g, X=door.X, Z=canonical) - canonical)
    return district_admg.reach(g, X=C, L=L, W=barred) - C
