"""The conditional independencies that a graph implies among its observed nodes."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeAlias

from ciflyc_primitives import ancestors, descendants
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.searches import rows_for_python
from ciflyc_runtime.internal.structures import structure_of
from ciflyc_runtime.internal.wording import brief

from ..._pickles import public_in
from .._model import CONDITIONING_ROLES, Indices, Model, Needs, model
from .._model.arguments import Choice, any_observed
from .._model.blocks import blocks, lanes_per_block
from .._model.edges import wanted
from .._model.types import AnyGraph
from .separators import nearest_within, separators

Pair: TypeAlias = tuple[int, int]

# A pair may have exponentially many minimal separators in one case, and none that suits all cases.
_SEPARATORS_TRIED = 20


@public_in("ciflyc.causal")
class Independence(NamedTuple):
    """A conditional independence between two sets of nodes.

    The nodes in `a` are independent of the nodes in `b`, once the nodes in `given` are known.
    """

    a: set[Any]
    b: set[Any]
    given: set[Any]


def implied_independencies(
    g: AnyGraph, which: Literal["one", "all", "basis"] = "one"
) -> Iterator[Independence]:
    """Return a lazy iterator of the independencies that the graph implies and data could test.

    `g` is a graph of any class. The statements name no latent node, except that the selected nodes
    are always given. `which` chooses the list:

    - "one" has one minimal separator for each pair of nodes that can be separated. The whole list
      takes O(p²(p + m)), for p nodes and m edges. Each step handles 64 pairs at once.
    - "all" has every minimal separator of each such pair.
    - "basis" has at most one statement for each node, and takes O(p(p + m)). In a DAG without
      latent or selected nodes, the basis implies all other independencies. In other graphs, none of
      the three lists need do so.

    The members of a PAG with more or fewer marks than its class can differ in their separations.
    Each statement then holds in all members. A separator is listed only if it is minimal in some
    member, and "one" tries up to 20 separators in each Markov equivalence class.

    >>> list(implied_independencies({"-->": [("a", "b"), ("b", "c")]}))
    [Independence(a={'a'}, b={'c'}, given={'b'})]
    """
    if which not in ("one", "all", "basis"):
        raise ValueError(f"which is 'one', 'all' or 'basis', not {brief(which)}")
    m = model(g, "implied_independencies", Needs(honours=CONDITIONING_ROLES))
    S = m.selection()
    if which == "basis":
        return _shared_basis(m) if len(m.cases) > 1 else _basis(m, S)
    return separating(m, missing_edges(m), which)


def missing_edges(m: Model, backwards: bool = False) -> Iterator[Pair]:
    """Yield the pairs of observed nodes that no edge joins, each with its earlier node first."""
    (adjacent,) = rows_for_python(structure_of(m.cases[0].member), wanted("--> <-- <->"))
    observed = sorted(m.everything - (m.latent | m.selection()), reverse=backwards)
    for i, a in enumerate(observed):
        joined = set(adjacent[a])
        yield from ((b, a) if backwards else (a, b) for b in observed[i + 1 :] if b not in joined)


def separating(m: Model, pairs: Iterator[Pair], which: str) -> Iterator[Independence]:
    """Yield "one" minimal separator of each of these pairs that has any, or "all" of them."""
    if len(m.cases) > 1:
        return _shared_separators(m, pairs, which)
    listing = _one_for_each_pair if which == "one" else _all_for_each_pair
    return listing(m, pairs, m.selection())


def _one_for_each_pair(m: Model, pairs: Iterator[Pair], S: Indices) -> Iterator[Independence]:
    """Yield the minimal separator that is nearest to the first node of each pair."""
    # The other lists run no batch, and so need no numpy.
    import numpy as np

    from ciflyc_runtime.internal.arrays import memberships, singletons

    from .._model.arrays import label_sets

    g = m.member
    for block in blocks(pairs, lanes_per_block(g), first=64):
        X, Y = (singletons(g, nodes) for nodes in np.array(block).T)
        A = ancestors.reach_many(g, X=X | Y | S)
        side, nearest = nearest_within(g, A, X, R=A - X - Y - (m.latent - S))
        _, needed = nearest_within(g, A, Y, R=nearest | S)
        Z = needed | S
        separable = np.sort(memberships(Y - side)[0])
        for lane, given in zip(separable.tolist(), label_sets(m.labels, Z, separable), strict=True):
            a, b = map(m.label, block[lane])
            yield Independence({a}, {b}, given)


def _all_for_each_pair(m: Model, pairs: Iterator[Pair], S: Indices) -> Iterator[Independence]:
    pick = Choice(S, None, m.latent)
    for a, b in pairs:
        for Z in separators(m, {a}, {b}, pick).all_minimal():
            yield Independence({m.label(a)}, {m.label(b)}, m.decode(Z))


def _basis(m: Model, S: Indices) -> Iterator[Independence]:
    """In a set A that holds its own ancestors, a node's neighbours in the moral graph shield it.

    In a plain DAG, A is the node and its non-descendants, and the shield is its parents. Otherwise
    A grows along a topological order, from the ancestors of the selected nodes on.
    """
    g = m.member
    observed = m.everything - (m.latent | S)
    is_plain = len(observed) == m.size and "<->" not in g.edge_types
    A: Indices = ancestors.reach(g, X=S)
    for v in filter(observed.__contains__, _by_depth(g, first=A)):
        if is_plain:
            A = m.everything - descendants.reach(g, X=v) | {v}
        else:
            A = A | ancestors.reach(g, X=v)
        others = A & observed - {v}
        _, shield = nearest_within(g, A, {v}, R=others | S)
        if rest := others - shield:
            yield Independence({m.label(v)}, m.decode(rest), m.decode(shield | S))


def _by_depth(g: Graph, first: Indices) -> Iterator[int]:
    """Yield the ancestral set `first` and then the other nodes, each by its number of ancestors.

    A node comes after its parents, so its ancestors are counted only once those have come.
    """
    parents, children = rows_for_python(structure_of(g), wanted("<--", "-->"))
    waiting = [len(parents[v]) for v in g.nodes]
    ready = sorted((v not in first, 1, v) for v in g.nodes if not waiting[v])
    while ready:
        *_, v = heapq.heappop(ready)
        yield v
        for w in children[v]:
            waiting[w] -= 1
            if not waiting[w]:
                heapq.heappush(ready, (w not in first, len(ancestors.reach(g, X=w)), w))


def _shared_separators(m: Model, pairs: Iterator[Pair], which: str) -> Iterator[Independence]:
    """Yield for each pair the minimal separators of single cases that separate in all cases."""
    pick = any_observed(m)
    tried = _SEPARATORS_TRIED if which == "one" else None
    for a, b in pairs:
        listings = (separators(case, {a}, {b}, pick).all_minimal() for case in m.cases)
        candidates = (Z for listing in listings for Z in islice(listing, tried))
        shared = (Z for Z in _distinct(candidates) if m.is_separated({a}, {b}, Z))
        for Z in islice(shared, 1 if which == "one" else None):
            yield Independence({m.label(a)}, {m.label(b)}, m.decode({*Z}))


def _distinct(sets: Iterable[Indices]) -> Iterator[Indices]:
    seen = set()
    for each in map(frozenset, sets):
        if each not in seen:
            seen.add(each)
            yield each


def _shared_basis(m: Model) -> Iterator[Independence]:
    """Yield the basis of one case, less the nodes that are connected in another."""
    for a, b, given in _basis(m.cases[0], frozenset()):
        connected = m.connected_nodes(m.encode(a, "a"), m.encode(given, "given"))
        if rest := b - m.decode(connected):
            yield Independence(a, rest, given)
