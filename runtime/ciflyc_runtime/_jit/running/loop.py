"""The compiled form of `_loop.py`."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from ..._core.structure import Neighbours, Structure
from .blocks import CompiledWork, LoadedBlock, Recipe
from .graphs import GRAPHS, GraphKernels


class Compiled(CompiledWork):
    def __init__(self, owner: Any, graphs: LoadedBlock, loop: LoadedBlock) -> None:
        self._array_count = len(owner.arrays._fields)
        self._graphs = GraphKernels(graphs)
        self._run = loop.builtin("run_body")
        self._body = loop.address_of("body")

    @staticmethod
    def recipes(owner: Any) -> Iterator[Sequence[Recipe]]:
        yield [GRAPHS, Recipe("loop", owner.body, (owner.group_count, owner.arrays._fields))]

    def run(
        self, structure: Structure, wanted: Neighbours, length: int
    ) -> "tuple[int, array[int]]":
        rows = self._graphs.rows(wanted, structure)
        count = self._array_count
        room = bytes(4 * count * length)
        result = self._run(self._body, structure.size, rows, room, count, length)
        return result, array("i", room[: 4 * length])
