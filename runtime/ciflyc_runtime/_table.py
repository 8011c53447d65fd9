"""The four queries of a generated module, from users' arguments to their answers."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._core import structure as structures
from ._core.errors import listing, near_match
from ._core.functions import FunctionSearch, has_functions
from ._core.labels import EMPTY, Nodes, as_python
from ._core.program import Program, State
from ._core.structure import EdgeTypes
from ._graph import Graph, Searchable, as_graph
from ._search import Search

if TYPE_CHECKING:
    from ._batch import Batches
    from ._core.witness import Arrival
    from ._nodesets import NodeSets
    from ._walk import Walk


class Table(Search):
    """A compiled rule table. Its queries take the table's sets in their declared order."""

    def __init__(
        self,
        *,
        edges: EdgeTypes,
        sets: Sequence[str],
        neighbours: tuple[tuple[str, ...], ...],
        states: Sequence[State],
        step: Callable[..., None],
        step_wide: Callable[..., None],
        sweep: Callable[..., None],
    ) -> None:
        wanted = structures.neighbours(edges, neighbours)
        super().__init__(Program(wanted, sets, states, step, step_wide, sweep))

    def walk(self, graph: Searchable, targets: Nodes, *sets: Nodes) -> Walk | None:
        if not isinstance(graph, Graph) and has_functions(graph):
            end = FunctionSearch(self.program, graph, sets).nearest(targets)
            return _walk_to(end, as_python)
        graph = as_graph(graph)
        labels = graph._labels
        indices = self.encode(labels, sets)
        goal = labels.encode(targets, "targets")
        # A plain search learns that there is no walk up to a hundred times sooner.
        if not self.reaches_indices(graph._structure, indices, goal):
            return None

        from ._core.witness import first_output

        end = first_output(self.program, self.arrivals(graph._structure, indices), goal)
        return _walk_to(end, labels.nodes.__getitem__)

    def reach_many(self, graph: Searchable, *sets: NodeSets | Nodes) -> NodeSets:
        return self._batches.answer(as_graph(graph), sets)

    def arrange(self, required: Sequence[str], given: Mapping[str, Any]) -> list[Any]:
        """Put sets in their declared order, for a table with names that Python cannot spell."""
        names = self.program.sets
        for name in given:
            if name not in names:
                raise TypeError(
                    f"unknown set {name!r}: the table has {listing(names)}{near_match(name, names)}"
                )
        for name in required:
            if name not in given:
                raise TypeError(f"missing the set {name!r}, which is named in START")
        return [given.get(name, EMPTY) for name in names]

    @cached_property
    def _batches(self) -> Batches:
        from ._batch import Batches

        return Batches(self)


def _walk_to(end: Arrival | None, label_of: Callable[[Any], Any]) -> Walk | None:
    from ._walk import Walk

    if end is None:
        return None
    steps = end.steps()
    nodes = tuple(label_of(step.node) for step in steps)
    return Walk(nodes, tuple(step.edge for step in steps[1:]))
