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


def search(
    program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int] | None
) -> set[int] | bool:
    """Return the nodes reached in an output state or, given targets, whether one is among them."""
    run = _Search(program, structure, sets, targets)
    if run.thin():
        return run.finish()
    # Clear the marks and keep them for the next search, so that a small answer does not cost O(p).
    found: set[int] = set()
    for state, marks in enumerate(run.seen):
        for v in run.left[state] + run.queues[state]:
            marks[v] = False
        if targets is None and program.is_output[state]:
            found.update(run.left[state])
    run.idle.append(run.seen)
    return found if targets is None else run.hit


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
        self.left: list[list[int]] = [[] for _ in self.seen]

    def finish(self) -> set[int] | bool:
        self.flags = [np.frombuffer(marks, np.bool_) for marks in self.seen]
        given = (np.fromiter(nodes, np.intp) for nodes in (*self.sets, self.targets or ()))
        *self.set_flags, self.is_target = map(self._flags, given)
        while self._wide() and self.thin():
            pass
        if self.targets is not None:
            return self.hit
        found = reduce(np.logical_or, (self.flags[state] for state in self.program.outputs))
        return set(found.nonzero()[0].data)

    def thin(self) -> bool:
        """Go on in Python. Return True at a wide frontier, and False at the end."""
        program, queues, targets = self.program, self.queues, self.targets
        chunk = CHUNK // self.degree + 1
        while any(queues):
            for state, queue in enumerate(queues):
                if not queue:
                    continue
                if len(queue) * self.degree >= WIDE:
                    return True
                program.step(state, islice(queue, chunk), self.edges, self.sets, self.seen, queues)
                if targets and program.is_output[state] and not targets.isdisjoint(queue):
                    self.hit = True
                    return False
                self.left[state] += queue[:chunk]
                del queue[:chunk]
        return False

    def _wide(self) -> bool:
        """Go on in numpy. Return True once the frontier is thin, and False at a target."""
        program = self.program
        self.waves = [[np.array(queue, np.intp)] for queue in self.queues]
        # Stay until half the width, so that the search does not keep changing back and forth.
        while 2 * self.degree * sum(map(len, chain(*self.waves))) > WIDE:
            for state, frontier in enumerate(map(self._drain, self.waves)):
                if self.targets and program.is_output[state] and self.is_target[frontier].any():
                    self.hit = True
                    return False
                if len(frontier):
                    program.step_wide(state, frontier, self.edges, self.set_flags, self._visit)
        self.queues = [self._drain(wave).tolist() for wave in self.waves]
        return True

    def _visit(self, state: int, nodes: Array) -> None:
        nodes = nodes.compress(~self.flags[state].take(nodes)).astype(np.intp, copy=False)
        self.flags[state][nodes] = True
        self.waves[state].append(nodes)

    def _drain(self, wave: list[Array]) -> Array:
        """Empty a wave into one array, without repeats and ascending, to avoid cache misses."""
        nodes = np.concatenate(wave)
        wave[:] = [nodes[:0]]
        is_sparse = 256 * len(nodes) < self.size
        return sorted_distinct(nodes) if is_sparse else self._flags(nodes).nonzero()[0]

    def _flags(self, nodes: Array) -> Array:
        flags = np.zeros(self.size, np.bool_)
        flags[nodes] = True
        return flags
