"""A search in the table's own words, for an author who wonders about an answer.

Generated code has lost the states that the optimiser merged or dropped. So this reads the rules as
they are written, one transition at a time. Queries never run here.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from .guards import Guard, Test
from .ir import Table, TableState
from .passes import by_source, resolve_first_match

Edges: TypeAlias = Mapping[str, Iterable[tuple[Hashable, Hashable]]]


@dataclass(frozen=True, eq=False)
class Visit:
    """The first arrival at a node in one state."""

    node: Hashable
    case: TableState
    is_output: bool
    line: int  # of the START line or the rule that led here
    start_set: str | None = None  # the set in which the node is, if the search starts here
    previous: Visit | None = None  # where the search came from otherwise

    def history(self) -> list[Visit]:
        """Return the visits from a start to this one."""
        visits = [self]
        while previous := visits[-1].previous:
            visits.append(previous)
        return visits[::-1]


def trace(table: Table, edges: Edges, sets: Mapping[str, Sequence[Hashable]]) -> Iterator[Visit]:
    """Yield each visit, nearest first. The table must declare every type in `edges`."""
    neighbours = _neighbours(table, edges)
    members = {name: set(nodes) for name, nodes in sets.items()}
    leaving = dict(zip(table.states, by_source(resolve_first_match(table)), strict=True))
    seen: set[tuple[Hashable, TableState]] = set()
    queue: deque[Visit] = deque()

    def arrive(visit: Visit) -> None:
        if (visit.node, visit.case) not in seen:
            seen.add((visit.node, visit.case))
            queue.append(visit)

    for state in table.states:
        for name in table.sets:
            if start := table.starts.get((state, name)):
                for v in sets[name]:
                    arrive(Visit(v, state, state in table.outputs, start.line, start_set=name))
    while queue:
        visit = queue.popleft()
        yield visit
        for transition in leaving[visit.case]:
            state = table.states[transition.target]
            line = table.rules[min(transition.rules)].span.line
            for w in neighbours.get((visit.node, state.neighbour), ()):
                if _holds(transition.guard, members, visit.node, w):
                    arrive(Visit(w, state, state in table.outputs, line, previous=visit))


def _neighbours(table: Table, edges: Edges) -> Mapping[tuple[Hashable, str], list[Hashable]]:
    neighbours = defaultdict(list)
    for name, pairs in edges.items():
        opposite = table.opposites[name]
        for v, w in pairs:
            neighbours[v, name].append(w)
            neighbours[w, opposite].append(v)
    return neighbours


def _holds(guard: Guard, sets: Mapping[str, set[Hashable]], v: Hashable, w: Hashable) -> bool:
    if isinstance(guard, Test):
        node = v if guard.subject == "current" else w
        return (node in sets[guard.set]) == guard.member
    values = (_holds(operand, sets, v, w) for operand in guard.operands)
    return all(values) if guard.operator == "and" else any(values)
