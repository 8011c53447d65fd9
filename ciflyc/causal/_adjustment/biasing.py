"""The few shortest open paths that bias an estimate, for a report."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, filterfalse, islice

from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal.arguments import Nodes

from .._model import CONDITIONING_ROLES, Indices, model
from .._model.arguments import encode_effect
from .._model.blocks import extent
from .._model.classes.base import causal_in
from .._model.types import AnyGraph, TotalOrDirect
from .._separation.paths import Blocking, OutOfSearches, PathSearch, Steps, is_directed
from .backdoor import needs_for

_MOST_CAUSAL_PATHS_SKIPPED = 100
# One search can take a step for each node and edge, so a larger graph gets fewer searches.
_STEPS_FOR_A_PATH = 400_000
_FEWEST_SEARCHES_FOR_A_PATH = 20


@dataclass(frozen=True)
class BiasingPaths:
    """Open biasing paths, shortest first.

    `has_more` says that there is another. `gave_up` says that the search ended without knowing
    whether there is.
    """

    walks: tuple[Walk, ...]
    has_more: bool
    gave_up: bool = False


def biasing_paths(
    g: AnyGraph, x: Nodes, y: Nodes, w: Nodes, *, most: int, effect: TotalOrDirect = "total"
) -> BiasingPaths:
    """Return at `most` so many biasing paths from x to y, open given w and the selected nodes.

    For the total `effect` the non-causal paths bias, and for the direct effect all paths but the
    edge x --> y. A set can be invalid without such a path: it may hold a forbidden or a latent
    node, or the graph may not be amenable. In a CPDAG, an MPDAG or a PAG these are the paths of
    one member from each Markov equivalence class, shown with the marks of `g`.

    A path can cost O(p) searches, so in a large graph the number of searches is bounded. If a
    causal node is among the given nodes or their ancestors, a biasing path can begin as a causal
    one does. Such paths are found among the causal ones, of which only the shortest hundred are
    tried.
    """
    m = model(g, "biasing_paths", replace(needs_for(effect), honours=CONDITIONING_ROLES))
    X, Y, W = encode_effect(m, x, y, w, "w")
    Z = (W | m.selection()) - X - Y
    listings = [_in_member(case.member, X, Y, Z, most, effect) for case in m.cases]
    # Two classes can share a path, and the user's marks then show it in the same way.
    walks = _distinct(map(m.labelled, _shortest_first(each.walks for each in listings)))
    untried = chain.from_iterable(each.untried for each in listings)
    shown: list[Walk] = []
    try:
        for walk in walks:
            if len(shown) == most:
                return BiasingPaths(tuple(shown), has_more=True)
            shown.append(walk)
        gave_up = next(untried, None) is not None
    except OutOfSearches:
        gave_up = True
    return BiasingPaths(tuple(shown), has_more=False, gave_up=gave_up)


@dataclass(frozen=True)
class _Listing:
    """Biasing paths, shortest first. Once `walks` has ended, any others are among `untried`."""

    walks: Iterable[Walk]
    untried: Iterable[Walk] = ()


def _in_member(
    g: Graph, X: Indices, Y: Indices, Z: Indices, most: int, effect: TotalOrDirect
) -> _Listing:
    blocking = Blocking.given(g, Z)
    searches_for_a_path = max(_STEPS_FOR_A_PATH // extent(g), _FEWEST_SEARCHES_FOR_A_PATH)
    search = PathSearch(g, X, Y, blocking, searches_left=2 * len(X) + most * searches_for_a_path)
    if effect == "direct":
        return _Listing(search.shortest_first(Steps(children=Y)))

    # A path is non-causal unless it begins with an edge to a causal node. If it does begin so, it
    # needs an open collider below that node in order to be non-causal.
    C = causal_in(g, X, Y)
    non_causal = search.shortest_first(Steps(children=C))
    nodes = frozenset(g.nodes)
    mixed = search.shortest_first(Steps(nodes - (C & blocking.A), parents=nodes, siblings=nodes))
    tried = islice(mixed, most + _MOST_CAUSAL_PATHS_SKIPPED)
    return _Listing(filterfalse(is_directed, _shortest_first([non_causal, tried])), untried=mixed)


def _shortest_first(listings: Iterable[Iterable[Walk]]) -> Iterable[Walk]:
    return heapq.merge(*listings, key=lambda walk: len(walk.edges))


def _distinct(walks: Iterable[Walk]) -> Iterator[Walk]:
    seen = set()
    for walk in walks:
        if walk not in seen:
            seen.add(walk)
            yield walk
