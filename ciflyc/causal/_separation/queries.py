"""d-separation: whether it holds, a walk that shows it does not, and sets that bring it about."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ciflyc_runtime import Walk
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from .._model import ANY_DRAWING, Model, Needs, model
from .._model.arguments import choice, disjoint
from .._model.types import AnyGraph
from .cuts import cheapest, whole_costs
from .separators import Separators, separators

_QUERY_NEEDS = Needs(
    or_as_drawn=True, advice_on_cycles="is_sigma_separated covers graphs with cycles"
)
_NEAREST_NEEDS = Needs(("DAG", "ADMG", "MAG"), or_as_drawn=True)


def d_connected(g: AnyGraph, x: Nodes, z: Nodes = EMPTY) -> set[Any]:
    """Return the nodes that are d-connected to `x` given `z`.

    `g` is a graph of any class. `x` is one node or a set of nodes. `z` holds the nodes that are
    given. The result holds no node of `x` or `z`.

    The algorithm is Bayes-Ball (CIfly paper, section 3). The time is O(p + m), for p nodes and m
    edges.

    >>> collider = {"-->": [("a", "c"), ("b", "c")]}
    >>> d_connected(collider, "a"), d_connected(collider, "a", "c")
    ({'c'}, {'b'})
    """
    m = model(g, "d_connected", _QUERY_NEEDS, given=z)
    X, Z = disjoint(m, x=x, z=z)
    return m.decode(m.connected_nodes(X, Z) - (X | Z))


def is_d_separated(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes = EMPTY) -> bool:
    """Return whether `z` blocks every path between `x` and `y`.

    `g` is a graph of any class. `x` and `y` are each one node or a set of nodes. `z` holds the
    nodes that are given. The time is O(p + m), for p nodes and m edges. The search stops at the
    first open walk.

    >>> chain = {"-->": [("a", "b"), ("b", "c")]}
    >>> is_d_separated(chain, "a", "c"), is_d_separated(chain, "a", "c", "b")
    (False, True)
    """
    m = model(g, "is_d_separated", _QUERY_NEEDS, given=z)
    X, Y, Z = disjoint(m, x=x, y=y, z=z)
    return m.is_separated(X, Y, Z)


def open_walk(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes = EMPTY) -> Walk | None:
    """Return a shortest walk from `x` to `y` that is open given `z`, or None if there is none.

    `g` is a graph of any class. `x` and `y` are each one node or a set of nodes. `z` holds the
    nodes that are given. The result is None if and only if `z` d-separates `x` and `y`.

    On an open walk, every collider is in `z` and no other node is. So if a given descendant opens a
    collider, the walk goes down to that descendant and comes back, as in the example. The time is
    O(p + m), for p nodes and m edges.

    >>> print(open_walk({"-->": [("a", "c"), ("b", "c"), ("c", "d")]}, "a", "b", "d"))
    a --> c --> d <-- c <-- b
    """
    m = model(g, "open_walk", _QUERY_NEEDS, given=z)
    X, Y, Z = disjoint(m, x=x, y=y, z=z)
    found = m.open_walk(X, Y, Z)
    return None if found is None else m.labelled(found)


def nearest_separator(
    g: AnyGraph, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return the d-separator of `x` and `y` that lies nearest to `x`, or None if there is none.

    `g` is a DAG, an ADMG or a MAG. `x` and `y` are each one node or a set of nodes. The set holds
    all nodes of `include` and no latent node. If you pass `allowed`, the set holds only nodes from
    `allowed`.

    Among the ancestors of `x`, `y` and `include` that the set may hold, the function takes those
    that a walk from `x` meets first. The set need not be minimal (van der Zander and Liśkiewicz,
    2020; CIfly paper, appendix A). The time is O(p + m), for p nodes and m edges.

    >>> chain = {"-->": [("x", "a"), ("a", "b"), ("b", "y")]}
    >>> nearest_separator(chain, "x", "y"), nearest_separator(chain, "y", "x")
    ({'a'}, {'b'})
    """
    m = model(g, "nearest_separator", _NEAREST_NEEDS, given=include)
    sets = _separators(m, "nearest_separator", x, y, include, allowed)
    Z = sets.nearest(sets.candidates)
    return None if Z is None else m.decode(Z)


