"""One query on a large graph: the search of `_core/search.py`, with numpy for wide frontiers.

The table's `step` leaves nodes one at a time, and `step_wide` leaves a whole array of them. A
search begins with the former, and changes between the two as the width of its frontier does.
"""

from collections.abc import Sequence, Set
from functools import reduce
from itertools import chain, islice
from typing import Any

import numpy as np

from .._core.program import Program
from .._core.search import start
from .._core.structure import Structure
from .adjacency import Array, adjacencies, sorted_distinct

# On a frontier with about this many edges, numpy becomes quicker than Python.
WIDE = 768
# Python follows about this many edges before it checks the width of the frontier again.
CHUNK = 512
# After this many edges a search counts as long, and may spend time on every node.
SHORT = 2048
# numpy takes a frontier in slices of about this many edges, to keep its temporaries in cache.
SLICE = 1 << 17


def search(
    program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int] | None
) -> set[int] | bool:
    """Return the nodes reached in an output state or, given targets, whether one is among them."""
    run = _Search(program, structure, sets, targets)
    left: list[list[int]] = [[] for _ in run.seen]
    if run.thin(SHORT, left):
        return run.finish()
    # Clear the marks and keep them for the next search, so that a small answer does not cost O(p).
    for marks, nodes, queue in zip(run.seen, left, run.queues, strict=True):
        for v in nodes + queue:
            marks[v] = False
    run.idle.append(run.seen)
    return run.hit if targets is not None else {v for s in program.outputs for v in left[s]}


class _Search:
    """The frontier is in `queues` while it is thin, and in `waves` while it is wide."""

    def __init__(self, program: Program, structure: Structure, sets: Any, targets: Any) -> None:
        self.program, self.sets, self.targets, self.hit = program, sets, targets, False
        self.size, self.degree = structure.size, 2 * structure.edge_count // structure.size + 1
        if (key := (program.neighbours, len(program.states))) not in structure.kept:
            structure.kept[key] = adjacencies(structure, program.neighbours), []
        self.edges, self.idle = structure.kept[key]
        try:
            self.seen = self.idle.pop()
        except IndexError:  # Python and numpy can share a byte for each mark.
            self.seen = [bytearray(self.size) for _ in program.states]
        self.queues = start(program, sets, self.seen)

    def finish(self) -> set[int] | bool:
        self.flags = [np.frombuffer(marks, np.bool_) for marks in self.seen]
        given = (np.fromiter(nodes, np.intp) for nodes in (*self.sets, self.targets or ()))
        *self.set_flags, self.is_target = map(self._flags, given)
        self.waves: list[list[Array]] = [[] for _ in self.seen]
        while self._wide() and self.thin(np.inf, None):
            pass
        if self.targets is not None:
            return self.hit
        found = reduce(np.logical_or, (self.flags[state] for state in self.program.outputs))
        return set(found.nonzero()[0].data)

    def thin(self, most: float, left: list[list[int]] | None) -> bool:
        """Go on in Python. Return True at a wide frontier or after the `most` edges."""
        program, queues, targets = self.program, self.queues, self.targets
        chunk = CHUNK // self.degree + 1
        while any(queues):
            for state, queue in enumerate(queues):
                if not queue:
                    continue
                if most <= 0 or len(queue) * self.degree >= WIDE:
                    return True
                program.step(state, islice(queue, chunk), self.edges, self.sets, self.seen, queues)
                if targets and program.is_output[state] and not targets.isdisjoint(queue):
                    self.hit = True
                    return False
                if left:
                    left[state] += queue[:chunk]
                    most -= min(len(queue), chunk) * self.degree
                del queue[:chunk]
        return False

    def _wide(self) -> bool:
        """Go on in numpy. Return True once the frontier is thin, and False at the end."""
        step, waves, length = self.program.step_wide, self.waves, SLICE // self.degree + 1
        for state, queue in enumerate(self.queues):
            self._queue(state, np.array(queue, np.intp))
        # Stay until half the width, so that the search does not keep changing back and forth.
        while not self.hit and 2 * self.degree * sum(map(len, chain(*waves))) > WIDE:
            for state, wave in enumerate(waves):
                frontier = self._drain(wave) if wave else ()
                for low in range(0, len(frontier), length):
                    part = frontier[low : low + length]
                    step(state, part, self.edges, self.set_flags, self._visit)
        if not self.hit:
            self.queues = [self._drain(wave).tolist() if wave else [] for wave in waves]
        return not self.hit and any(self.queues)

    def _visit(self, state: int, nodes: Array) -> None:
        nodes = nodes.compress(~self.flags[state].take(nodes)).astype(np.intp, copy=False)
        self.flags[state][nodes] = True
        self._queue(state, nodes)

    def _queue(self, state: int, nodes: Array) -> None:
        if len(nodes):
            self.waves[state].append(nodes)
            if self.targets and self.program.is_output[state]:
                self.hit |= bool(self.is_target.take(nodes).any())

    def _drain(self, wave: list[Array]) -> Array:
        """Empty a wave into one array, without repeats and ascending, to avoid cache misses."""
        nodes = np.concatenate(wave)
        wave.clear()
        is_sparse = 256 * len(nodes) < self.size
        return sorted_distinct(nodes) if is_sparse else self._flags(nodes).nonzero()[0]

    def _flags(self, nodes: Array) -> Array:
        flags = np.zeros(self.size, np.bool_)
        flags[nodes] = True
        return flags
