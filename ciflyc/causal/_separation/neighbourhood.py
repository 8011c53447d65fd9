"""The nodes next to a node: its parents, its children and its Markov blanket."""

from __future__ import annotations

from typing import Any

from ciflyc_primitives import children as ch
from ciflyc_primitives import dconnected_admg
from ciflyc_primitives import parents as pa
from ciflyc_runtime.internal.arguments import Nodes

from .._model import Needs, model
from .._model.needs import ADJUSTED, RELATIVES_AS_DRAWN
from .._model.types import AnyGraph


def parents(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the parents of `x`, which are the nodes with an edge `-->` into `x`.

    `g` is a graph of any class. `x` is one node or a set of nodes. A node of `x` is in the result
    if it is a parent of another node of `x`. An edge also counts if the graph's other marks force
    it to be `-->`. The time is O(p + m), for p nodes and m edges.

    >>> parents({"-->": [("a", "b"), ("b", "c")], "<->": [("a", "c")]}, "c")
    {'b'}
    """
    m = model(g, "parents", RELATIVES_AS_DRAWN)
    return m.decode(pa.reach(m.indexed, X=m.encode(x, "x")))


def children(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the children of `x`, which are the nodes with an edge `-->` from `x`.

    `g` is a graph of any class. `x` is one node or a set of nodes. A node of `x` is in the result
    if it is a child of another node of `x`. An edge also counts if the graph's other marks force it
    to be `-->`. The time is O(p + m), for p nodes and m edges.

    For example, the marks of `a --> b --- c` force the edge `b --> c`, so c is a child of b.

    >>> children({"-->": [("a", "b"), ("b", "c")], "<->": [("a", "c")]}, "a")
    {'b'}
    """
    m = model(g, "children", RELATIVES_AS_DRAWN)
    return m.decode(ch.reach(m.indexed, X=m.encode(x, "x")))


def markov_blanket(g: AnyGraph, x: Nodes) -> set[Any]:
    """Return the smallest observed set that d-separates `x` from all other observed nodes.

    `g` is a graph of any class. `x` is one node or a set of nodes. In a DAG without latent nodes,
    the blanket consists of the parents, the children and the children's other parents. If the
    members of `g` differ in their separations, the blanket separates in all members. The time is
    O(p + m), for p nodes and m edges.

    >>> sorted(markov_blanket({"-->": [("a", "b"), ("b", "x"), ("x", "c"), ("d", "c")]}, "x"))
    ['b', 'c', 'd']
    """
    m = model(g, "markov_blanket", Needs(honours=ADJUSTED, or_as_drawn=True))
    X = m.encode(x, "x")
    others = m.everything - m.latent - X
    # A node is in the blanket if and only if it stays connected to X given all the others.
    connected = {v for case in m.cases for v in dconnected_admg.reach(case.member, X=X, Z=others)}
    return m.decode(connected & others)
