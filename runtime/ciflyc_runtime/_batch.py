"""Decides how to answer a batch: by sweeps over bit lanes, or one query after another.

Sweeps win by far on most graphs, but each costs O(p), and a long zigzag needs p of them. So a few
queries are timed alone whenever the outcome is in doubt, and sweeps get no more than a share of
what the rest would cost that way. Only the time taken depends on the clock, never the answer.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import perf_counter

import numpy as np

from . import _lanes
from ._engine import Compilable
from ._graph import Graph
from ._indices import Array, Found, Indices
from ._nodesets import NodeSets, in_every_lane, of_rows, of_words
from ._program import Program
from ._sweeps import sweep_ints

# Sweeps first get this many rounds a stage, before they are weighed against asking singly.
ROUNDS = 24
# Seconds, roughly: the least that a lone query costs, and sweeping for each state, node and edge.
_QUERY, _PYTHON_SWEEP, _JIT_SWEEP = 5e-6, 1.5e-7, 4e-9
# The bits that a block of lanes may hold in all of its states and sets together.
_BLOCK_BITS = 1 << 30


class Batch:
    def __init__(
        self,
        program: Program,
        graph: Graph,
        sets: Sequence[NodeSets | Indices],
        search: Callable[[Sequence[Indices]], Found],
        sweeper: Compilable,
    ) -> None:
        self._program, self._graph, self._sets = program, graph, sets
        self._search, self._sweeper = search, sweeper
        self._structure = graph._structure
        self._view = program.view(self._structure)

    def answer(self, count: int) -> NodeSets:
        size = self._structure.size
        if count <= 2 or not size or not self._program.stages:
            return of_rows(self._graph, [self._alone(query) for query in range(count)])
        masks = 2 * len(self._program.states) + len(self._sets)
        width = 64 * min(max(_BLOCK_BITS // (64 * size * masks), 1), 64)
        if count <= width:
            return self._block(range(count))
        words = _lanes.empty(count, size)
        for low in range(0, count, width):
            block = self._block(range(low, min(low + width, count)))
            words[low // 64 : (low + width) // 64] = block._words
        return of_words(self._graph, count, words)

    def _block(self, queries: range) -> NodeSets:
        work = (self._structure.size + self._structure.edge_count) * len(self._program.states)
        in_python = work * _PYTHON_SWEEP * (1 + len(queries) / 1024)
        compiled = self._sweeper.choose()
        estimate = work * _JIT_SWEEP * -(-len(queries) // 64) if compiled else in_python
        singly = _OneByOne(self._graph, queries, self._alone)
        if len(queries) * _QUERY < estimate:
            singly.run_while(lambda: singly.spent < estimate / 64 or singly.forecast() < estimate)
        if singly.pending:
            began = perf_counter()
            words = self._sweep(queries, ROUNDS, self._sweeper.choose(in_python))
            if words is None:
                one_round = (perf_counter() - began) / ROUNDS
                sample = singly.spent + one_round
                singly.run_while(lambda: singly.spent < sample)
                rounds = int(singly.forecast() / one_round / 3)
                if rounds > 2 * ROUNDS:
                    words = self._sweep(queries, rounds, self._sweeper.choose())
            if words is not None:
                return of_words(self._graph, len(queries), words)
            singly.run_while(lambda: True)
        return singly.answers()

    def _alone(self, query: int) -> Found:
        return self._search([s._row(query) if isinstance(s, NodeSets) else s for s in self._sets])

    def _sweep(
        self, queries: range, rounds: int, compiled: Callable[..., Array | None] | None
    ) -> Array | None:
        program, structure = self._program, self._structure
        orders = [
            structure.order(structure.reading(program.edges, s.loops)) for s in program.states
        ]
        sets = [
            s._words[queries.start // 64 : -(-queries.stop // 64)]
            if isinstance(s, NodeSets)
            else in_every_lane(s, len(queries), structure.size)
            for s in self._sets
        ]
        if compiled:
            return compiled(self._view, orders, sets, rounds)
        began = perf_counter()
        words = sweep_ints(program, self._view, orders, sets, rounds)
        self._sweeper.charge(began)
        return None if words is None else np.ascontiguousarray(words, np.uint64)


class _OneByOne:
    """Answers the queries of a block singly, in an order that makes any prefix a fair sample."""

    def __init__(self, graph: Graph, queries: range, alone: Callable[[int], Found]) -> None:
        self._graph, self._queries, self._alone = graph, queries, alone
        self.pending = len(queries)
        self.spent = 0.0
        self._rows: dict[int, Found] = {}
        self._words: Array | None = None

    def forecast(self) -> float:
        """Return the seconds that the pending queries would take."""
        return self.spent * self.pending / max(len(self._queries) - self.pending, 1)

    def run_while(self, condition: Callable[[], bool]) -> None:
        count = len(self._queries)
        while self.pending and condition():
            began = perf_counter()
            lane = self.pending * 7919 % count  # a prime above any block's width
            self._rows[lane] = self._alone(self._queries[lane])
            if len(self._rows) > 64:  # unpacked answers take far more memory
                self._pack()
            self.pending -= 1
            self.spent += perf_counter() - began

    def answers(self) -> NodeSets:
        if self._words is None:
            return of_rows(self._graph, [self._rows[lane] for lane in range(len(self._queries))])
        return of_words(self._graph, len(self._queries), self._pack())

    def _pack(self) -> Array:
        if self._words is None:
            self._words = _lanes.empty(len(self._queries), self._graph._labels.size)
        while self._rows:
            _lanes.put(self._words, *self._rows.popitem())
        return self._words
