"""One query on the Python engine: Algorithm 1 of the paper, breadth first.

Each state has a queue of nodes reached and not yet left. The table's `step` leaves nodes one at a
time, and `step_wide` leaves a whole array of them. A search begins with the former, and on a
large graph changes between the two as the width of its frontier does.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import islice

import numpy as np

from ._adjacency import Hub
from ._indices import Array, Found, Indices, Mask, sorted_distinct, to_array, to_flags
from ._program import Program
from ._structure import View

# A frontier with about this many edges repays the fixed cost of a round of numpy calls.
WIDE = 768
# Python leaves this many nodes between looks at the width of the frontier.
CHUNK = 128
# numpy takes a frontier in slices of about this many edges, to keep its temporaries in cache.
SLICE = 1 << 17


def search(
    program: Program, view: View, sets: Sequence[Indices], targets: Indices | None
) -> Found | bool:
    """Return the nodes reached in an output state or, given targets, whether one is among them."""
    small, is_output = view.small, program.is_output
    try:
        seen = view.blank_marks.pop()
    except IndexError:
        # Python indexes a list fastest, but numpy can share a bytearray.
        seen = [[False] * view.size if small else bytearray(view.size) for _ in is_output]
        view.rows = view.rows or view.listed_rows()
    queues: list[list[int]] = [[] for _ in is_output]
    for state, index in program.starts:
        if not small and len(sets[index]) > CHUNK:
            return _LongSearch(program, view, sets, targets, seen, queues).run()
        marks, queue = seen[state], queues[state]
        for v in sets[index]:
            if not marks[v]:
                marks[v] = True
                queue.append(v)

    step, edges = program.step, view.rows
    budget = 16 * CHUNK // (view.mean_degree + 1)  # the nodes that count as a short search
    found: set[int] = set()
    left = []
    hit = False
    while not hit and any(queues):
        for state, queue in enumerate(queues):
            if not queue:
                continue
            if small:
                step(state, queue, edges, sets, seen, queues)
            else:
                try:
                    step(state, islice(queue, budget), edges, sets, seen, queues)
                except Hub:  # the queue is kept whole; leaving a node twice does no harm
                    return _LongSearch(program, view, sets, targets, seen, queues).run()
                if len(queue) > budget:
                    if is_output[state] and targets and not targets.isdisjoint(queue):
                        return True
                    del queue[:budget]
                    return _LongSearch(program, view, sets, targets, seen, queues).run()
                budget -= len(queue)
            if is_output[state]:
                if targets is None:
                    found.update(queue)
                elif not targets.isdisjoint(queue):
                    hit = True
                    break
            left.append((state, queue))
            queues[state] = []

    # Wiping the marks for the next search means that a small answer costs nothing of size p.
    if 4 * len(found) < view.size:
        for state, queue in (*left, *enumerate(queues)) if hit else left:
            marks = seen[state]
            for v in queue:
                marks[v] = False
        view.blank_marks.append(seen)
    return found if targets is None else hit


class _Hit(Exception):
    """A target was reached in an output state."""


class _LongSearch:
    """Takes over a search that has grown, with a byte for each mark that Python and numpy share."""

    def __init__(
        self,
        program: Program,
        view: View,
        sets: Sequence[Indices],
        targets: Indices | None,
        seen: Sequence[bytearray],
        queues: list[list[int]],
    ) -> None:
        self.program, self.view, self.sets, self.targets = program, view, sets, targets
        self.width = max(WIDE // (view.mean_degree + 1), 1)
        self.seen = seen
        self.flags = [np.frombuffer(marks, np.bool_) for marks in self.seen]
        # What is reached and not yet left: in queues while thin, and in waves while wide.
        self.queues = queues
        self.waves: list[list[Array]] = [[] for _ in seen]

    def run(self) -> Found | bool:
        try:
            for state, index in self.program.starts:
                self._visit(state, to_array(self.sets[index]))
            while self._thin() and self._wide():
                pass
        except _Hit:
            return True
        if self.targets is not None:
            return False
        return Mask(reduce(np.logical_or, (self.flags[state] for state in self.program.outputs)))

    def _thin(self) -> bool:
        """Go on in Python. Return True on meeting a wide frontier, False at the end."""
        program, queues, targets = self.program, self.queues, self.targets
        while any(queues):
            for state, queue in enumerate(queues):
                if not queue:
                    continue
                if len(queue) >= self.width:
                    return True
                try:
                    chunk = islice(queue, CHUNK)
                    program.step(state, chunk, self.view.rows, self.sets, self.seen, queues)
                except Hub:
                    return True
                if targets is not None and program.is_output[state]:
                    if not targets.isdisjoint(queue):
                        raise _Hit
                del queue[:CHUNK]
        return any(self.waves)

    def _wide(self) -> bool:
        """Go on in numpy. Return True once the frontier is thin, False at the end."""
        step, edges, waves = self.program.step_wide, self.view.edges, self.waves
        length = max(SLICE // (self.view.mean_degree + 1), 1)
        for state, queue in enumerate(self.queues):
            if queue:
                self._queue(state, np.array(queue))
                queue.clear()
        while True:
            for state, wave in enumerate(waves):
                if wave:
                    frontier = self._drain(wave)
                    for low in range(0, len(frontier), length):
                        step(
                            state, frontier[low : low + length], edges, self._set_flags, self._visit
                        )
            # Half the width, lest the search change back and forth at the boundary.
            if 2 * sum(len(part) for wave in waves for part in wave) <= self.width:
                break
        for queue, wave in zip(self.queues, waves, strict=True):
            queue.extend({v for part in wave for v in part.tolist()})
            wave.clear()
        return any(self.queues)

    def _visit(self, state: int, nodes: Array) -> None:
        flags = self.flags[state]
        nodes = nodes.compress(~flags.take(nodes)).astype(np.intp, copy=False)
        if len(nodes):
            flags[nodes] = True
            self._queue(state, nodes)

    def _queue(self, state: int, nodes: Array) -> None:
        watching = self.targets is not None and self.program.is_output[state]
        if watching and self._is_target.take(nodes).any():
            raise _Hit
        self.waves[state].append(nodes)

    def _drain(self, wave: list[Array]) -> Array:
        """Empty a wave into one array, without repeats and ascending, for the sake of the cache."""
        if 256 * sum(map(len, wave)) < self.view.size:
            frontier = sorted_distinct(np.concatenate(wave))
        else:
            flags = np.zeros(self.view.size, np.bool_)
            for part in wave:
                flags[part] = True
            frontier = flags.nonzero()[0]
        wave.clear()
        return frontier

    @cached_property
    def _set_flags(self) -> list[Array]:
        return [to_flags(members, self.view.size) for members in self.sets]

    @cached_property
    def _is_target(self) -> Array:
        return to_flags(self.targets or set(), self.view.size)
