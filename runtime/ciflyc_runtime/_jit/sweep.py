"""Many queries at once on the jit engine: the twin of `_arrays/sweep.py`."""

from array import array
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from .._arrays import sweep as in_python
from .._arrays.adjacency import Array
from .._core.program import Program
from .._core.structure import Structure
from .entry import Kernel, compile_kernels, trust
from .kernels.containers import Rows
from .kernels.sweep import CACHE_LINE, advance, load, unload
from .language import Lanes, Node, Pointer, Span
from .lowering.kinds import INTEGER, ArrayKind, Kind
from .lowering.unit import Unit
from .shared import shared, tiny_graph
from .stored import CompiledFunction, StoredFacts

KERNELS = (load, advance, unload)

_STINT = 1 << 16  # A sweep pauses after about this many nodes and edges.


class CompiledSweep:
    """The sweeps of one table, with vectors of `width` words."""

    def __init__(self, program: Program, width: int) -> None:
        unit = Unit(width)
        sweep = CompiledFunction(unit, program.sweep, sweep_parameters(unit, program))
        self._facts = StoredFacts(program, sweep)
        self._wanted = program.neighbours
        self._width = width
        self._column_count = len(program.sets) + 2 * len(program.states)
        self._shared = shared()
        self._load, self._advance, self._unload = _block_kernels(width)
        self._try_out(program)

    def blocks_in(self, words: Array) -> int:
        return (len(words) + self._width - 1) // self._width

    def sweep(
        self, structure: Structure, orders: list[Any], sets: list[Array], found: Array
    ) -> Iterator[None]:
        """Write the answers into `found`, and pause now and then."""
        table = self._facts.address
        size = structure.size
        width = self._width
        rows = self._shared.rows(structure, self._wanted)
        passes = 1 + _STINT // (size + structure.edge_count)
        for word in range(0, len(found), width):
            if word:
                yield
            workspace = bytes(8 * width * size * self._column_count + CACHE_LINE)
            self._load(table, size, workspace, sets, word, width)
            while not self._advance(table, size, workspace, rows, orders, passes):
                yield
            self._unload(table, size, workspace, found, word, width)

    def _try_out(self, program: Program) -> None:
        tiny = tiny_graph(program.neighbours)
        orders = [array("i", range(5))] * len(program.states)
        words = np.arange(5 * (self._width + 1), dtype=np.uint64).reshape(-1, 5) ** 3
        sets = [words + np.uint64(7 * i) for i in range(len(program.sets))]
        found, expected = np.zeros((2, *words.shape), np.uint64)
        list(self.sweep(tiny, orders, sets, found))
        list(in_python.sweep(program, tiny, orders, sets, expected))
        trust(found.tolist(), expected.tolist())


def sweep_parameters(unit: Unit, program: Program) -> list[Kind]:
    """Return the kinds of the arguments of `_sweep`, with their lengths in this table."""
    column = unit.kind_of(Pointer[Lanes])
    return [
        INTEGER,
        unit.kind_of(Span[Node]),
        ArrayKind(unit.kind_of(Rows), len(program.neighbours.groups)),
        ArrayKind(column, len(program.sets)),
        ArrayKind(column, len(program.states)),
        column,
    ]


@cache
def _block_kernels(width: int) -> Sequence[Kernel]:
    return compile_kernels(KERNELS, width)
