"""Answers a batch by sweeps over bit lanes, or one query after another if that ends sooner.

Sweeps are much quicker on most graphs, but each pass costs O(p), and a long zigzag needs p passes.
So the two take turns, and sweeps may use a share of the work that all queries would take one by
one. Both give the same answer.

Work is counted and not timed, so a batch always goes the same way. Each part states its own costs,
in units of roughly a nanosecond.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from ._arrays import lanes
from ._arrays.adjacency import Array
from ._arrays.sweep import PythonSweeper
from ._core.errors import GraphError
from ._core.labels import EMPTY, Labels, Packed
from ._core.ordering import OrderArrays, sweep_order
from ._core.structure import Neighbours, Structure, neighbours
from ._engine import accelerate
from ._graph import Graph
from ._loop import Loop
from ._nodesets import Collector, NodeSets, check_match, of_words
from ._search import Search

# The share of the work for all single queries that sweeps may use.
_SHARE = 0.5
# Sweeps always get this much, since starting on single queries would cost as much.
_GRACE = 100_000
# Sweeps that cannot take more than this need no race, which would add a tenth to their time.
_NO_RACE = 100_000
# With this many queries or fewer, a sweep has too little work to share.
_FEW_QUERIES = 2
# The most bytes that a sweep with vectors may use, if a vector has 64 bytes.
_VECTOR_MEMORY = 1 << 27
# The work of taking one set out of a batch's bits, besides 1 for each node.
_UNPACKING_COST = 3000

_ORDER = Loop(sweep_order, groups=1, arrays=OrderArrays)
_NO_NODES = Packed()
_IN_TURN = array("i", range(128))


class Sweeper(Protocol):
    """The sweeps of one table on one engine."""

    few_nodes: int  # Up to this many, finding a good order costs more than the passes it saves.
    query_cost: int  # the least that a single query takes on this engine

    def least_cost(self, structure: Structure, height: int) -> int:
        """Return the work of one pass in each state, for a batch of so many words."""

    def sweep(
        self, structure: Structure, orders: Sequence[Any], sets: Sequence[Array], found: Array
    ) -> Iterator[int]:
        """Write the answers into `found`. Pause now and then, and yield the work between."""


class SweepBudget:
    """The work that the sweeps of one batch may do. It grows as single queries prove costly."""

    def __init__(self, count: int, query_cost: int, least_cost: int) -> None:
        self._count = count
        self._least_cost = least_cost
        self._at_least = _GRACE + _SHARE * count * query_cost
        self._allowed = self._at_least
        self._used = 0
        self._queries = 0
        self._cost_of_queries = 0
        self._costliest_query = 0

    def spend_on(self, sweeps: Iterator[int]) -> bool:
        """Let the sweeps go on while the budget lasts. Return whether they have finished."""
        if max(self._least_cost, self._used) > self._allowed:
            return False
        try:
            for cost in sweeps:
                self._used += cost
                if self._used > self._allowed:
                    return False
        except MemoryError:  # Single queries need much less memory, and must finish the batch.
            self._least_cost = sys.maxsize
            return False
        return True

    def note_query(self, cost: int) -> None:
        """Estimate again what all queries would take one by one."""
        self._queries += 1
        self._cost_of_queries += cost
        self._costliest_query = max(self._costliest_query, cost)
        # The costliest query is left out, and a small sample is not trusted with the whole batch.
        sample = self._cost_of_queries - self._costliest_query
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

    def ask(self, search: Search, query: int, answers: Collector) -> int:
        """Answer one query alone, and return the work that it took."""
        cost = 0
        sets = []
        for nodes in self._sets:
            if isinstance(nodes, NodeSets):
                if nodes._packed is None:
                    cost += _UNPACKING_COST + self.structure.size
                nodes = nodes._packed_set(query)
            sets.append(nodes)
        found = Packed()
        cost += search.reach_packed(self.structure, sets, found)
        answers.put(query, found)
        return cost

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
        self._search = search
        self._column_count = len(program.sets) + 2 * len(program.states)
        self.with_words = Sweeps(search, is_wide=False)
        self.with_vectors = Sweeps(search, is_wide=True)

    def answer(self, graph: Graph, given: Sequence[Any]) -> NodeSets:
        program = self._search.program
        batch = _Batch(graph, program.sets, given)
        structure = batch.structure
        if batch.count <= _FEW_QUERIES or not structure.size or not program.stages:
            return self._one_by_one(batch)
        if batch.count > 64 and 64 * structure.size * self._column_count <= _VECTOR_MEMORY:
            return self.with_vectors.answer(structure, batch)
        return self.with_words.answer(structure, batch)

    def _one_by_one(self, batch: _Batch) -> NodeSets:
        # Even a batch without queries should refuse an edge type that is not declared.
        self._search.program.neighbours.directions(batch.structure)
        answers = Collector(batch.graph, batch.count)
        for query in range(batch.count):
            batch.ask(self._search, query, answers)
        return answers.finish()


class Sweeps:
    """Races a table's sweeps against its single queries.

    If it `is_wide`, the jit engine takes several words at a time, which needs more memory.
    """

    def __init__(self, search: Search, *, is_wide: bool) -> None:
        self.program = search.program
        self.is_wide = is_wide
        self._search = search
        declared = self.program.neighbours.declared
        self._loops = [neighbours(declared, (state.loops,)) for state in self.program.states]
        self._in_python = PythonSweeper(self.program)
        self.jit = accelerate(self, "sweep")

    def answer(self, structure: Structure, batch: _Batch) -> NodeSets:
        return self.race(batch, self._in_python)

    def race(self, batch: _Batch, sweeper: Sweeper) -> NodeSets:
        structure = batch.structure
        words = lanes.empty(batch.count, structure.size)
        least_cost = sweeper.least_cost(structure, len(words))
        # The estimate allows for a pass for each node.
        if structure.size <= sweeper.few_nodes and structure.size * least_cost <= _NO_RACE:
            for _ in sweeper.sweep(structure, self._in_turn(structure), batch.words(), words):
                pass
            return of_words(batch.graph, batch.count, words)
        budget = SweepBudget(batch.count, sweeper.query_cost, least_cost)
        sweeps = self._sweeps(sweeper, batch, words)
        if budget.spend_on(sweeps):
            return of_words(batch.graph, batch.count, words)
        answers = Collector(batch.graph, batch.count)
        for done in range(batch.count):
            # Jump by a large prime, so that the first few queries are a fair sample of all.
            query = done * 2_147_483_647 % batch.count
            budget.note_query(batch.ask(self._search, query, answers))
            if budget.spend_on(sweeps):
                return of_words(batch.graph, batch.count, words)
        return answers.finish()

    def _sweeps(self, sweeper: Sweeper, batch: _Batch, found: Array) -> Iterator[int]:
        """Nothing is prepared until the budget lets the sweeps begin."""
        structure = batch.structure
        if structure.size <= sweeper.few_nodes:
            orders = self._in_turn(structure)
        else:
            orders = [_order_along(loops, structure) for loops in self._loops]
        yield from sweeper.sweep(structure, orders, batch.words(), found)

    def _in_turn(self, structure: Structure) -> list[array[int]]:
        """Return the order 0, 1, 2 and so on for each state, on a graph of few nodes."""
        return [_IN_TURN[: structure.size]] * len(self._loops)


def _order_along(loops: Neighbours, structure: Structure) -> array[int]:
    """Return a good order for a state that stays the same along these neighbours."""
    known = structure.extras.sweep_orders
    (directions,) = loops.directions(structure)
    if directions not in known:
        length, order = _ORDER.run(structure, loops, 2 * structure.size)
        known[directions] = order[:length]
    return known[directions]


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
