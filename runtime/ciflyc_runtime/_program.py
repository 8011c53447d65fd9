"""What a generated module hands to the runtime."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from ._structure import EdgeTypes, Structure, View


class State(NamedTuple):
    """One state of the optimised table."""

    start: tuple[str, ...] = ()  # the sets whose nodes begin in this state
    output: bool = False
    # No transition leads to an earlier stage. None, which comes last, is for a state with no exit.
    stage: int | None = None
    loops: tuple[str, ...] = ()  # the neighbour types along which a walk stays in this state


class Program:
    """A table's transition functions and the few facts that the loops around them need."""

    def __init__(
        self,
        edges: EdgeTypes,
        sets: Sequence[str],
        neighbours: Sequence[Sequence[str]],
        states: Sequence[State],
        step: Callable[..., None],
        step_wide: Callable[..., None],
        sweep: Callable[..., None],
    ) -> None:
        self.edges, self.sets, self.neighbours, self.states = edges, sets, neighbours, states
        self.step, self.step_wide, self.sweep = step, step_wide, sweep
        numbers = range(len(states))
        self.starts = tuple((s, sets.index(name)) for s in numbers for name in states[s].start)
        self.is_output = tuple(state.output for state in states)
        self.outputs = tuple(s for s in numbers if states[s].output)
        staged = (s for s in numbers if states[s].stage is not None)
        self.stages = [list(group) for _, group in groupby(staged, lambda s: states[s].stage)]
        self.key = repr((edges, neighbours, len(states)))

    def view(self, structure: Structure) -> View:
        """Return the graph as this table reads it."""
        if self.key not in structure.views:
            structure.views.setdefault(self.key, View(structure, self.edges, self.neighbours))
        return structure.views[self.key]

    def layout(self) -> tuple[object, ...]:
        """Return what the jit engine compiles in, beside a transition function."""
        stages = tuple((stage[0], stage[-1] + 1) for stage in self.stages)
        return len(self.neighbours), len(self.sets), self.starts, self.is_output, stages
