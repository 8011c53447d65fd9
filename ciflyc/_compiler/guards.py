"""A rule's expression as the passes see it: tests under `and` and `or`, with `not` pushed in.

Operands form a set, so guards that differ only in order or repetition are equal.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

Subject: TypeAlias = Literal["current", "next"]


@dataclass(frozen=True)
class Test:
    subject: Subject
    set: str
    member: bool = True


@dataclass(frozen=True)
class Junction:
    operator: Literal["and", "or"]
    operands: frozenset[Guard]


Guard: TypeAlias = Test | Junction


def all_of(operands: Iterable[Guard]) -> Junction:
    return Junction("and", frozenset(operands))


def any_of(operands: Iterable[Guard]) -> Junction:
    return Junction("or", frozenset(operands))


TRUE = all_of(())
FALSE = any_of(())


def negate(guard: Guard) -> Guard:
    if isinstance(guard, Test):
        return Test(guard.subject, guard.set, not guard.member)
    return (any_of if guard.operator == "and" else all_of)(map(negate, guard.operands))


def tests_in(guard: Guard) -> Iterator[Test]:
    pending = [guard]
    while pending:
        guard = pending.pop()
        if isinstance(guard, Test):
            yield guard
        else:
            pending += guard.operands


def simplify(guard: Guard) -> Guard:
    """Fold constants, flatten, and use each test to decide its copies in nested guards.

    This never tries assignments of the sets, so it may miss that a guard is constant.
    """
    while (simpler := _simplify(guard, frozenset())) != guard:
        guard = simpler
    return guard


def conjuncts(guard: Guard, only: Subject | None = None) -> frozenset[Guard]:
    """Return the parts that must all hold, or just those that test `only` that subject."""
    is_and = isinstance(guard, Junction) and guard.operator == "and"
    parts = guard.operands if isinstance(guard, Junction) and is_and else frozenset([guard])
    return frozenset(p for p in parts if not only or all(t.subject == only for t in tests_in(p)))


def conjoin(parts: Iterable[Guard]) -> Guard:
    return _unwrap(all_of(parts))


def without(guard: Guard, parts: frozenset[Guard]) -> Guard:
    """Return what is left to test once these conjuncts are known to hold."""
    return conjoin(conjuncts(guard) - parts)


def _simplify(guard: Guard, known: frozenset[Guard]) -> Guard:
    if isinstance(guard, Test):
        return TRUE if guard in known else FALSE if negate(guard) in known else guard
    conjunction = guard.operator == "and"
    decisive = FALSE if conjunction else TRUE
    tests = {operand for operand in guard.operands if isinstance(operand, Test)}
    opposites = set(map(negate, tests))
    if tests & opposites:
        return decisive
    # An operand of `and` matters only if the others are true, and one of `or` if they are false.
    assumed = known | (tests if conjunction else opposites)
    operands: set[Guard] = set()
    for operand in guard.operands:
        simpler = _simplify(operand, known if operand in tests else assumed)
        if simpler == decisive:
            return decisive
        if isinstance(simpler, Junction) and simpler.operator == guard.operator:
            operands |= simpler.operands
        else:
            operands.add(simpler)
    return _unwrap(Junction(guard.operator, frozenset(operands)))


def _unwrap(junction: Junction) -> Guard:
    return next(iter(junction.operands)) if len(junction.operands) == 1 else junction
