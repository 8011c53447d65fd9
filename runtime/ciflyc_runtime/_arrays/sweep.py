"""Many queries at once on the Python engine, with a Python integer of lanes for each node.

`reached[state][v]` has a bit for each query that reaches v in that state, and `left[state][v]` for
each that has gone on from there. The table's `sweep` passes over the nodes until the two are equal.
"""

from collections.abc import Iterator, Sequence
from operator import or_

from .._core.program import Program
from .._core.structure import Structure
from . import lanes
from .adjacency import Array

# The bits that a block of lanes may hold in all of its states and sets together.
_BLOCK_BITS = 1 << 30


def sweep(
    program: Program,
    structure: Structure,
    orders: Sequence[Sequence[int]],
    sets: Sequence[Array],
    found: Array,
) -> Iterator[None]:
    """Write the answers into `found`, and pause after each pass over the nodes."""
    edges = []
    for reading in program.neighbours.readings(structure):
        edges.append(structure.rows(reading))
        yield
    nothing = [0] * structure.size
    masks_in_all = 2 * len(program.states) + len(sets)
    height = min(max(_BLOCK_BITS // (64 * structure.size * masks_in_all), 1), 64)
    for low in range(0, len(found), height):
        block = slice(low, low + height)
        masks = [lanes.to_ints(words[block]) for words in sets]
        left = [nothing.copy() for _ in program.states]
        reached = [nothing.copy() for _ in program.states]
        for state, position in program.starts:
            reached[state] = _union(reached[state], masks[position])
        for stage in program.stages:
            while any(reached[state] != left[state] for state in stage):
                for state in stage:
                    if reached[state] != left[state]:
                        program.sweep(state, orders[state], edges, masks, reached, left[state])
                        yield
        answers = nothing
        for state in program.outputs:
            answers = _union(answers, reached[state])
        found[block] = lanes.from_ints(answers, len(found[block]))


def _union(first: list[int], second: list[int]) -> list[int]:
    return list(map(or_, first, second)) if any(first) else second.copy()
