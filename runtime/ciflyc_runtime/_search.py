"""One query on the Python engine: Algorithm 1 of the paper, breadth first.

Each state has a queue of nodes reached and not yet left. The table's `step` leaves nodes one at a
time, and `step_wide` leaves a whole array of them. Both functions return the nodes reached in an
output state or, given targets, whether one of these is among them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import compress, islice
from typing import Any

import numpy as np

from ._adjacency import Hub
from ._indices import Array, Found, Indices, Mask, sorted_distinct, to_array, to_flags
from ._program import Program
from ._structure import View

# A frontier with about this many edges repays the fixed cost of a round of numpy calls.
WIDE = 768
# Python leaves this many nodes between looks at the width of the frontier.
CHUNK = 128


def search_small(
    program: Program, view: View, sets: Sequence[Indices], targets: Indices | None
) -> Found | bool:
    """Search a graph that is small enough for plain lists."""
    size, step, rows, is_output = view.size, program.step, view.rows, program.is_output
    seen = [[False] * size for _ in is_output]
    queues: list[list[int]] = [[] for _ in is_output]
    _begin(program, sets, seen, queues)
    found: set[int] = set()
    while any(queues):
        for state, queue in enumerate(queues):
            if queue:
                step(state, queue, rows, sets, seen, queues)
                if is_output[state]:
                    if targets is None:
                        found.update(queue)
                    elif not targets.isdisjoint(queue):
                        return True
                queue.clear()
    return found if targets is None else False


def search_large(
    program: Program, view: View, sets: Sequence[Indices], targets: Indices | None
) -> Found | bool:
    """Search a large graph, changing between Python and numpy as the frontier's width does."""
    search = _Search(program, view, sets, targets)
    try:
        while search.thin() and search.wide():
            pass
    except _Hit:
        return True
    return search.found() if targets is None else False


def _begin(
    program: Program, sets: Sequence[Indices], seen: Sequence[Any], queues: Sequence[list[int]]
) -> None:
    for state, index in program.starts:
        marks, queue = seen[state], queues[state]
        for v in sets[index]:
            if not marks[v]:
                marks[v] = True
                queue.append(v)


class _Hit(Exception):
    """A target was reached in an output state."""


class _Search:
    def __init__(
        self, program: Program, view: View, sets: Sequence[Indices], targets: Indices | None
    ) -> None:
        self.program, self.view, self.sets, self.targets = program, view, sets, targets
        self.width = max(WIDE // (view.mean_degree + 1), 1)
        # Marks start in dicts, so that a small answer costs nothing of size p.
        self.seen: list[Any] = [defaultdict(bool) for _ in program.states]
        self.flags: list[Array] = []
        self.queues: list[list[int]] = [[] for _ in program.states]
        self.waves: list[list[Array]] = [[] for _ in program.states]
        if Mask in map(type, sets) and any(type(sets[i]) is Mask for _, i in program.starts):
            self._flatten()
            for state, index in program.starts:
                self.waves[state].append(to_array(sets[index]))
                self.flags[state] |= self.set_flags[index]
        else:
            _begin(program, sets, self.seen, self.queues)

    def thin(self) -> bool:
        """Go on in Python. Return True on meeting a wide frontier, False at the end."""
        program, queues, targets = self.program, self.queues, self.targets
        sparse_budget = self.view.size >> 9
        while any(queues):
            for state, queue in enumerate(queues):
                if not queue:
                    continue
                if len(queue) >= self.width:
                    return True
                try:
                    chunk = islice(queue, CHUNK)
                    program.step(state, chunk, self.view.edges, self.sets, self.seen, queues)
                except Hub:  # the chunk stays queued; leaving a node twice does no harm
                    return True
                if targets and program.is_output[state] and not targets.isdisjoint(queue):
                    raise _Hit
                sparse_budget -= len(queue)
                del queue[:CHUNK]
                if sparse_budget < 0 and not self.flags:
                    self._flatten()
        return any(self.waves)

    def wide(self) -> bool:
        """Go on in numpy. Return True once the frontier is thin, False at the end."""
        if not self.flags:
            self._flatten()
        program, waves = self.program, self.waves
        for queue, wave in zip(self.queues, waves, strict=True):
            if queue:
                wave.append(np.array(queue, np.int32))
                queue.clear()
        while True:
            for state, wave in enumerate(waves):
                if wave:
                    frontier = sorted_distinct(np.concatenate(wave)).astype(np.intp)
                    wave.clear()
                    self._look_for_targets(state, frontier)
                    program.step_wide(state, frontier, self.view.edges, self.set_flags, self._visit)
            # Half the width, lest the search change back and forth at the boundary.
            if 2 * sum(len(part) for wave in waves for part in wave) <= self.width:
                break
        for queue, wave in zip(self.queues, waves, strict=True):
            queue.extend({v for part in wave for v in part.tolist()})
            wave.clear()
        return any(self.queues)

    def found(self) -> Found:
        outputs = self.program.outputs
        if self.flags:
            return np.flatnonzero(reduce(np.logical_or, (self.flags[s] for s in outputs)))
        return set().union(*(compress(self.seen[s], self.seen[s].values()) for s in outputs))

    @cached_property
    def set_flags(self) -> list[Array]:
        return [to_flags(members, self.view.size) for members in self.sets]

    @cached_property
    def target_flags(self) -> Array:
        return to_flags(self.targets or set(), self.view.size)

    def _look_for_targets(self, state: int, nodes: Array) -> None:
        if self.targets and self.program.is_output[state] and self.target_flags[nodes].any():
            raise _Hit

    def _visit(self, state: int, nodes: Array) -> None:
        flags = self.flags[state]
        nodes = nodes.compress(~flags.take(nodes))
        if len(nodes):
            flags[nodes] = True
            self.waves[state].append(nodes)

    def _flatten(self) -> None:
        """Move the marks into one byte a node, which Python and numpy share."""
        for state, marks in enumerate(self.seen):
            self.seen[state] = flat = bytearray(self.view.size)
            self.flags.append(np.frombuffer(flat, np.bool_))
            for v in compress(marks, marks.values()):
                flat[v] = True
