"""Tells good covariates from bad ones, without listing the adjustment sets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, TypeAlias

from ciflyc_runtime.internal.arguments import Nodes

from .._model import CONDITIONING_ROLES, Indices, Model, Needs, model
from .._model.arguments import Choice, any_observed, encode_effect
from .._model.types import AnyGraph
from .backdoor import BackDoor
from .sets import find_set

Control: TypeAlias = Literal["needed", "optional", "forbidden", "harmful"]


def controls(g: AnyGraph, x: Nodes, y: Nodes) -> dict[Any, Control] | None:
    """Return what each covariate is to the effect of `x` on `y`, or None if no set is valid.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. The dict has every other observed node, in the graph's order, with one of these:

    - "needed" if the node is in every valid adjustment set
    - "optional" if it is in some valid sets, but not in all
    - "forbidden" if it is one of the `forbidden_nodes`
    - "harmful" if it is in no valid set for another reason: it opens a path that no set can block

    Optional nodes cannot be mixed freely, so check your choice with `is_adjustment_set`. The time
    is O(p(p + m)) at worst, for p nodes and m edges. If a PAG has members in several Markov
    equivalence classes, the function can raise a `GraphError`, as `adjustment_set` does.

    >>> g = {"-->": [("a", "x"), ("c", "x"), ("c", "y"), ("x", "m"), ("m", "y")]}
    >>> controls(g, "x", "y")
    {'a': 'optional', 'c': 'needed', 'm': 'forbidden'}
    """
    m = model(g, "controls", Needs(honours=CONDITIONING_ROLES))
    X, Y, _ = encode_effect(m, x, y)
    observed = any_observed(m)

    def set_within(pick: Choice) -> Indices | None:
        return find_set(m, "controls", X, Y, pick)

    canonical = set_within(observed)
    if canonical is None:
        return None
    covariates = observed.among(m.everything) - (X | Y)
    forbidden = covariates & m.forbidden_nodes(X, Y)
    untested = covariates - forbidden - canonical
    harmful = _refused(m, untested, lambda nodes: set_within(replace(observed, include=nodes)))
    if len(m.cases) == 1:
        separators = BackDoor(m.cases[0], X, Y).separators(observed)
        assert separators is not None  # The canonical set is one.
        needed = separators.in_all() - m.selection()
    else:
        needed = _refused(
            m, canonical, lambda nodes: set_within(replace(observed, allowed=covariates - nodes))
        )

    verdicts: dict[int, Control] = dict.fromkeys(sorted(covariates), "optional")
    verdicts.update(dict.fromkeys(needed, "needed"))
    verdicts.update(dict.fromkeys(forbidden, "forbidden"))
    verdicts.update(dict.fromkeys(harmful, "harmful"))
    return {m.label(v): verdict for v, verdict in verdicts.items()}


def _refused(m: Model, nodes: Indices, find: Callable[[Indices], Indices | None]) -> Indices:
    """Return the nodes for which `find` finds no set. A set for a group serves each of its nodes.

    Few nodes fail, so we try many at once, and halve a group that fails.
    """
    # With several cases, `find` may be unable to decide a group although it can decide each node.
    groups = [[v] for v in nodes] if len(m.cases) > 1 else [sorted(nodes)]
    refused: set[int] = set()
    while groups:
        group = groups.pop()
        if find(set(group)) is not None:
            continue
        if half := len(group) // 2:
            groups += group[:half], group[half:]
        else:
            refused.update(group)
    return refused
