"""The kinds of node that machines can tell apart.

A node's label is the collection of sets that it is in. There are 2^k labels for k sets, but a
proof needs only one for each way of answering the questions that the machines ask of a node.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from ..budget import Budget
from ..guards import FALSE, TRUE, Guard, Junction, Test, any_of, tests_in
from ..ir import Machine

Label: TypeAlias = frozenset[str]
Rivals: TypeAlias = Mapping[str, frozenset[str]]  # for a set, those that share no node with it


def distinct_labels(
    machines: Iterable[Machine], rivals: Rivals, ignored: Iterable[str], budget: Budget
) -> list[Label]:
    """Return a smallest label for each kind of node, with the small ones first."""
    asked = {q for machine in machines for q in _questions(machine, budget)}
    # The proof itself asks whether a node counts in the answers.
    questions = tuple(asked | {any_of(Test("current", name) for name in ignored)})
    asked_by = defaultdict(set)
    for index, question in enumerate(questions):
        for test in tests_in(question):
            asked_by[test.set].add(index)

    # Decide one set at a time. Two partial labels are of one kind if they leave the same
    # questions open and exclude the same sets, so most of the 2^k are never built.
    kinds = {(questions, Label()): Label()}
    undecided = set(asked_by)
    for name in sorted(asked_by, key=lambda name: (len(name), name)):
        undecided.remove(name)
        later_rivals = rivals.get(name, Label()) & undecided
        refined: dict[tuple[tuple[Guard, ...], Label], Label] = {}
        for (open_questions, barred), label in kinds.items():
            for member in (False,) if name in barred else (False, True):
                budget.spend(10 + len(questions) + (len(barred) + len(label)) // 10)
                rest = list(open_questions)
                for index in asked_by[name]:
                    rest[index] = _given(rest[index], name, member, budget)
                key = tuple(rest), (barred | later_rivals if member else barred - {name})
                grown = label | {name} if member else label
                refined[key] = min(refined.get(key, grown), grown, key=len)
        kinds = refined
    return sorted(kinds.values(), key=len)


def _questions(machine: Machine, budget: Budget) -> Iterator[Guard]:
    for state in machine.states:
        budget.spend(3 * len(state.start))
        yield any_of(Test("current", name) for name in state.start)
    for guard in {transition.guard for transition in machine.transitions}:
        yield from _about_one_node(guard, budget)


def _about_one_node(guard: Guard, budget: Budget) -> Iterator[Guard]:
    """Yield the largest parts of the guard that test only `current` or only `next`."""
    if isinstance(guard, Test):
        yield guard
        return
    parts = defaultdict(set)
    for operand in guard.operands:
        subjects = [test.subject for test in tests_in(operand)]
        budget.spend(3 + len(subjects))
        if len(set(subjects)) == 1:
            parts[subjects[0]].add(operand)
        else:
            yield from _about_one_node(operand, budget)
    yield from (Junction(guard.operator, frozenset(part)) for part in parts.values())


def _given(question: Guard, name: str, member: bool, budget: Budget) -> Guard:
    """Return what is left to ask once it is known whether the node is in this set."""
    if isinstance(question, Test):
        return question if question.set != name else TRUE if question.member == member else FALSE
    budget.spend(10 + 2 * len(question.operands))
    operands = frozenset(_given(operand, name, member, budget) for operand in question.operands)
    neutral, decisive = (TRUE, FALSE) if question.operator == "and" else (FALSE, TRUE)
    return decisive if decisive in operands else Junction(question.operator, operands - {neutral})
