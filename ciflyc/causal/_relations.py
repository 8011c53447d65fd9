"""Ancestral relations, and the causal and forbidden nodes of an effect (CIfly paper, section 2)."""

from __future__ import annotations

from typing import Any

from ciflyc_primitives import ancestors as an
from ciflyc_primitives import descendants as de
from ciflyc_primitives import possible_descendants as possde
from ciflyc_runtime.internal import Nodes

from ._arguments import effect
from ._classes.base import causal_in
from ._model import Indices, Model, model


def ancestors(g: Any, x: Nodes) -> set[Any]:
    """Return x and the nodes with a directed path to it.

    For all classes of graph. O(p + m).

    >>> sorted(ancestors({"-->": [("a", "b"), ("b", "c")]}, "b"))
    ['a', 'b']
    """
    m = model(g, "ancestors", or_as_drawn=True)
    return m.decode(an.reach(m.indexed, X=m.encode(x, "x")))


def descendants(g: Any, x: Nodes) -> set[Any]:
    """Return x and the nodes with a directed path from it.

    For all classes of graph. O(p + m).

    >>> sorted(descendants({"-->": [("a", "b"), ("b", "c")]}, "b"))
    ['b', 'c']
    """
    m = model(g, "descendants", or_as_drawn=True)
    return m.decode(de.reach(m.indexed, X=m.encode(x, "x")))


def possible_ancestors(g: Any, x: Nodes) -> set[Any]:
    """Return the nodes that are ancestors of x, x included, in some member of the graph.

    In a DAG, an ADMG or a MAG these are the ancestors. O(p + m + t), for t triangles in an MPDAG.

    >>> sorted(possible_ancestors({"---": [("a", "b"), ("b", "c")]}, "a"))
    ['a', 'b', 'c']
    """
    m = model(g, "possible_ancestors")
    return m.decode(m.possible_ancestors(m.encode(x, "x")))


def possible_descendants(g: Any, x: Nodes) -> set[Any]:
    """Return the nodes that are descendants of x, x included, in some member of the graph.

    In a DAG, an ADMG or a MAG these are the descendants. O(p + m + t), for t triangles in an MPDAG.

    >>> g = {"-->": [("a", "c"), ("b", "c")], "---": [("a", "d")]}
    >>> sorted(possible_descendants(g, "d"))
    ['a', 'c', 'd']
    """
    m = model(g, "possible_descendants")
    return m.decode(m.possible_descendants(m.encode(x, "x")))


def causal_nodes(g: Any, x: Nodes, y: Nodes) -> set[Any]:
    """Return the possible descendants of x with a possibly directed path to y that avoids x.

    These are the mediators and the outcomes that x can affect. For all classes of graph. If a
    CPDAG, an MPDAG or a PAG is not amenable, other nodes may be among them. O(p + m).

    >>> sorted(causal_nodes({"-->": [("x", "m"), ("m", "y"), ("m", "d")]}, "x", "y"))
    ['m', 'y']
    """
    m = model(g, "causal_nodes")
    X, Y, _ = effect(m, x, y)
    return m.decode(m.causal_nodes(X, Y))


def forbidden_nodes(g: Any, x: Nodes, y: Nodes) -> set[Any]:
    """Return x and the possible descendants of the causal nodes.

    No adjustment set or instrument holds one of them. For all classes of graph. If an MPDAG is not
    amenable, so that no set is valid, other nodes may be among them. O(p + m).

    >>> sorted(forbidden_nodes({"-->": [("x", "m"), ("m", "y"), ("m", "d")]}, "x", "y"))
    ['d', 'm', 'x', 'y']
    """
    m = model(g, "forbidden_nodes")
    X, Y, _ = effect(m, x, y)
    return m.decode(m.forbidden_nodes(X, Y))


def causal(m: Model, X: Indices, Y: Indices) -> Indices:
    """Return the causal nodes of `m.stand_in`, on which the adjustment tables run."""
    return causal_in(m.stand_in, X, Y)


def forbidden(m: Model, X: Indices, C: Indices) -> Indices:
    """Return the forbidden nodes of `m.stand_in`, given its causal nodes C."""
    return possde.reach(m.stand_in, X=C) | X
