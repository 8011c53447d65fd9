"""Answers a batch by sweeps over bit lanes, or one query after another if that ends sooner.

Sweeps are much quicker on most graphs, but each pass costs O(p), and a long zigzag needs p passes.
So the two ways take turns, and sweeps may use a share of the time that all queries would take one
by one. The clock decides which way finishes first, but both give the same answer.
"""

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from time import perf_counter
from typing import Any

from ._arrays import lanes
from ._arrays.adjacency import Array
from ._arrays.sweep import sweep
from ._core.labels import pack
from ._core.ordering import sweep_order
from ._core.program import Program
from ._core.structure import Structure, neighbours
from ._engine import Compilable
from ._graph import Graph
from ._loop import Loop
from ._nodesets import NodeSets, check_match, of_words

_SHARE = 0.5
# Rough costs in seconds, on the Python engine and on the jit engine. `_QUERY` is the least that a
# single query costs. `_PASS` is what one pass of a sweep costs for each node and edge.
_QUERY = (5e-6, 2e-6)
_PASS = (1.5e-7, 4e-9)
# Sweeps always get this long, since timing single queries would cost as much.
_GRACE = 1e-4
# Up to this many nodes, finding a good order costs more than the passes that it saves.
_UNORDERED = 64

_ORDER = Loop(sweep_order, groups=1, arrays=7)
_IN_TURN = array("I", range(_UNORDERED))


class Batches:
    """The batches of one table, whose `search` answers a single query."""

    def __init__(self, program: Program, search: Callable[..., Any]) -> None:
        self._program, self._search = program, search
        declared = program.neighbours.declared
        self._loops = [neighbours(declared, (state.loops,)) for state in program.states]
        self._twin = Compilable(lambda jit, wait: jit.compile_sweep(program, wait), program.sweep)

    def answer(self, graph: Graph, given: Sequence[Any]) -> NodeSets:
        program, structure, sets = self._program, graph._structure, list(given)
        count = next((len(nodes) for nodes in sets if isinstance(nodes, NodeSets)), 1)
        for i, nodes in enumerate(sets):
            if isinstance(nodes, NodeSets):
                check_match(nodes, graph, count, program.sets[i])
            else:
                sets[i] = pack(graph._labels.encode(nodes, program.sets[i]))
        program.neighbours.readings(structure)  # It refuses undeclared edge types.
        words, answers = lanes.empty(count, structure.size), of_words(graph, count, None)
        race = self._race(structure, sets, count, words)
        return answers if answers._fill(race) else of_words(graph, count, words)

    def _race(
        self, structure: Structure, sets: Sequence[Any], count: int, words: Array
    ) -> Iterator[tuple[int, bytearray]]:
        """Yield the answers one by one, but stop early if the sweeps have filled `words`."""
        can_sweep = count > 2 and structure.size and self._program.stages
        work = (structure.size + structure.edge_count) * len(self._loops)
        compiled = self._twin.choose(work * _PASS[0]) if can_sweep else None
        allowed = floor = _GRACE + _SHARE * count * _QUERY[bool(compiled)]
        least = work * _PASS[1] * len(words) if compiled else work * _PASS[0]
        sweeps = self._sweeps(compiled, structure, sets, count, words)
        swept = asked = slowest = 0.0
        for done in range(count):
            while can_sweep and least <= allowed and swept <= allowed:
                began = perf_counter()
                is_finished = next(sweeps, True)
                if not compiled:
                    self._twin.charge(began)
                if is_finished:
                    return
                swept += perf_counter() - began
            # Jump by a large prime, so that the first few queries are a fair sample of all.
            query, began = done * 2_147_483_647 % count, perf_counter()
            given = [s._indices(query) if isinstance(s, NodeSets) else s for s in sets]
            found = self._search(structure, given, bytearray)
            seconds = perf_counter() - began
            yield query, found
            # Leave out the slowest query, so that it does not distort the estimate.
            asked, slowest = asked + seconds, max(slowest, seconds)
            allowed = max(floor, _SHARE * (asked - slowest) * min(count / max(done, 1), 256))

    def _sweeps(
        self, compiled: Any, structure: Structure, sets: Any, count: int, found: Array
    ) -> Iterator[None]:
        """Write the answers into `found`, with pauses in which the caller can look at the clock."""
        size, orders = structure.size, [_IN_TURN[: structure.size]] * len(self._loops)
        for state, loops in enumerate(self._loops if size > _UNORDERED else ()):
            if (key := loops.readings(structure)) not in structure.kept:
                length, order = _ORDER(structure, loops, 2 * size)
                structure.kept[key] = order[:length]
                yield
            orders[state] = structure.kept[key]
        words = [
            s._words() if isinstance(s, NodeSets) else lanes.in_every_lane(s, count, size)
            for s in sets
        ]
        yield from (compiled or partial(sweep, self._program))(structure, orders, words, found)
