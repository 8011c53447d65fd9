"""Many queries at once on the Python engine, with a Python integer of lanes for each node.

`reached[state][v]` has a bit for each query that reaches v in that state, and `left[state][v]` for
each that has gone on from there. The table's `sweep` passes over the nodes and closes the gap.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import or_

from . import _lanes
from ._indices import Array
from ._program import Program
from ._structure import View


def sweep_ints(
    program: Program, view: View, orders: Sequence[Array], sets: Sequence[Array], rounds: int
) -> Array | None:
    """Return the answers as words, or None if a stage is unfinished after so many rounds."""
    nothing = [0] * view.size
    masks = [_lanes.to_ints(words) if words.any() else nothing for words in sets]
    left = [nothing.copy() for _ in program.states]
    reached = [nothing.copy() for _ in program.states]
    for state, index in program.starts:
        reached[state] = _union(reached[state], masks[index])
    edges = view.listed_rows()
    sequences = [order.tolist() for order in orders]
    for stage in program.stages:
        for _ in range(rounds):
            for state in stage:
                if reached[state] != left[state]:
                    program.sweep(state, sequences[state], edges, masks, reached, left[state])
            if all(reached[state] == left[state] for state in stage):
                break
        else:
            return None
    found = nothing
    for state in program.outputs:
        found = _union(found, reached[state])
    return _lanes.from_ints(found, len(sets[0]))


def _union(first: list[int], second: list[int]) -> list[int]:
    return list(map(or_, first, second)) if any(first) else second.copy()
