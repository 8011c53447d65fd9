"""One query on the jit engine: the twin of `_core/search.py`."""

from collections.abc import Sequence
from typing import Any

from .._core import search as in_python
from .._core.labels import EMPTY, Labels, counted
from .._core.program import Program
from .._core.structure import Structure
from .entry import trust
from .kernels import intake
from .kernels.containers import Marks, Queue, Rows
from .kernels.search import SMALL, Outcome
from .language import Node, Span
from .lowering.kinds import INTEGER, ArrayKind, Kind
from .lowering.unit import Unit
from .shared import FEW_EDGES, empty_hash_table, shared, tiny_graph
from .stored import CompiledFunction, StoredFacts

_IS_REACHED = {Outcome.MET_A_TARGET: True, Outcome.CAME_TO_THE_END: False}

# Small graphs share their workspaces. A large one keeps its own, so that they are freed with it.
_shared_workspaces: list[bytes] = []


class CompiledSearch:
    """The searches of one table. They refuse input that is unusual or wrong."""

    def __init__(self, program: Program) -> None:
        unit = Unit()
        step = CompiledFunction(unit, program.step, step_parameters(unit, program))
        self._facts = StoredFacts(program, step)
        self._wanted = program.neighbours
        self._queue_count = len(program.states) + len(program.sets) + 2
        self._kernels = shared()
        self._try_out(program)

    def collect(
        self, found: Any, labels: Labels, structure: Structure, sets: Sequence[Any]
    ) -> bool:
        """Fill an empty set, list or `Packed` with the nodes reached. Return False to refuse."""
        return self._run(labels, structure, sets, EMPTY, found) != Outcome.REFUSED

    def reaches(
        self, labels: Labels, structure: Structure, sets: Sequence[Any], targets: Any
    ) -> bool | None:
        """Return whether a target is reached, or None to refuse."""
        return _IS_REACHED.get(self._run(labels, structure, sets, targets, None))

    def collect_in_dict(self, found: Any, edges: Any, sets: Sequence[Any]) -> bool:
        """As `collect`, for a dict of edges that serves this query alone."""
        return self._run_on_dict(edges, sets, EMPTY, found) != Outcome.REFUSED

    def reaches_in_dict(self, edges: Any, sets: Sequence[Any], targets: Any) -> bool | None:
        """As `reaches`, for a dict of edges that serves this query alone."""
        return _IS_REACHED.get(self._run_on_dict(edges, sets, targets, None))

    def _run(
        self, labels: Labels, structure: Structure, sets: Sequence[Any], targets: Any, found: Any
    ) -> int:
        kernels = self._kernels
        hash_table = labels.hash_table
        if hash_table is None:
            hash_table = kernels.hash_table(labels)
            if hash_table is None:
                return Outcome.REFUSED
        size = structure.size
        rows = structure.packed_groups.get(self._wanted) or kernels.rows(structure, self._wanted)
        idle = _shared_workspaces if size <= SMALL else structure.extras.idle_workspaces
        try:
            workspace = idle.pop()
        except IndexError:
            workspace = b""
        needed = self._queue_count * (5 * size + 4)
        if len(workspace) < needed:
            workspace = bytes(needed)
        table = self._facts.address
        outcome = kernels.search(
            table, size, rows, workspace, hash_table, labels.nodes, sets, targets, found
        )
        idle.append(workspace)
        return outcome

    def _run_on_dict(self, edges: Any, sets: Sequence[Any], targets: Any, found: Any) -> int:
        """On a small graph, making `Labels` and a `Structure` would take a fifth of the time."""
        kernels = self._kernels
        edge_count = kernels.count_edges(edges)
        if edge_count > FEW_EDGES:
            return Outcome.REFUSED
        hash_table = empty_hash_table(2 * edge_count)
        nodes: list[Any] = []
        pairs: dict[str, bytes] = {}
        size = kernels.read_edges(edges, nodes, 0, 2 * edge_count, hash_table, pairs)
        if size == intake.REFUSED:
            return Outcome.REFUSED
        rows: list[bytes] = []
        kernels.pack(size, pairs, self._wanted.readings_for(tuple(pairs)), {}, rows)
        workspace = bytes(self._queue_count * (5 * size + 4))
        table = self._facts.address
        return kernels.search(table, size, rows, workspace, hash_table, nodes, sets, targets, found)

    def _try_out(self, program: Program) -> None:
        tiny = tiny_graph(program.neighbours)
        for shift in range(5):
            sets = [{(shift + 2 * i) % 5} for i in range(len(program.sets))]
            found: set[int] = set()
            trust(self.collect(found, counted(5), tiny, sets), True)
            trust(found, in_python.reach(program, tiny, sets))


def step_parameters(unit: Unit, program: Program) -> list[Kind]:
    """Return the kinds of the arguments of `_step`, with their lengths in this table."""
    return [
        INTEGER,
        unit.kind_of(Span[Node]),
        ArrayKind(unit.kind_of(Rows), len(program.neighbours.groups)),
        ArrayKind(unit.kind_of(Queue), len(program.sets)),
        ArrayKind(unit.kind_of(Marks), len(program.states)),
        ArrayKind(unit.kind_of(Queue), len(program.states)),
    ]