def minimal_separator(
    g: AnyGraph, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> set[Any] | None:
    """Return a minimal d-separator of `x` and `y`, or None if there is no separator.

    `g` is a graph of any class. `x` and `y` are each one node or a set of nodes. The set holds all
    nodes of `include` and no latent node. If you pass `allowed`, the set holds only nodes from
    `allowed`.

    A separator is minimal if no node outside `include` can be dropped from it. Another separator
    may still have fewer nodes. The algorithm is by van der Zander and Liśkiewicz (2020). The time
    is O(p + m), for p nodes and m edges.

    >>> g = {"-->": [("a", "x"), ("b", "x"), ("b", "y")]}
    >>> minimal_separator(g, "x", "y"), minimal_separator(g, "a", "y")
    ({'b'}, set())
    >>> minimal_separator(g, "a", "x") is None
    True
    """
    m = model(g, "minimal_separator", ANY_DRAWING, given=include)
    sets = _separators(m, "minimal_separator", x, y, include, allowed)
    Z = sets.minimal(sets.candidates)
    return None if Z is None else m.decode(Z)


def minimal_separators(
    g: AnyGraph, x: Nodes, y: Nodes, include: Nodes = EMPTY, allowed: Nodes | None = None
) -> Iterator[set[Any]]:
    """Return a lazy iterator of the minimal d-separators of `x` and `y`.

    `g` is a graph of any class. `x` and `y` are each one node or a set of nodes. Each set holds all
    nodes of `include` and no latent node. If you pass `allowed`, each set holds only nodes from
    `allowed`.

    The first set is that of `minimal_separator`. There may be exponentially many sets. The time
    from one set to the next is O(p(p + m)), for p nodes and m edges.

    >>> list(minimal_separators({"-->": [("x", "a"), ("a", "b"), ("b", "y")]}, "x", "y"))
    [{'a'}, {'b'}]
    """
    m = model(g, "minimal_separators", given=include)
    sets = _separators(m, "minimal_separators", x, y, include, allowed)
    return (m.decode(Z) for Z in sets.all_minimal())


def minimum_separator(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    include: Nodes = EMPTY,
    allowed: Nodes | None = None,
    costs: Mapping[Any, float] | None = None,
) -> set[Any] | None:
    """Return a cheapest d-separator of `x` and `y`, or None if there is no separator.

    `g` is a graph of any class. `x` and `y` are each one node or a set of nodes. The set holds all
    nodes of `include` and no latent node. If you pass `allowed`, the set holds only nodes from
    `allowed`. `costs` maps nodes to numbers of 0 or more, and every other node costs 1. If several
    sets are cheapest, the result is the one nearest to `y`.

    The function finds one maximum flow in a network of size O(p + m), for p nodes and m edges. With
    equal costs, the time is O(k(p + m)) for a set of k nodes.

    >>> g = {"-->": [("x", "a"), ("a", "b"), ("b", "y")]}
    >>> minimum_separator(g, "x", "y"), minimum_separator(g, "x", "y", costs={"b": 2.5})
    ({'b'}, {'a'})
    """
    m = model(g, "minimum_separator", given=include)
    sets = _separators(m, "minimum_separator", x, y, include, allowed)
    Z = cheapest(sets, whole_costs(m, costs))
    return None if Z is None else m.decode(Z)


def _separators(
    m: Model, function: str, x: Nodes, y: Nodes, include: Nodes, allowed: Nodes | None
) -> Separators:
    X, Y, included = disjoint(m, x=x, y=y, include=include)
    pick = choice(m, included, allowed)
    case = m.deciding_case(function, lambda each: separators(each, X, Y, pick).exist())
    return separators(case, X, Y, pick)
