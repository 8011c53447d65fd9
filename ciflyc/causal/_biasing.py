"""The few shortest open paths that bias an estimate, for a report."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import filterfalse, islice
from typing import Any

from ciflyc_runtime import Walk
from ciflyc_runtime.internal import Nodes

from . import _arguments
from ._backdoor import kinds_for
from ._classes.base import causal_in
from ._model import CONDITIONING_ROLES, model
from ._paths import Blocking, PathSearch, Steps, is_directed

_MOST_CAUSAL_PATHS_SKIPPED = 100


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
    g: Any, x: Nodes, y: Nodes, w: Nodes, *, most: int, effect: str = "total"
) -> BiasingPaths:
    """Return at `most` so many biasing paths from x to y, open given w and the selected nodes.

    For the total `effect` the non-causal paths bias, and for the direct effect all paths but the
    edge x --> y. A set can be invalid without such a path: it may hold a forbidden or a latent
    node, or the graph may not be amenable. In a CPDAG, an MPDAG or a PAG these are the paths of
    one member, shown with the marks of `g`.

    Each path costs O(p(p + m)). If a causal node is among the given nodes or their ancestors, a
    biasing path can begin as a causal one does. Such paths are found among the causal ones, of
    which only the shortest hundred are tried. So only then can a path be missed.
    """
    m = model(g, "biasing_paths", kinds_for(effect), honours=CONDITIONING_ROLES)
    X, Y, W = _arguments.effect(m, x, y, w, "w")
    blocking = Blocking.given(m.member, (W | m.selection()) - X - Y)
    search = PathSearch(m.member, X, Y, blocking)

    def first_of(walks: Iterator[Walk], unseen: Iterator[Walk]) -> BiasingPaths:
        shown = tuple(map(m.labelled, islice(walks, most)))
        if next(walks, None):
            return BiasingPaths(shown, has_more=True)
        return BiasingPaths(shown, has_more=False, gave_up=next(unseen, None) is not None)

    if effect == "direct":
        return first_of(search.shortest_first(Steps(children=Y)), unseen=iter(()))

    # A path is non-causal unless it begins with an edge to a causal node. If it does begin so, it
    # needs an open collider below that node in order to be non-causal.
    C = causal_in(m.member, X, Y)
    non_causal = search.shortest_first(Steps(children=C))
    nodes = m.everything
    mixed = search.shortest_first(Steps(nodes - (C & blocking.A), parents=nodes, siblings=nodes))
    tried = islice(mixed, most + _MOST_CAUSAL_PATHS_SKIPPED)
    merged = heapq.merge(non_causal, tried, key=lambda walk: len(walk.edges))
    return first_of(filterfalse(is_directed, merged), unseen=mixed)
