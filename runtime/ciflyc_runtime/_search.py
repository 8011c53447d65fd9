"""Single searches of one table on the parts of a graph, on whichever engine is chosen."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

from ._core import search as small_search
from ._core.labels import EMPTY, Labels, Packed, counted
from ._core.program import Program
from ._core.search import Outcome
from ._core.structure import Structure
from ._core.witness import Arrival, arrivals
from ._engine import Twin
from ._loop import rows_for_python

if TYPE_CHECKING:
    from ._jit.search import CompiledSearch


class Search:
    """Each method takes the table's sets in their declared order."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.twin = Twin(partial(_load, program), program.step)

    def reach_list(self, labels: Labels, structure: Structure, sets: Sequence[Any]) -> list[Any]:
        """Return the labels reached from node-set arguments, as a list, which fills quickly."""
        compiled = self.twin.choose()
        found: list[Any] = []
        if compiled and compiled.run(labels, structure, sets, EMPTY, found) != Outcome.REFUSED:
            return found
        return list(labels.decode(self.reach_indices(structure, self.encode(labels, sets))))

    def reach_indices(self, structure: Structure, sets: Sequence[Set[int]]) -> set[int]:
        """Return the indices reached from sets of indices that are known to lie in the graph."""
        compiled = self.twin.choose()
        if compiled:
            found: set[int] = set()
            outcome = compiled.run(counted(structure.size), structure, sets, EMPTY, found)
            if outcome != Outcome.REFUSED:
                return found
        return self.twin.in_python(_suited_to(structure).reach, self.program, structure, sets)

    def reaches_indices(
        self, structure: Structure, sets: Sequence[Set[int]], targets: Set[int]
    ) -> bool:
        """Return whether `reach_indices` would return one of the targets."""
        compiled = self.twin.choose()
        if compiled:
            outcome = compiled.run(counted(structure.size), structure, sets, targets, None)
            if outcome != Outcome.REFUSED:
                return outcome == Outcome.MET_A_TARGET
        reaches = _suited_to(structure).reaches
        return self.twin.in_python(reaches, self.program, structure, sets, targets)

    def reach_packed(self, structure: Structure, sets: Sequence[Packed]) -> Packed:
        """As `reach_indices`, with the sets and the answer in the form that batches keep."""
        compiled = self.twin.choose()
        if compiled:
            found = Packed()
            outcome = compiled.run(counted(structure.size), structure, sets, EMPTY, found)
            if outcome != Outcome.REFUSED:
                return found
        return Packed.of(self.reach_indices(structure, [set(nodes.indices()) for nodes in sets]))

    def arrivals(self, structure: Structure, sets: Sequence[Set[int]]) -> Iterator[Arrival]:
        """Yield every state of every node that the search reaches, nearest first."""
        return arrivals(self.program, partial(rows_for_python, structure), sets)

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


def _suited_to(structure: Structure) -> _InPython:
    """Return the quicker of the two such modules for this graph."""
    if structure.is_small:
        return small_search
    from ._arrays import search as large_search

    return large_search


def _load(program: Program) -> Callable[[], CompiledSearch]:
    from ._jit.search import CompiledSearch

    return partial(CompiledSearch, program)
