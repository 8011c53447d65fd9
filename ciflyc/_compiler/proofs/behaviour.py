"""What a machine does between two nodes with given labels, computed when a proof needs it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, reduce
from operator import and_, or_
from typing import TypeAlias

from ..budget import Budget
from ..guards import Guard, Test
from ..ir import Machine
from .labels import Label

Relation: TypeAlias = frozenset[tuple[int, int]]  # pairs of states

_ALL = -1  # the mask with every bit set


class Behaviour:
    """A machine's starts, outputs and moves. Labels are given by their position in the list."""

    def __init__(self, machine: Machine, labels: Sequence[Label], budget: Budget) -> None:
        budget.spend(len(labels) * len(machine.states) + len(machine.transitions))
        self.outputs = frozenset(n for n, state in enumerate(machine.states) if state.output)
        starts = [frozenset(state.start) for state in machine.states]
        self.starts = [
            frozenset(n for n, sets in enumerate(starts) if not label.isdisjoint(sets))
            for label in labels
        ]
        self._labels = labels
        self._budget = budget
        self._along = defaultdict(list)
        for transition in machine.transitions:
            self._along[transition.neighbour].append(transition)
        self.exits = cache(self._exits)
        self.moves = cache(self._moves)
        self._open = cache(self._open_moves)
        self._members = cache(self._labels_in)

    def _exits(self, state: int, neighbour: str, current: int) -> list[tuple[int, list[int]]]:
        """Return each label that can follow this state, with the states that it is entered in."""
        moves = self._open(neighbour, current)
        ways = [(target, nexts) for (source, target), nexts in moves if source == state]
        self._budget.spend(len(moves) + len(self._labels) * (1 + len(ways)))
        return [
            (label, targets)
            for label in range(len(self._labels))
            if (targets := [target for target, nexts in ways if nexts >> label & 1])
        ]

    def _moves(self, neighbour: str, current: int, next: int) -> Relation:
        moves = self._open(neighbour, current)
        self._budget.spend(4 + len(moves))
        return frozenset(pair for pair, nexts in moves if nexts >> next & 1)

    def _open_moves(self, neighbour: str, current: int) -> list[tuple[tuple[int, int], int]]:
        """Return the pairs of states with a transition, each with the labels that it can enter."""
        transitions = self._along[neighbour]
        self._budget.spend(4 + 3 * len(transitions))
        nexts = {g: self._nexts(g, self._labels[current]) for g in {t.guard for t in transitions}}
        return [((t.source, t.target), nexts[t.guard]) for t in transitions if nexts[t.guard]]

    def _nexts(self, guard: Guard, current: Label) -> int:
        """Return a mask with a bit for each label of `next` that passes the guard."""
        if isinstance(guard, Test):
            if guard.subject == "current":
                return _ALL if (guard.set in current) == guard.member else 0
            inside = self._members(guard.set)
            return inside if guard.member else ~inside
        self._budget.spend(2 + len(guard.operands))
        masks = (self._nexts(operand, current) for operand in guard.operands)
        return reduce(and_, masks, _ALL) if guard.operator == "and" else reduce(or_, masks, 0)

    def _labels_in(self, name: str) -> int:
        self._budget.spend(len(self._labels))
        return sum(1 << number for number, label in enumerate(self._labels) if name in label)
