"""The compiled form of `_search.py`. Its methods become builtins, with no Python in between."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import MethodType
from typing import Any

from ..._core.structure import Structure
from .blocks import CompiledWork, LoadedBlock, Recipe
from .facts import StoredFacts, table_recipe
from .graphs import GRAPHS, GraphKernels
from .links import offset_of
from .protocol import workspace_size

METHODS = ("reach", "reaches", "reach_list", "reach_indices", "reaches_indices", "reach_packed")


class Compiled(CompiledWork):
    """Has each of the `METHODS`. A builtin that refuses a call hands it to Python."""

    def __init__(
        self, owner: Any, graphs: LoadedBlock, queries: LoadedBlock, step: LoadedBlock
    ) -> None:
        self._owner = owner
        self._graphs = GraphKernels(graphs)
        self._queries = queries
        self._facts = StoredFacts(owner.program, step)
        for name in METHODS:
            setattr(self, name, self.builtin(name, MethodType(getattr(type(owner), name), owner)))

    @staticmethod
    def recipes(owner: Any) -> Iterator[Sequence[Recipe]]:
        yield [GRAPHS, Recipe("queries"), table_recipe("step", owner.program)]

    def install(self) -> None:
        for name in METHODS:
            setattr(self._owner, name, getattr(self, name))

    def builtin(self, name: str, in_python: Callable[..., Any]) -> Callable[..., Any]:
        """Bind a kernel to a `Method`, as `building/kernels/queries.py` declares that record."""
        program = self._owner.program
        graph_class = self._owner.graph_class
        wanted = program.neighbours
        queue_count = len(program.states) + len(program.sets) + 2
        objects = (
            in_python,
            wanted,
            wanted.known_directions,
            partial(self._graphs.rows, wanted),
            partial(_lend_workspace, queue_count),
            graph_class,
        )
        slots = (offset_of(graph_class, "_labels"), offset_of(graph_class, "_structure"))
        method = array("q", [self._facts.address, *map(id, objects), *slots]).tobytes()
        return MethodType(self._queries.builtin(name), (method, objects, self._facts))


def _lend_workspace(queue_count: int, structure: Structure) -> tuple[bytes, list[bytes]] | None:
    """Return zeros that no other thread is using, and the list to which they go back.

    Return None if there is no room for them. Python can still answer, as it needs much less.
    """
    needed = workspace_size(queue_count, structure.size)
    idle: list[bytes] = structure.for_jit.setdefault("idle workspaces", [])
    try:
        workspace = idle.pop()
    except IndexError:
        workspace = b""
    try:
        return workspace if len(workspace) >= needed else bytes(needed), idle
    except MemoryError:
        return None
