"""Many queries at once on the jit engine: the twin of `_sweeps.py`, with a word of lanes a node."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numba import types

from ._cache import Entry
from ._indices import Array
from ._jit_build import compile_loop, table_constants
from ._jit_types import NODES, WORDS, load, span
from ._structure import View

# Filled in for each table.
TRANSITIONS: Any = None
STARTS: Any = None
IS_OUTPUT: Any = None
STAGES: Any = None
STATE_COUNT = SET_COUNT = 0
EDGES_TYPE = SETS_TYPE = MARKS_TYPE = None


def _sweep(
    edge_table: int, table: Array, orders: Array, scratch: Array, found: Array, rounds: int
) -> bool:
    """Answer a word of 64 queries at a time. Return False if some stage needs more rounds.

    `table` holds the addresses of the sets' first words, then of `reached`, the first half of
    `scratch`. `orders` has an address and a length for each state.
    """
    edges = load(edge_table, EDGES_TYPE)
    reached = load(table.ctypes.data + 8 * SET_COUNT, MARKS_TYPE)
    height, size = found.shape
    for word in range(height):
        sets = load(table.ctypes.data, SETS_TYPE)
        for state in range(2 * STATE_COUNT):
            for v in range(size):
                scratch[state, v] = 0
        for i in range(len(STARTS)):
            lanes, members = reached[STARTS[i, 0]], sets[STARTS[i, 1]]
            for v in range(size):
                lanes[v] |= members[v]
        for stage in range(len(STAGES)):
            busy, sweeps = True, 0
            while busy:
                if sweeps > rounds:
                    return False
                busy = False
                sweeps += 1
                for state in range(STAGES[stage, 0], STAGES[stage, 1]):
                    lanes, left = reached[state], scratch[STATE_COUNT + state]
                    gap = np.uint64(0)
                    for v in range(size):
                        gap |= lanes[v] ^ left[v]
                    if gap:
                        order = load(orders.ctypes.data + 16 * state, NODES)
                        sequence = span(order, 0, orders[2 * state + 1])
                        TRANSITIONS(state, sequence, edges, sets, reached, left)
                        busy = True
        for state in range(STATE_COUNT):
            if IS_OUTPUT[state]:
                for v in range(size):
                    found[word, v] |= scratch[state, v]
        for index in range(SET_COUNT):
            table[index] += 8 * size
    return True


def sweeper(entry: Entry, sweep: Callable[..., None], *layout: Any) -> Callable[..., Array | None]:
    constants = table_constants(entry, sweep, WORDS, WORDS, *layout)
    addresses, matrix = types.intp[::1], types.uint64[:, ::1]
    signature = types.boolean(types.intp, addresses, addresses, matrix, matrix, types.intp)
    compiled = compile_loop(entry, _sweep, constants, signature)
    states = constants["STATE_COUNT"]

    def run(view: View, orders: Sequence[Array], sets: Sequence[Array], rounds: int) -> Any:
        found = np.zeros((len(sets[0]), view.size), np.uint64)
        sets = [np.ascontiguousarray(words, np.uint64).reshape(found.shape) for words in sets]
        scratch = np.empty((2 * states, view.size), np.uint64)
        first = scratch.ctypes.data
        rows = range(first, first + 8 * view.size * states, 8 * view.size)
        table = np.array([*(words.ctypes.data for words in sets), *rows], np.intp)
        spans = np.array([(order.ctypes.data, len(order)) for order in orders], np.intp).ravel()
        return found if compiled(view.address, table, spans, scratch, found, rounds) else None

    return run
