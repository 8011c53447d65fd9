"""One query on a large graph: the search of `_core/search.py`, with numpy for wide frontiers.

The table's `step` leaves nodes one at a time, and `step_wide` leaves a whole array of them. A
search begins with the former, and changes between the two as the width of its frontier does.
"""

from collections.abc import Iterable, Sequence, Set
from functools import reduce
from itertools import chain, islice

import numpy as np

from .._core.program import Program
from .._core.search import QUERY_COST, start, visit_cost
from .._core.structure import Structure
from .adjacency import Array, adjacencies, sorted_distinct

# On a frontier with about this many edges, numpy becomes quicker than Python.
WIDE = 768
# Python follows about this many edges before it checks the width of the frontier again.
CHUNK = 512
# The work for each node that numpy visits, in the units of `_batch.py`.
_WIDE_VISIT_COST = 60


def reach(program: Program, structure: Structure, sets: Sequence[Set[int]]) -> set[int]:
    """Return the nodes that are reached in an output state."""
    search = _Search(program, structure, sets, frozenset())
    search.run()
    found = search.found()
    search.give_marks_back()
    return found


def reach_with_cost(
    program: Program, structure: Structure, sets: Sequence[Set[int]]
) -> tuple[set[int], int]:
    """Return the answer of `reach`, and the work that it took."""
    search = _Search(program, structure, sets, frozenset())
    search.run()
    result = search.found(), search.cost()
    search.give_marks_back()
    return result


def reaches(
    program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int]
) -> bool:
    """Return whether a target is reached in an output state, and stop at the first."""
    search = _Search(program, structure, sets, targets)
    search.run()
    search.give_marks_back()
    return search.has_met_target


class _Search:
    """The frontier is in `_queues` while it is thin, and in `_waves` while it is wide."""

    def __init__(
        self, program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int]
    ) -> None:
        self.has_met_target = False
        self._program = program
        self._structure = structure
        self._sets = sets
        self._targets = targets
        self._degree = 2 * structure.edge_count // max(structure.size, 1) + 1
        self._edges = adjacencies(structure, program.neighbours)
        self._seen = [self._take_marks() for _ in program.states]
        self._queues = start(program, sets, self._seen)
        self._left: list[list[int]] = [[] for _ in program.states]
        self._was_wide = False

    def run(self) -> None:
        self._go_on_thin()
        while self._has_work():
            if not self._was_wide:
                self._prepare_flags()
            self._go_on_wide()
            self._go_on_thin()

    def found(self) -> set[int]:
        outputs = self._program.outputs
        if not self._was_wide:
            return set().union(*(self._left[state] for state in outputs))
        flags = reduce(np.logical_or, (self._seen_flags[state] for state in outputs))
        return set(flags.nonzero()[0].data)

    def cost(self) -> int:
        cost = 2 * QUERY_COST + visit_cost(self._structure) * sum(map(len, self._left))
        if self._was_wide:
            cost += _WIDE_VISIT_COST * sum(map(np.count_nonzero, self._seen_flags))
        return cost

    def give_marks_back(self) -> None:
        """Wipe the marks for the next search, so that a small answer does not cost O(p)."""
        if self._was_wide:
            return
        for marks, left, queue in zip(self._seen, self._left, self._queues, strict=True):
            for v in left + queue:
                marks[v] = False
        self._structure.extras.idle_marks += self._seen

    def _take_marks(self) -> bytearray:
        try:
            return self._structure.extras.idle_marks.pop()
        except IndexError:  # Python and numpy can share a byte for each mark.
            return bytearray(self._structure.size)

    def _has_work(self) -> bool:
        return any(self._queues) and not self.has_met_target

    def _go_on_thin(self) -> None:
        """Search in Python, until the end or a wide frontier."""
        program = self._program
        queues = self._queues
        targets = self._targets
        chunk = CHUNK // self._degree + 1
        while self._has_work():
            for state, queue in enumerate(queues):
                if not queue:
                    continue
                if len(queue) * self._degree >= WIDE:
                    return
                frontier = islice(queue, chunk)
                program.step(state, frontier, self._edges, self._sets, self._seen, queues)
                if targets and program.is_output[state] and not targets.isdisjoint(queue):
                    self.has_met_target = True
                    return
                self._left[state] += queue[:chunk]
                del queue[:chunk]

    def _prepare_flags(self) -> None:
        self._was_wide = True
        self._seen_flags = [np.frombuffer(marks, np.bool_) for marks in self._seen]
        self._set_flags = [self._flags(_as_array(nodes)) for nodes in self._sets]
        self._is_target = self._flags(_as_array(self._targets))

    def _go_on_wide(self) -> None:
        """Search in numpy, until a target or a thin frontier."""
        program = self._program
        self._waves = [[_as_array(queue)] for queue in self._queues]
        # Stay until half the width, so that the search does not keep changing back and forth.
        while 2 * self._degree * sum(map(len, chain(*self._waves))) > WIDE:
            for state, frontier in enumerate(map(self._drain, self._waves)):
                if self._targets and program.is_output[state] and self._is_target[frontier].any():
                    self.has_met_target = True
                    return
                if len(frontier):
                    program.step_wide(state, frontier, self._edges, self._set_flags, self._visit)
        self._queues = [self._drain(wave).tolist() for wave in self._waves]

    def _visit(self, state: int, nodes: Array) -> None:
        is_seen = self._seen_flags[state]
        nodes = nodes.compress(~is_seen.take(nodes)).astype(np.intp, copy=False)
        is_seen[nodes] = True
        self._waves[state].append(nodes)

    def _drain(self, wave: list[Array]) -> Array:
        """Empty a wave into one array, without repeats and ascending, to avoid cache misses."""
        nodes = np.concatenate(wave)
        wave[:] = [nodes[:0]]
        is_sparse = 256 * len(nodes) < self._structure.size
        return sorted_distinct(nodes) if is_sparse else self._flags(nodes).nonzero()[0]

    def _flags(self, nodes: Array) -> Array:
        flags = np.zeros(self._structure.size, np.bool_)
        flags[nodes] = True
        return flags


def _as_array(nodes: Iterable[int]) -> Array:
    return np.fromiter(nodes, np.intp)
