"""Answers a batch by sweeps over bit lanes, or one query after another if that ends sooner.

Sweeps are much quicker on most graphs, but each pass costs O(p), and a long zigzag needs p passes.
So the two take turns, and sweeps may use a share of the time that all queries would take one by
one. The clock decides which of the two finishes first, but both give the same answer.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

from ._arrays import lanes
from ._arrays.adjacency import Array
from ._arrays.sweep import sweep
from ._core.errors import GraphError
from ._core.labels import EMPTY, Labels, Packed
from ._core.ordering import sweep_order
from ._core.program import Program
from ._core.structure import neighbours
from ._engine import Twin
from ._graph import Graph
from ._loop import Loop
from ._nodesets import Collector, NodeSets, check_match, of_words
from ._search import Search

if TYPE_CHECKING:
    from ._jit.sweep import CompiledSweep


class _Costs(NamedTuple):
    """Rough times on one engine, in seconds."""

    query: float  # the least that a single query takes
    visit: float  # what one pass of a sweep takes for each node and edge


_IN_PYTHON = _Costs(query=5e-6, visit=1.5e-7)
_COMPILED = _Costs(query=2e-6, visit=4e-9)
# The share of the time for all single queries that sweeps may use.
_SHARE = 0.5
# Sweeps always get this many seconds, since timing single queries would cost as much.
_GRACE = 1e-4
# Compiled sweeps that cannot take more than this many seconds need no race.
_NO_RACE = 1e-4
# With this many queries or fewer, a sweep has too little work to share.
_FEW_QUERIES = 2
# Up to this many nodes, finding a good order costs more than the passes that it saves. Compiled
# passes are so cheap that twice as many nodes are few.
_FEW_NODES = 64
_FEW_NODES_COMPILED = 128
# The most bytes that a sweep with vectors may use, if a vector has 64 bytes.
_VECTOR_MEMORY = 1 << 27

_ORDER = Loop(sweep_order, groups=1, arrays=7)
_NO_NODES = Packed()
_IN_TURN = array("i", range(_FEW_NODES_COMPILED))


class SweepBudget:
    """The time that the sweeps of one batch may use. It grows as single queries prove slow."""

    def __init__(self, count: int, costs: _Costs, visits: int) -> None:
        """`visits` is the number of nodes and edges in one pass over all states and lanes."""
        self._count = count
        self._one_pass = visits * costs.visit
        self._at_least = _GRACE + _SHARE * count * costs.query
        self._allowed = self._at_least
        self._used = 0.0
        self._queries = 0
        self._query_seconds = 0.0
        self._slowest_query = 0.0

    def spend_on(self, sweeps: Iterator[None]) -> bool:
        """Let the sweeps go on while there is time. Return whether they have finished."""
        if self._one_pass > self._allowed or self._used > self._allowed:
            return False
        began = perf_counter()
        for _ in sweeps:
            used = self._used + perf_counter() - began
            if used > self._allowed:
                self._used = used
                return False
        return True

    def note_query(self, seconds: float) -> None:
        """Estimate again what all queries would take one by one."""
        self._queries += 1
        self._query_seconds += seconds
        self._slowest_query = max(self._slowest_query, seconds)
        # The slowest query is left out, and a small sample is not trusted with the whole batch.
        sample = self._query_seconds - self._slowest_query
        scale = min(self._count / max(self._queries - 1, 1), 256)
        self._allowed = max(self._at_least, _SHARE * sample * scale)


class _Batch:
    """The checked arguments of `reach_many`. A `Packed` set is shared by all queries."""

    def __init__(self, graph: Graph, names: Sequence[str], given: Sequence[Any]) -> None:
        self.graph = graph
        self.structure = graph._structure
        self.count = 1
        for nodes in given:
            if isinstance(nodes, NodeSets):
                self.count = nodes._count
                break
        self._sets: list[NodeSets | Packed] = []
        for position, nodes in enumerate(given):
            if isinstance(nodes, NodeSets):
                if nodes._graph is not graph or nodes._count != self.count:
                    check_match(nodes, graph, self.count, names[position])
            elif nodes is EMPTY:
                nodes = _NO_NODES
            else:
                nodes = _shared_set(graph._labels, nodes, names[position])
            self._sets.append(nodes)

    def sets_of(self, query: int) -> list[Packed]:
        return [s._packed_set(query) if isinstance(s, NodeSets) else s for s in self._sets]

    def words(self) -> list[Array]:
        """Return each set as bits."""
        return [
            s._words()
            if isinstance(s, NodeSets)
            else lanes.in_every_lane(s, self.count, self.structure.size)
            for s in self._sets
        ]


class Batches:
    """The batches of one table."""

    def __init__(self, search: Search) -> None:
        program = search.program
        declared = program.neighbours.declared
        self._program = program
        self._search = search
        self._loops = [neighbours(declared, (state.loops,)) for state in program.states]
        self._column_count = len(program.sets) + 2 * len(program.states)
        self._with_words = Twin(partial(_load_for_words, program), program.sweep)
        self._with_vectors = Twin(partial(_load_for_vectors, program), program.sweep)

    def answer(self, graph: Graph, given: Sequence[Any]) -> NodeSets:
        batch = _Batch(graph, self._program.sets, given)
        structure = batch.structure
        count = batch.count
        size = structure.size
        if count <= _FEW_QUERIES or not size or not self._program.stages:
            return self._one_by_one(batch)

        words = lanes.empty(count, size)
        visits = (size + structure.edge_count) * len(self._loops)
        twin = self._twin_for(words)
        compiled = twin.choose(visits * _IN_PYTHON.visit)
        if not compiled:
            budget = SweepBudget(count, _IN_PYTHON, visits)
        elif size > _FEW_NODES_COMPILED or size * visits * _COMPILED.visit > _NO_RACE:
            budget = SweepBudget(count, _COMPILED, visits * compiled.blocks_in(words))
        else:  # The estimate allows for a pass for each node.
            for _ in compiled.sweep(structure, self._in_turn(size), batch.words(), words):
                pass
            return of_words(graph, count, words)
        sweeps = self._sweeps(compiled, batch, words)
        answers = self._race(batch, budget, partial(twin.in_python, budget.spend_on, sweeps))
        return of_words(graph, count, words) if answers is None else answers

    def _one_by_one(self, batch: _Batch) -> NodeSets:
        structure = batch.structure
        # Even a batch without queries should refuse an edge type that is not declared.
        self._program.neighbours.readings(structure)
        answers = Collector(batch.graph, batch.count)
        for query in range(batch.count):
            answers.put(query, self._search.reach_packed(structure, batch.sets_of(query)))
        return answers.finish()

    def _race(
        self, batch: _Batch, budget: SweepBudget, sweeps_finish: Callable[[], bool]
    ) -> NodeSets | None:
        """Take turns. Return the answers of the single queries, or None if the sweeps win."""
        if sweeps_finish():
            return None
        answers = Collector(batch.graph, batch.count)
        for done in range(batch.count):
            # Jump by a large prime, so that the first few queries are a fair sample of all.
            query = done * 2_147_483_647 % batch.count
            began = perf_counter()
            found = self._search.reach_packed(batch.structure, batch.sets_of(query))
            budget.note_query(perf_counter() - began)
            answers.put(query, found)
            if sweeps_finish():
                return None
        return answers.finish()

    def _in_turn(self, size: int) -> list[array[int]]:
        """Return the order 0, 1, 2 and so on for each state, on a graph of few nodes."""
        return [_IN_TURN[:size]] * len(self._loops)

    def _twin_for(self, words: Array) -> Twin[CompiledSweep]:
        height, size = words.shape
        if height > 1 and 64 * size * self._column_count <= _VECTOR_MEMORY:
            return self._with_vectors
        return self._with_words

    def _sweeps(
        self, compiled: CompiledSweep | None, batch: _Batch, found: Array
    ) -> Iterator[None]:
        """Write the answers into `found`, with pauses in which the caller can look at the clock."""
        structure = batch.structure
        if structure.size <= (_FEW_NODES_COMPILED if compiled else _FEW_NODES):
            orders = self._in_turn(structure.size)
        else:
            orders = []
            known = structure.extras.sweep_orders
            for loops in self._loops:
                (reading,) = loops.readings(structure)
                if reading not in known:
                    length, order = _ORDER(structure, loops, 2 * structure.size)
                    known[reading] = order[:length]
                    yield
                orders.append(known[reading])
        if compiled:
            yield from compiled.sweep(structure, orders, batch.words(), found)
        else:
            yield from sweep(self._program, structure, orders, batch.words(), found)


def _shared_set(labels: Labels, nodes: Any, name: str) -> Packed:
    try:
        return Packed.of(labels.encode(nodes, name))
    except GraphError:
        is_listed = isinstance(nodes, list | tuple)
        if is_listed and any(isinstance(item, set | frozenset | list) for item in nodes):
            raise GraphError(
                f"{name} holds several node sets; to give each query its own, "
                "pass them as NodeSets(graph, sets)"
            ) from None
        raise


def _load_for_words(program: Program) -> Callable[[], CompiledSweep]:
    from ._jit.sweep import CompiledSweep

    return partial(CompiledSweep, program, width=1)


def _load_for_vectors(program: Program) -> Callable[[], CompiledSweep]:
    from ._jit.machine import host
    from ._jit.sweep import CompiledSweep

    return lambda: CompiledSweep(program, host().vector_width)
