"""The four queries of a generated module, from users' arguments to their answers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeVar

from ._core import structure as structures
from ._core.errors import listing, near_match
from ._core.labels import EMPTY, Labels, Nodes, counted, pack, unpack
from ._core.program import Program, State
from ._core.search import search
from ._core.structure import EdgeTypes, Structure
from ._core.witness import Arrival, arrivals
from ._engine import Compilable
from ._graph import Graph, GraphLike, as_graph
from ._loop import rows_for_python
from ._walk import Walk

if TYPE_CHECKING:
    from ._batch import Batches
    from ._nodesets import NodeSets

Answer = TypeVar("Answer", set[Any], list[Any], bool)
Found = TypeVar("Found", set[int], bytearray, bool)


class Table:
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
        self.program = program = Program(wanted, sets, states, step, step_wide, sweep)
        self._names = (*sets, "targets")
        self._twin = Compilable(lambda jit, wait: jit.compile_search(program, wait), step)

    def reach(self, graph: GraphLike, *sets: Nodes) -> set[Any]:
        if not isinstance(graph, Graph):
            graph = Graph(graph)
        return self.search(graph._labels, graph._structure, sets, set)

    def reaches(self, graph: GraphLike, targets: Nodes, *sets: Nodes) -> bool:
        if not isinstance(graph, Graph):
            graph = Graph(graph)
        return self.search(graph._labels, graph._structure, (*sets, targets), bool)

    def walk(self, graph: GraphLike, targets: Nodes, *sets: Nodes) -> Walk | None:
        graph = as_graph(graph)
        labels, structure = graph._labels, graph._structure
        *indices, goal = map(labels.encode, (*sets, targets), self._names)
        # A plain search learns that there is no walk up to a hundred times sooner.
        if not self.search_indices(structure, (*indices, goal), bool):
            return None
        is_output = self.program.is_output
        reached = self.arrivals(structure, indices)
        steps = [next(last for last in reached if is_output[last.state] and last.node in goal)]
        while steps[-1].previous:
            steps.append(steps[-1].previous)
        steps.reverse()
        return Walk(tuple(labels.nodes[s.node] for s in steps), tuple(s.edge for s in steps[1:]))

    def reach_many(self, graph: GraphLike, *sets: NodeSets | Nodes) -> NodeSets:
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

    def search(
        self, labels: Labels, structure: Structure, sets: Sequence[Any], form: type[Answer]
    ) -> Answer:
        """Return the nodes reached as a `set` or a `list`, on the chosen engine.

        For the form `bool`, the targets follow the sets, and the answer is whether one is reached.
        """
        compiled = self._twin.choose()
        if compiled and labels.is_plain:
            answer: Answer | None = compiled(labels, structure, sets, form)
            if answer is not None:
                return answer
        # Compiled code takes only plain labels in plain containers, and Python reports errors.
        indices = list(map(labels.encode, sets, self._names))
        found: Any = self.search_indices(structure, indices, bool if form is bool else set)
        if form is not bool:
            found = labels.decode(found)
        return found if type(found) is form else form(found)

    def search_indices(self, structure: Structure, sets: Sequence[Any], form: type[Found]) -> Found:
        """As `search`, for sets of indices that are known to lie in the graph.

        For the form `bytearray`, the sets and the answer are packed, as batches keep them.
        """
        compiled = self._twin.choose()
        found: Any = compiled(counted(structure.size), structure, sets, form) if compiled else None
        if found is None:
            began = perf_counter()
            run: Callable[..., Any] = search if structure.is_small else self._search_large
            if form is bool:
                found = run(self.program, structure, sets[:-1], sets[-1])
            elif form is set:
                found = run(self.program, structure, sets, None)
            else:
                found = pack(run(self.program, structure, [*map(set, map(unpack, sets))], None))
            self._twin.charge(began)
        return found  # type: ignore[no-any-return]

    def arrivals(self, structure: Structure, sets: Sequence[set[int]]) -> Iterator[Arrival]:
        """Yield every state of every node that the search reaches, nearest first."""
        return arrivals(self.program, partial(rows_for_python, structure), sets)

    @cached_property
    def _search_large(self) -> Callable[..., set[int] | bool]:
        from ._arrays.search import search

        return search

    @cached_property
    def _batches(self) -> Batches:
        from ._batch import Batches

        return Batches(self.program, self.search_indices)
