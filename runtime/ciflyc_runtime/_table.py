"""The four queries of a generated module, from users' arguments to their answers."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from time import perf_counter
from typing import Any

from ._batch import Batch
from ._engine import Compilable
from ._errors import listing, near_match
from ._graph import Graph, GraphLike, as_graph, unlabelled
from ._indices import Indices
from ._labels import EMPTY, Nodes
from ._nodesets import NodeSets, check_match
from ._program import Program, State
from ._search import search
from ._structure import EdgeTypes
from ._walk import Walk, shortest_walk


class Table:
    """A compiled rule table. Its queries take the table's sets in their declared order."""

    def __init__(
        self,
        *,
        edges: EdgeTypes,
        sets: Sequence[str],
        neighbours: Sequence[Sequence[str]],
        states: Sequence[State],
        step: Callable[..., None],
        step_wide: Callable[..., None],
        sweep: Callable[..., None],
    ) -> None:
        self.program = Program(edges, sets, neighbours, states, step, step_wide, sweep)
        self._searcher = Compilable("searcher", step, *self.program.layout())
        self._sweeper = Compilable("sweeper", sweep, *self.program.layout())

    def reach(self, graph: GraphLike, *sets: Nodes) -> set[Any]:
        if not isinstance(graph, Graph):
            graph = Graph(graph)
        return graph._labels.decode(self._search(graph, sets, None))

    def reaches(self, graph: GraphLike, targets: Nodes, *sets: Nodes) -> bool:
        if not isinstance(graph, Graph):
            graph = Graph(graph)
        return self._search(graph, sets, graph._labels.encode(targets, "targets"))  # type: ignore[no-any-return]

    def walk(self, graph: GraphLike, targets: Nodes, *sets: Nodes) -> Walk | None:
        graph = as_graph(graph)
        indices = graph._labels.encode_all(sets, self.program.sets)
        goal = graph._labels.encode(targets, "targets")
        # A plain search learns that there is no walk up to a hundred times sooner.
        if not self._search(unlabelled(graph._structure), indices, goal):
            return None
        return shortest_walk(self.program, graph, indices, goal)

    def reach_many(self, graph: GraphLike, *sets: NodeSets | Nodes) -> NodeSets:
        graph = as_graph(graph)
        count = next((len(given) for given in sets if isinstance(given, NodeSets)), 1)
        checked: list[NodeSets | Indices] = []
        for given, name in zip(sets, self.program.sets, strict=True):
            if isinstance(given, NodeSets):
                check_match(given, graph, count, name)
                checked.append(given)
            else:
                checked.append(graph._labels.encode(given, name))
        indexed = unlabelled(graph._structure)

        def alone(indices: Sequence[Indices]) -> Any:
            return self._search(indexed, indices, None)

        return Batch(self.program, graph, checked, alone, self._sweeper).answer(count)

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

    def _search(self, graph: Graph, sets: Sequence[Any], targets: Indices | None) -> Any:
        program, structure = self.program, graph._structure
        view = structure.views.get(program.key) or program.view(structure)
        compiled = self._searcher.choose() if view.edges else None
        if compiled:
            return compiled(view, graph._labels.list_all(sets, program.sets), targets)
        began = perf_counter()
        found = search(program, view, graph._labels.encode_all(sets, program.sets), targets)
        self._searcher.charge(began)
        return found
