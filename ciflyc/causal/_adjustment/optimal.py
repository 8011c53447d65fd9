"""The adjustment set that gives the most precise estimate in a linear model."""

from __future__ import annotations

from typing import Any

from ciflyc_primitives import ancestors, dconnected_admg, district_admg, parents
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.arguments import Nodes

from .._model import Indices, Model, Needs, model
from .._model.arcs import arcs_of, listed
from .._model.arguments import encode_effect
from .._model.classes.base import causal_in
from .._model.types import AnyGraph
from .backdoor import BackDoor

_NEEDS = Needs(("DAG", "ADMG", "CPDAG", "MPDAG"), honours=("selected",))


class NoOptimalSet(GraphError):
    """Some set is valid, but no method is known that finds the best one."""


def optimal_adjustment_set(g: AnyGraph, x: Nodes, y: Nodes) -> set[Any] | None:
    """Return the adjustment set that gives the most precise estimate of the effect of `x` on `y`.

    `g` is a DAG, an ADMG, a CPDAG or an MPDAG. `x` holds the treatments and `y` the outcomes, each
    as one node or a set of nodes. The result is None if no set is valid, or if some outcome is no
    possible descendant of `x`.

    The set consists of the parents of the causal nodes, without the forbidden nodes. No other valid
    set gives a smaller asymptotic variance (Henckel, Perković and Maathuis, 2022).

    If a causal node has a latent parent or a `<->` edge, the function uses Runge's (2021)
    extension, which needs one treatment and one outcome. The result is always valid, but the most
    precise set can then depend on the strength of each edge. If one set is the most precise in
    every model, this function returns it. If the graph has selected nodes, the result is valid but
    may not be the most precise set.

    The time is O(p + m), for p nodes and m edges.

    >>> optimal_adjustment_set({"-->": [("a", "x"), ("x", "y"), ("p", "y")]}, "x", "y")
    {'p'}
    >>> optimal_adjustment_set({"-->": [("a", "x"), ("x", "y")], "<->": [("s", "y")]}, "x", "y")
    {'s'}
    """
    m = model(g, "optimal_adjustment_set", _NEEDS)
    X, Y, _ = encode_effect(m, x, y)
    W = optimal_set(m, X, Y)
    return None if W is None else m.decode(W)


def optimal_set(m: Model, X: Indices, Y: Indices) -> Indices | None:
    back_door = BackDoor(m, X, Y)
    if not Y <= back_door.C or back_door.is_hopeless():
        return None
    W = parents.reach(m.adjustment_graph, X=back_door.C) - back_door.F
    are_several = len(X) > 1 or len(Y) > 1
    # For one x and one y, the extension below gives the same set where nothing is confounded.
    is_as_in_a_dag = m.kind != "ADMG" or (are_several and not _has_sibling(m, back_door.C))
    if is_as_in_a_dag and not W & m.latent:
        is_valid = back_door.is_valid(W) if back_door.S else m.is_adjustment_set(X, Y, W)
        return W if is_valid else None
    canonical = ancestors.reach(m.member, X=X | Y | back_door.S) - (back_door.F | m.latent)
    if not back_door.is_valid(canonical):
        return None
    if are_several:
        raise NoOptimalSet(
            "with a latent parent or a <-> edge at a causal node, an optimal set is known only for "
            "one x and one y; adjustment_set and minimum_adjustment_set find a valid one"
        )
    return _through_colliders(back_door, canonical | back_door.S) - back_door.S


def _has_sibling(m: Model, nodes: Indices) -> bool:
    return any(v in nodes for v, _ in listed(arcs_of(m.structure, "<->")))


def _through_colliders(back_door: BackDoor, canonical: Indices) -> Indices:
    """Add the nodes that collider paths from the causal nodes reach, while x stays apart."""
    g = back_door.m.member
    L = back_door.m.latent - (back_door.X | back_door.Y)
    C = causal_in(g, back_door.X, back_door.Y) - L
    barred = back_door.F | (dconnected_admg.reach(g, X=back_door.X, Z=canonical) - canonical)
    return district_admg.reach(g, X=C, L=L, W=barred) - C
