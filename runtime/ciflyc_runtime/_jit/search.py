"""One query on the jit engine: the twin of `_core/search.py`."""

from collections.abc import Sequence
from typing import Any

from .._core import search as in_python
from .._core.labels import EMPTY, Labels, counted
from .._core.program import Program
from .._core.search import Outcome
from .._core.structure import Structure
from .entry import trust
from .kernels.containers import Marks, Queue, Rows
from .kernels.intake import NOT_READ
from .kernels.search import SMALL, workspace_size
from .language import Node, Span
from .lowering.kinds import INTEGER, ArrayKind, Kind
from .lowering.unit import Unit
from .marks import check_marks
from .shared import FEW_EDGES, empty_hash_table, shared, tiny_graph
from .stored import CompiledFunction, StoredFacts


class CompiledSearch:
    """The searches of one table. They refuse input that is unusual or wrong."""

    def __init__(self, program: Program) -> None:
        check_marks(program.step)
        unit = Unit()
        step = CompiledFunction(unit, program.step, step_parameters(unit, program))
        self._facts = StoredFacts(program, step)
        self._table = self._facts.address
        self._wanted = program.neighbours
        self._queue_count = len(program.states) + len(program.sets) + 2
        self._kernels = shared()
        self._try_out(program)

    def run(
        self, labels: Labels, structure: Structure, sets: Sequence[Any], targets: Any, found: Any
    ) -> int:
        """Search until a target is met, and return an `Outcome`.

        `found` is an empty set, list or `Packed` that receives the nodes reached, or None.
        """
        kernels = self._kernels
        hash_table = labels.hash_table
        if hash_table is None:
            hash_table = kernels.hash_table(labels)
            if hash_table is None:
                return Outcome.REFUSED
        size = structure.size
        rows = structure.packed_groups.get(self._wanted) or kernels.rows(structure, self._wanted)
        workspace = None if size <= SMALL else self._borrow_workspace(structure)
        outcome = kernels.search(
            self._table, size, rows, workspace, hash_table, labels.nodes, sets, targets, found
        )
        if workspace:
            structure.extras.idle_workspaces.append(workspace)
        return outcome

    def run_on_dict(self, edges: Any, sets: Sequence[Any], targets: Any, found: Any) -> int:
        """As `run`, for a dict of edges that serves this query alone. Anything else is refused.

        On a small graph, making `Labels` and a `Structure` would take a fifth of the time.
        """
        kernels = self._kernels
        edge_count = kernels.count_edges(edges)
        if edge_count > FEW_EDGES:
            return Outcome.REFUSED
        # Equal integers above 256 are separate objects, which are slow to compare in a hash table.
        if edge_count > 256 and not kernels.begins_with_string(edges):
            return Outcome.REFUSED
        hash_table = empty_hash_table(2 * edge_count)
        nodes: list[Any] = []
        pairs: dict[str, bytes] = {}
        size = kernels.read_edges(edges, nodes, 0, 2 * edge_count, hash_table, pairs)
        if size == NOT_READ:
            return Outcome.REFUSED
        rows: list[bytes] = []
        kernels.pack(size, pairs, self._wanted.readings_for(tuple(pairs)), {}, rows)
        return kernels.search(
            self._table, size, rows, None, hash_table, nodes, sets, targets, found
        )

    def _borrow_workspace(self, structure: Structure) -> bytes:
        """Return zeros that no other thread is using. The graph keeps them for its next search."""
        needed = workspace_size(self._queue_count, structure.size)
        try:
            workspace = structure.extras.idle_workspaces.pop()
        except IndexError:
            return bytes(needed)
        return workspace if len(workspace) >= needed else bytes(needed)

    def _try_out(self, program: Program) -> None:
        tiny = tiny_graph(program.neighbours)
        for shift in range(5):
            sets = [{(shift + 2 * i) % 5} for i in range(len(program.sets))]
            found: set[int] = set()
            trust(self.run(counted(5), tiny, sets, EMPTY, found), Outcome.CAME_TO_THE_END)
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
