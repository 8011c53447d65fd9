"""Ancestral relations, and the causal and forbidden nodes of an effect (CIfly paper, section 2)."""

from __future__ import annotations

from typing import Any

from ciflyc_primitives import ancestors as an
from ciflyc_primitives import descendants as de
from ciflyc_primitives import possible_descendants as possde
from ciflyc_runtime.internal.arguments import Nodes

from .._model import Indices, Model, model
from .._model.arguments import encode_effect
from .._model.classes.base import causal_in
from .._model.needs import RELATIVES, RELATIVES_AS_DRAWN
from .._model.types import AnyGraph


def ancestors(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the ancestors of `x`: the nodes with a directed path to `x`, and `x` itself.

    `g` is a graph of any class. `x` is one node or a set of nodes. The time is O(p + m), for p
    nodes and m edges.

    In a PAG, the search follows only `-->` edges, so it can miss a node that is an ancestor in
    every member.

    >>> sorted(ancestors({"-->": [("a", "b"), ("b", "c")]}, "b"))
    ['a', 'b']
    """
    m = model(g, "ancestors", RELATIVES_AS_DRAWN)
    return m.decode(an.reach(m.indexed, X=m.encode(x, "x")))


def descendants(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the descendants of `x`: the nodes with a directed path from `x`, and `x` itself.

    `g` is a graph of any class. `x` is one node or a set of nodes. The time is O(p + m), for p
    nodes and m edges.

    In a PAG, the search follows only `-->` edges, so it can miss a node that is a descendant in
    every member.

    >>> sorted(descendants({"-->": [("a", "b"), ("b", "c")]}, "b"))
    ['b', 'c']
    """
    m = model(g, "descendants", RELATIVES_AS_DRAWN)
    return m.decode(de.reach(m.indexed, X=m.encode(x, "x")))


def possible_ancestors(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the nodes that are ancestors of `x` in some member of the graph, `x` included.

    `g` is a graph of any class. `x` is one node or a set of nodes. In a DAG, an ADMG or a MAG, the
    result is just the ancestors. The time is O(p + m), for p nodes and m edges. In an MPDAG with t
    triangles, the time is O(p + m + t).

    >>> sorted(possible_ancestors({"---": [("a", "b"), ("b", "c")]}, "a"))
    ['a', 'b', 'c']
    """
    m = model(g, "possible_ancestors", RELATIVES)
    return m.decode(m.possible_ancestors(m.encode(x, "x")))


def possible_descendants(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the nodes that are descendants of `x` in some member of the graph, `x` included.

    `g` is a graph of any class. `x` is one node or a set of nodes. In a DAG, an ADMG or a MAG, the
    result is just the descendants. The time is O(p + m), for p nodes and m edges. In an MPDAG with
    t triangles, the time is O(p + m + t).

    >>> g = {"-->": [("a", "c"), ("b", "c")], "---": [("a", "d")]}
    >>> sorted(possible_descendants(g, "d"))
    ['a', 'c', 'd']
    """
    m = model(g, "possible_descendants", RELATIVES)
    return m.decode(m.possible_descendants(m.encode(x, "x")))


def causal_nodes(g: AnyGraph, x: Nodes, y: Nodes) -> set[Any]:
    """Return the mediators of the effect of `x` on `y`, and the outcomes that `x` can affect.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes.

    A causal node is a possible descendant of `x` from which a possibly directed path leads to `y`
    and avoids `x`. If a CPDAG, an MPDAG or a PAG is not amenable, the result may also hold nodes
    that are causal in no member. The time is O(p + m), for p nodes and m edges.

    >>> sorted(causal_nodes({"-->": [("x", "m"), ("m", "y"), ("m", "d")]}, "x", "y"))
    ['m', 'y']
    """
    m = model(g, "causal_nodes", RELATIVES)
    X, Y, _ = encode_effect(m, x, y)
    return m.decode(m.causal_nodes(X, Y))


def forbidden_nodes(g: AnyGraph, x: Nodes, y: Nodes) -> set[Any]:
    """Return the nodes that no adjustment set or instrument for the effect of `x` on `y` may hold.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes.

    The forbidden nodes are `x` and the possible descendants of the causal nodes. If an MPDAG is not
    amenable, so that no set is valid, the result may also hold other nodes. The time is O(p + m),
    for p nodes and m edges.

    >>> sorted(forbidden_nodes({"-->": [("x", "m"), ("m", "y"), ("m", "d")]}, "x", "y"))
    ['d', 'm', 'x', 'y']
    """
    m = model(g, "forbidden_nodes", RELATIVES)
    X, Y, _ = encode_effect(m, x, y)
    return m.decode(m.forbidden_nodes(X, Y))


def causal(m: Model, X: Indices, Y: Indices) -> Indices:
    """Return the causal nodes of `m.adjustment_graph`, on which the adjustment tables run."""
    return causal_in(m.adjustment_graph, X, Y)


def forbidden(m: Model, X: Indices, C: Indices) -> Indices:
    """Return the forbidden nodes of `m.adjustment_graph`, given its causal nodes C."""
    return possde.reach(m.adjustment_graph, X=C) | X
