"""Many queries at once on the jit engine: the twin of `_arrays/sweep.py`, a word at a time."""

from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import carray, types

from .._arrays.sweep import sweep as sweep_in_python
from .._core.program import Program
from .._core.structure import Structure
from . import objects as py
from .compiler import Kernel, inlined, kernel, trust
from .containers import NODES, ROWS, WORDS, at, cast, stack
from .rows import packed_rows, point_to_rows, tiny_graph
from .search import table_constants

# Filled in for each table.
TRANSITIONS: Any = None
STARTS: Any = None
IS_OUTPUT: Any = None
STAGES: Any = None
STATE_COUNT = SET_COUNT = GROUP_COUNT = 0
EDGES_TYPE = SETS_TYPE = MARKS_TYPE = None

_STINT = 1 << 14  # The twin pauses after about this many nodes and edges for each word of lanes.


def compile_sweep(program: Program, wait: bool) -> Kernel:
    stages, wanted = (0, *(stage[-1] + 1 for stage in program.stages)), program.neighbours
    constants = table_constants(program, WORDS, WORDS)
    constants |= {"TRANSITIONS": program.sweep, "STAGES": stages}
    run = kernel(_sweep, types.intp(*[py.OBJECT] * 4, *[types.intp] * 4), constants, wait)

    def sweep(structure: Structure, orders: Any, sets: list[Any], found: Any) -> Iterator[None]:
        size, height, word = structure.size, len(found), 0
        passes = 1 + _STINT * height // (size + structure.edge_count)
        rows = structure.kept.get(wanted) or packed_rows(structure, wanted)
        words, scratch = [*sets, found], bytes(16 * size * len(orders))
        while (word := run(rows, orders, words, scratch, size, height, word, passes)) < height:
            yield

    tiny, orders = tiny_graph(wanted), [array("i", range(5))] * len(program.states)
    sets = [np.array([[1, 6, 12, 25, 18 + i]], np.uint64) for i in range(len(program.sets))]
    found = np.zeros((2, 1, 5), np.uint64)
    list(sweep(tiny, orders, sets, found[0]))
    list(sweep_in_python(program, tiny, orders, sets, found[1]))
    trust(*found.tolist())
    return sweep


def _sweep(
    rows: Any, orders: Any, words: Any, scratch: Any, size: int, height: int, word: int, passes: int
) -> int:
    """Sweep from this word of 64 queries on, for `passes` passes. Return the word to resume at.

    `words` has the sets and then the answers. `scratch` has `reached` for each state and then
    `left`, and is all zeros between two words.
    """
    edges, sequences = stack(ROWS, GROUP_COUNT), stack(NODES, STATE_COUNT)
    first, sets = stack(WORDS, SET_COUNT), stack(WORDS, SET_COUNT)
    point_to_rows(edges, rows, size)
    py.point_to_arrays(first, words, WORDS)
    py.point_to_arrays(sequences, orders, NODES)
    reached, lengths = stack(WORDS, STATE_COUNT), stack(types.intp, STATE_COUNT)
    for state in range(STATE_COUNT):
        lengths[state] = py.size_of(py.item(orders, state))
        reached[state] = at(cast(py.bytes_of(scratch), WORDS), state * size)

    thread = py.release_gil()
    while word < height:
        for i in range(SET_COUNT + 1):
            sets[i] = at(first[i], word * size)
        for i in range(0, len(STARTS), 2):
            _add(reached[STARTS[i]], sets[STARTS[i + 1]], size)
        for stage in range(len(STAGES) - 1):
            busy = True
            while busy:
                busy = False
                for state in range(STAGES[stage], STAGES[stage + 1]):
                    lanes, left = reached[state], at(reached[state], STATE_COUNT * size)
                    gap = types.uint64(0)
                    for v in range(size):
                        gap |= lanes[v] ^ left[v]
                    if gap:
                        order = carray(sequences[state], lengths[state])
                        edge_rows, masks = cast(edges, EDGES_TYPE), cast(sets, SETS_TYPE)
                        TRANSITIONS(state, order, edge_rows, masks, cast(reached, MARKS_TYPE), left)
                        busy, passes = True, passes - 1
                if busy and passes <= 0:
                    py.take_gil(thread)
                    return word
        for state in range(STATE_COUNT):
            if IS_OUTPUT[state]:
                _add(sets[SET_COUNT], reached[state], size)
        carray(reached[0], 2 * STATE_COUNT * size)[:] = 0
        word += 1
    py.take_gil(thread)
    return word


@inlined
def _add(lanes: Any, others: Any, size: int) -> None:
    for v in range(size):
        lanes[v] |= others[v]
