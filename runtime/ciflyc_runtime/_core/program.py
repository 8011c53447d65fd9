"""What a generated module hands to the runtime."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from .structure import Neighbours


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
        neighbours: Neighbours,
        sets: Sequence[str],
        states: Sequence[State],
        step: Callable[..., None],
        step_wide: Callable[..., None],
        sweep: Callable[..., None],
    ) -> None:
        self.neighbours = neighbours
        self.sets = sets
        self.states = states
        self.step = step
        self.step_wide = step_wide
        self.sweep = sweep
        numbers = range(len(states))
        # Pairs of a state and the position of a set whose nodes begin in it.
        self.starts = tuple((s, sets.index(name)) for s in numbers for name in states[s].start)
        self.is_output = tuple(state.output for state in states)
        self.outputs = tuple(s for s in numbers if states[s].output)
        staged = (s for s in numbers if states[s].stage is not None)
        self.stages = [list(group) for _, group in groupby(staged, lambda s: states[s].stage)]
