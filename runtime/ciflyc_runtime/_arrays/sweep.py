"""Many queries at once on the Python engine, with a Python integer of lanes for each node.

`reached[state][v]` has a bit for each query that reaches v in that state, and `left[state][v]` for
each that has gone on from there. The table's `sweep` passes over the nodes until the two are equal.
"""

from collections.abc import Iterator, Sequence
from operator import or_

from .._core.program import Program
from .._core.search import QUERY_COST
from .._core.structure import Structure
from . import lanes
from .adjacency import Array

# The bits that a block of lanes may hold in all of its states and sets together.
_BLOCK_BITS = 1 << 30
# The work of a pass for each node and edge, in the units of `_batch.py`.
_VISIT_COST = 60


class PythonSweeper:
    """A `Sweeper` for one table; see `_batch.py`."""

    few_nodes = 64
    query_cost = QUERY_COST

    def __init__(self, program: Program) -> None:
        self._program = program

    def least_cost(self, structure: Structure, height: int) -> int:
        block_height = self._block_height(structure)
        blocks = (height + block_height - 1) // block_height
        return blocks * (len(self._program.states) + 1) * _pass_cost(structure)

    def sweep(
        self,
        structure: Structure,
        orders: Sequence[Sequence[int]],
        sets: Sequence[Array],
        found: Array,
    ) -> Iterator[int]:
        program = self._program
        edges = structure.rows_of(program.neighbours)
        nothing = [0] * structure.size
        height = self._block_height(structure)
        pass_cost = _pass_cost(structure)
        for low in range(0, len(found), height):
            yield pass_cost  # Copying a block in and out is like one more pass.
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
                            yield pass_cost
                            program.sweep(state, orders[state], edges, masks, reached, left[state])
            answers = nothing
            for state in program.outputs:
                answers = _union(answers, reached[state])
            found[block] = lanes.from_ints(answers, len(found[block]))

    def _block_height(self, structure: Structure) -> int:
        masks_in_all = 2 * len(self._program.states) + len(self._program.sets)
        return min(max(_BLOCK_BITS // (64 * structure.size * masks_in_all), 1), 64)


def _pass_cost(structure: Structure) -> int:
    return _VISIT_COST * (structure.size + structure.edge_count)


def _union(first: list[int], second: list[int]) -> list[int]:
    return list(map(or_, first, second)) if any(first) else second.copy()
