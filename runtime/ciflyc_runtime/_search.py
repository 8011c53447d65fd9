"""Single searches of one table on the parts of a graph, on whichever engine is chosen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

from ._core import search as small_search
from ._core.functions import FunctionSearch, has_functions
from ._core.labels import Labels, Nodes, Packed
from ._core.program import Program
from ._core.structure import Structure
from ._engine import accelerate
from ._graph import Graph, Searchable, as_graph
from ._loop import rows_for_python

if TYPE_CHECKING:
    from ._core.witness import Arrival


class Search:
    """Each method takes the table's sets in their declared order.

    The jit engine replaces the methods whose names begin with `reach`. It takes only plain labels
    in plain containers. For any others, the methods here find the indices or word the error.
    Neighbour functions end here too, and never count as work for the engine.
    """

    graph_class = Graph  # The engine reads graphs itself, and cannot import their class.

    def __init__(self, program: Program) -> None:
        self.program = program
        self.jit = accelerate(self, "search")

    def __getstate__(self) -> Program:
        """Leave the machine code behind, as when cloudpickle sends a loaded table to a worker."""
        return self.program

    def __setstate__(self, program: Program) -> None:
        Search.__init__(self, program)

    def reach(self, graph: Searchable, *sets: Nodes) -> set[Any]:
        if not isinstance(graph, Graph):
            if has_functions(graph):
                return FunctionSearch(self.program, graph, sets).reach()
            # The engine may take the graph, although it refused this form of it.
            return self.reach(as_graph(graph), *sets)
        labels = graph._labels
        return labels.decode(self.reach_indices(graph._structure, self.encode(labels, sets)))

    def reaches(self, graph: Searchable, targets: Nodes, *sets: Nodes) -> bool:
        if not isinstance(graph, Graph):
            if has_functions(graph):
                return FunctionSearch(self.program, graph, sets).reaches(targets)
            return self.reaches(as_graph(graph), targets, *sets)
        labels = graph._labels
        indices = self.encode(labels, sets)
        return self.reaches_indices(graph._structure, indices, labels.encode(targets, "targets"))

    def reach_list(self, labels: Labels, structure: Structure, sets: Sequence[Any]) -> list[Any]:
        """Return the labels reached from node-set arguments, as a list, which fills quickly."""
        return list(labels.decode(self.reach_indices(structure, self.encode(labels, sets))))

    def reach_indices(self, structure: Structure, sets: Sequence[Set[int]]) -> set[int]:
        """Return the indices reached from sets of indices that are known to lie in the graph."""
        return _suited_to(structure).reach(self.program, structure, sets)

    def reaches_indices(
        self, structure: Structure, sets: Sequence[Set[int]], targets: Set[int]
    ) -> bool:
        """Return whether `reach_indices` would return one of the targets."""
        return _suited_to(structure).reaches(self.program, structure, sets, targets)

    def reach_packed(self, structure: Structure, sets: Sequence[Packed], found: Packed) -> int:
        """Fill `found` for one query of a batch. Return the work, in the units of `_batch.py`."""
        indices = [set(nodes.indices()) for nodes in sets]
        nodes, cost = _suited_to(structure).reach_with_cost(self.program, structure, indices)
        found += Packed.of(nodes)
        return cost

    def arrivals(self, structure: Structure, sets: Sequence[Set[int]]) -> Iterator[Arrival]:
        """Yield every state of every node that the search reaches, nearest first."""
        from ._core.witness import arrivals

        # Engines order a row differently, and must agree on the walks.
        return arrivals(self.program, partial(rows_for_python, structure), sets, order=sorted)

    def encode(self, labels: Labels, sets: Sequence[Any]) -> list[set[int]]:
        """Return the indices of node-set arguments."""
        return list(map(labels.encode, sets, self.program.sets))


class _InPython(Protocol):
    """A module that searches without the jit engine."""

    def reach(
        self, program: Program, structure: Structure, sets: Sequence[Set[int]]
    ) -> set[int]: ...

    def reaches(
        self, program: Program, structure: Structure, sets: Sequence[Set[int]], targets: Set[int]
    ) -> bool: ...

    def reach_with_cost(
        self, program: Program, structure: Structure, sets: Sequence[Set[int]]
    ) -> tuple[set[int], int]: ...


def _suited_to(structure: Structure) -> _InPython:
    """Return the quicker of the two such modules for this graph."""
    if structure.is_small:
        return small_search
    from ._arrays import search as large_search

    return large_search
