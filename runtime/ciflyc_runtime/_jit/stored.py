"""A table's or a loop's own function as machine code, which the shared kernels call by address."""

from array import array
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from .._core.program import Program
from .lowering.kinds import Kind
from .lowering.unit import Unit
from .machine import MachineCode


class CompiledFunction:
    """A function that only kernels call. The `address` holds while this object lives."""

    def __init__(self, unit: Unit, function: Callable[..., Any], kinds: Sequence[Kind]) -> None:
        defined = unit.define(function, kinds)
        self._machine_code = MachineCode(unit)
        self.address = self._machine_code.address_of(defined)


class StoredFacts:
    """The `Facts` of a table in memory. The `address` holds while this object lives."""

    def __init__(self, program: Program, transitions: CompiledFunction) -> None:
        self._kept_alive: list[object] = [transitions]
        stages = [(stage[0], stage[-1] + 1) for stage in program.stages]
        fields = [
            transitions.address,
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
