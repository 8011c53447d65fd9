"""One query: Algorithm 1 of the CIfly paper, breadth first.

A search visits each node at most once in each state of the table. For each state, `seen` marks
the nodes reached, and a queue holds those whose neighbours are still to be tried. The table's own
`step` function tries them: it has the transitions hard-coded, and marks and queues what they reach.
"""

from collections.abc import Iterable, Sequence, Set
from typing import Any

from .program import Program
from .structure import Structure


def search(
    program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int] | None
) -> set[int] | bool:
    """Return the nodes reached in an output state or, given targets, whether one is among them."""
    edges = structure.rows_of(program.neighbours)
    seen = [[False] * structure.size for _ in program.states]
    queues = start(program, sets, seen)
    found: set[int] = set()
    while any(queues):
        for state, queue in enumerate(queues):
            if not queue:
                continue
            # The queue may grow during the step, which goes on until it has reached the end.
            program.step(state, queue, edges, sets, seen, queues)
            queues[state] = []
            if program.is_output[state]:
                if targets is None:
                    found.update(queue)
                elif not targets.isdisjoint(queue):
                    return True
    return found if targets is None else False


def start(program: Program, sets: Sequence[Iterable[int]], seen: Sequence[Any]) -> list[list[int]]:
    """Mark the nodes at which the search begins, and return them as a queue for each state."""
    queues: list[list[int]] = [[] for _ in seen]
    for state, position in program.starts:
        marks, queue = seen[state], queues[state]
        for v in sets[position]:
            if not marks[v]:
                marks[v] = True
                queue.append(v)
    return queues
