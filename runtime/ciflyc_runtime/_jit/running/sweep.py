"""The compiled form of `_arrays/sweep.py`: many queries at once."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..._arrays.adjacency import Array
from ..._core.structure import Structure
from . import host
from .blocks import CompiledWork, LoadedBlock, Recipe
from .facts import StoredFacts, table_recipe
from .graphs import GRAPHS, GraphKernels
from .protocol import CACHE_LINE, QUERY_COST

_STINT = 1 << 16  # A sweep pauses after about this many nodes and edges.
_VISIT_COST = 2  # the work of a pass for each node and edge, in the units of `_batch.py`


def recipes_for(program: Any, width: int) -> Sequence[Recipe]:
    return [GRAPHS, Recipe("sweeps", width=width), table_recipe("sweep", program, width)]


class Compiled(CompiledWork):
    """A `Sweeper` for one table, with vectors of `width` words."""

    few_nodes = 128  # Compiled passes are so cheap that twice as many nodes are few as in Python.
    query_cost = QUERY_COST

    def __init__(
        self, owner: Any, graphs: LoadedBlock, sweeps: LoadedBlock, transitions: LoadedBlock
    ) -> None:
        program = owner.program
        self._owner = owner
        self._facts = StoredFacts(program, transitions)
        self._wanted = program.neighbours
        self._state_count = len(program.states)
        self._column_count = len(program.sets) + 2 * len(program.states)
        self._graphs = GraphKernels(graphs)
        self._load = sweeps.builtin("load")
        self._advance = sweeps.builtin("advance")
        self._unload = sweeps.builtin("unload")
        self.width: int = sweeps.builtin("vector_width")()

    @staticmethod
    def recipes(owner: Any) -> Iterator[Sequence[Recipe]]:
        for width in host.vector_widths() if owner.is_wide else [1]:
            yield recipes_for(owner.program, width)

    def answer(self, structure: Structure, batch: Any) -> Any:
        return self._owner.race(batch, self)

    def least_cost(self, structure: Structure, height: int) -> int:
        blocks = (height + self.width - 1) // self.width
        return blocks * (self._state_count + 1) * self._pass_cost(structure)

    def sweep(
        self, structure: Structure, orders: Sequence[Any], sets: Sequence[Array], found: Array
    ) -> Iterator[int]:
        table = self._facts.address
        size = structure.size
        width = self.width
        rows = self._graphs.rows(self._wanted, structure)
        stint = 1 + _STINT // (size + structure.edge_count)
        pass_cost = self._pass_cost(structure)
        passes = 0
        for word in range(0, len(found), width):
            if word:
                yield (passes + 1) * pass_cost  # Copying a block in and out is like one more pass.
            workspace = bytes(8 * width * size * self._column_count + CACHE_LINE)
            self._load(table, size, workspace, sets, word, width)
            while (passes := self._advance(table, size, workspace, rows, orders, stint)) >= stint:
                yield passes * pass_cost
            self._unload(table, size, workspace, found, word, width)

    def _pass_cost(self, structure: Structure) -> int:
        return _VISIT_COST * (structure.size + structure.edge_count)
