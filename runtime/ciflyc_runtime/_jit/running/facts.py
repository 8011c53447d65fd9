"""Lays out what the shared kernels must know of one table. See `building/kernels/containers.py`."""

from array import array
from collections.abc import Sequence
from itertools import chain

from ..._core.program import Program
from .blocks import LoadedBlock, Recipe


def table_recipe(unit: str, program: Program, width: int = 1) -> Recipe:
    """Return the recipe for a table's `step` or `sweep`."""
    shape = (len(program.neighbours.groups), len(program.sets), len(program.states))
    return Recipe(unit, getattr(program, unit), shape, width)


class StoredFacts:
    """The `Facts` of a table in memory. The `address` holds while this object lives."""

    def __init__(self, program: Program, transitions: LoadedBlock) -> None:
        self._kept_alive: list[object] = [transitions]
        stages = [(stage[0], stage[-1] + 1) for stage in program.stages]
        fields = [
            transitions.address_of("transitions"),
            len(program.states),
            len(program.sets),
            len(program.neighbours.groups),
            *self._span(program.starts),
            *self._span(stages),
            *self._span([(state,) for state in program.outputs]),
            *self._span([(is_output,) for is_output in program.is_output]),
        ]
        self.address, _ = self._span([fields])

    def _span(self, records: Sequence[Sequence[int]]) -> tuple[int, int]:
        """Store some records of integers, and return their address and their number."""
        words = array("q", chain.from_iterable(records))
        self._kept_alive.append(words)
        address, _ = words.buffer_info()
        return address, len(records)
