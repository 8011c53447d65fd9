"""Makes a set minimal, for criteria that are more than one separation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf

from .._model import Indices


def pruned(
    nodes: Indices, spare: Sequence[int], passes: Callable[[Indices], bool], most_kept: float = inf
) -> Indices:
    """Drop each of the `spare` nodes in turn, unless the set would no longer pass.

    Each set between two passing sets must pass too. Most nodes can go, so we try many at once, and
    halve a group that cannot. To keep k of p nodes takes O(k log p) tests. Once more than
    `most_kept` nodes have had to stay, the rest stay too.
    """
    groups = [spare] if spare else []
    kept = 0
    while groups and kept <= most_kept:
        group = groups.pop()
        fewer = nodes - set(group)
        if passes(fewer):
            nodes = fewer
        elif half := len(group) // 2:
            groups += group[half:], group[:half]
        else:
            kept += 1
    return nodes
