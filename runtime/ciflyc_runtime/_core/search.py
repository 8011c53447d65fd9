"""One query: Algorithm 1 of the CIfly paper, breadth first.

A search visits each node at most once in each state of the table. For each state, `seen` marks
the nodes reached, and a queue holds those whose neighbours are still to be tried. The table's own
`step` function tries them: it has the transitions hard-coded, and marks and queues what they reach.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from typing import Any

from .program import Program
from .structure import Structure

# The work of a query in a batch, in the units of `_batch.py`: for the call, and for each mark.
QUERY_COST = 12_000
_MARK_COST = 8


def reach(program: Program, structure: Structure, sets: Sequence[Set[int]]) -> set[int]:
    """Return the nodes that are reached in an output state."""
    found: set[int] = set()
    for nodes in _outputs(program, structure, sets, _unmarked(program, structure)):
        found.update(nodes)
    return found


def reaches(
    program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int]
) -> bool:
    """Return whether a target is reached in an output state, and stop at the first."""
    outputs = _outputs(program, structure, sets, _unmarked(program, structure))
    return not all(map(targets.isdisjoint, outputs))


def reach_with_cost(
    program: Program, structure: Structure, sets: Sequence[Set[int]]
) -> tuple[set[int], int]:
    """Return the answer of `reach`, and the work that it took."""
    seen = _unmarked(program, structure)
    found = set[int]().union(*_outputs(program, structure, sets, seen))
    mark_count = len(seen) * structure.size
    visits = mark_count - sum(marks.count(False) for marks in seen)
    return found, QUERY_COST + _MARK_COST * mark_count + visit_cost(structure) * visits


def visit_cost(structure: Structure) -> int:
    """Return the work of leaving one node, which grows with the mean number of its edges."""
    return 250 + 40 * structure.edge_count // max(structure.size, 1)


def _unmarked(program: Program, structure: Structure) -> list[list[bool]]:
    return [[False] * structure.size for _ in program.states]


def _outputs(
    program: Program, structure: Structure, sets: Sequence[Set[int]], seen: list[list[bool]]
) -> Iterator[list[int]]:
    """Search, and yield the nodes that are reached in an output state, some at a time."""
    edges = structure.rows_of(program.neighbours)
    queues = start(program, sets, seen)
    while any(queues):
        for state, queue in enumerate(queues):
            if not queue:
                continue
            # The queue may grow during the step, which goes on until it has reached the end.
            program.step(state, queue, edges, sets, seen, queues)
            queues[state] = []
            if program.is_output[state]:
                yield queue


def start(program: Program, sets: Sequence[Iterable[int]], seen: Sequence[Any]) -> list[list[int]]:
    """Mark the nodes at which the search begins, and return them as a queue for each state."""
    queues: list[list[int]] = [[] for _ in seen]
    for state, position in program.starts:
        marks = seen[state]
        queue = queues[state]
        for v in sets[position]:
            if not marks[v]:
                marks[v] = True
                queue.append(v)
    return queues
