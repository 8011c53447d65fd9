"""Finds the rules and tests that a table can do without: removes each, and asks for a proof."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..budget import Budget, UndecidedError
from ..guards import TRUE, Guard, Junction, Test, tests_in
from ..ir import Machine, Table
from ..passes import OPTIMISATIONS, resolve_first_match
from .equivalence import Claim, shared_steps, shortest_difference


@dataclass(frozen=True)
class Redundancy:
    """What can be removed, singly or together. Rules are given by their position in the table."""

    rules: frozenset[int]
    tests: dict[int, tuple[list[Guard], Guard]]  # a rule's spare tests, and the guard without them
    undecided: list[int]  # the rules that were not finished when the budget ran out


class _Part(NamedTuple):
    """A whole rule, or one occurrence of a test in it."""

    rule: int
    place: tuple[Guard, ...] = ()  # the guards from the rule's own down to the test


def find_redundancy(table: Table) -> Redundancy:
    # Of two rules that do the same, the later one is the one to remove.
    parts = [_Part(index) for index in reversed(range(len(table.rules)))]
    parts += [_Part(i, place) for i, r in enumerate(table.rules) for place in _places(r.guard)]
    spare: dict[_Part, None] = {}
    decided = 0
    try:
        prover = _Prover(table)
        for part in parts:
            if _Part(part.rule) not in spare and prover.can_remove([part]):
                # Two parts may each make the other redundant, and then only one can be removed.
                if not spare or prover.can_remove({*spare, part}):
                    spare[part] = None
            decided += 1
    except UndecidedError:
        pass
    rules = frozenset(part.rule for part in spare if not part.place)
    tests = defaultdict(list)
    for part in spare:
        if part.place:
            tests[part.rule].append(part.place[-1])
    return Redundancy(
        rules,
        {index: (tests[index], _guard_without(table, index, spare)) for index in tests},
        sorted({part.rule for part in parts[decided:]} - rules),
    )


class _Prover:
    """Compares a table with shorter ones, all within one budget."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._budget = Budget()
        self._steps = shared_steps(table.edges, table.edges)
        # Making a machine is work too, and for a large table it is most of the work.
        self._size = len(table.states) * (4 * len(table.states) + len(table.sets)) + sum(
            20 + len(rule.current) + 15 * len(list(tests_in(rule.guard))) for rule in table.rules
        )
        self._whole = self._machine(())

    def can_remove(self, parts: Collection[_Part]) -> bool:
        shorter = self._machine(parts)
        return shortest_difference(self._whole, shorter, self._steps, Claim(), self._budget) is None

    def _machine(self, removed: Collection[_Part]) -> Machine:
        self._budget.spend(self._size)
        rules = tuple(
            replace(rule, guard=_guard_without(self._table, index, removed))
            for index, rule in enumerate(self._table.rules)
            if _Part(index) not in removed
        )
        machine = resolve_first_match(replace(self._table, rules=rules))
        self._budget.spend(40 * len(machine.transitions))
        for optimise in OPTIMISATIONS:
            machine = optimise(machine)
        return machine


def _places(guard: Guard) -> Iterator[tuple[Guard, ...]]:
    """Yield the place of each test, in an order that is the same on every run."""
    if isinstance(guard, Test):
        yield (guard,)
    else:
        for operand in sorted(guard.operands, key=_order):
            yield from ((guard, *place) for place in _places(operand))


def _order(guard: Guard) -> str:
    if isinstance(guard, Test):
        return f"{guard.subject} {guard.set} {guard.member}"
    return f"{guard.operator} {' '.join(sorted(map(_order, guard.operands)))} end"


def _guard_without(table: Table, index: int, removed: Collection[_Part]) -> Guard:
    """Remove tests from a rule, and any group that becomes empty. An empty rule is `true`."""

    def rest(place: tuple[Guard, ...]) -> Guard | None:
        guard = place[-1]
        if isinstance(guard, Test) or not guard.operands:
            return None if _Part(index, place) in removed else guard
        kept = frozenset(filter(None, (rest((*place, operand)) for operand in guard.operands)))
        return Junction(guard.operator, kept) if len(kept) > 1 else next(iter(kept), None)

    return rest((table.rules[index].guard,)) or TRUE
