"""Gives a machine's sets the names that another table has for them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from ..guards import Guard, Junction, Test
from ..ir import Machine


def renamed(machine: Machine, names: Mapping[str, str]) -> Machine:
    """Return the machine with `names[s]` in place of each set s. Two sets may become one."""

    @cache
    def in_guard(guard: Guard) -> Guard:
        if isinstance(guard, Test):
            return replace(guard, set=names[guard.set])
        return Junction(guard.operator, frozenset(map(in_guard, guard.operands)))

    states = (replace(s, start=tuple(names[name] for name in s.start)) for s in machine.states)
    transitions = (replace(t, guard=in_guard(t.guard)) for t in machine.transitions)
    return Machine(tuple(states), tuple(transitions))
