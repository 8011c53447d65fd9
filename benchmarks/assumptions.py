"""`assumptions` against one check for each change, and the delay between open paths.

With --network, it instead times the open paths of a graph file.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations
from statistics import mean
from time import process_time
from typing import Any

import numpy as np

from ciflyc import causal
from ciflyc.formats import read_graph
from ciflyc_runtime import Graph, use_engine

from . import graphs
from .harness import ENGINES, Row, seconds, speedup

_PATHS = 100
_QUESTIONS = 5
_GIVEN_SHARE = 0.1
# The size and the mean degree of munin, a well-known network for diagnosis.
_MUNIN_NODES = 1041
_MUNIN_DEGREE = 2.7

Arc = tuple[int, int]
Changes = tuple[frozenset[Any], ...]


def rows() -> Iterator[Row]:
    rng = np.random.default_rng(36)
    effects = [Effect.drawn(rng, 36) for _ in range(_QUESTIONS)]
    yield speedup(
        f"`assumptions` against one check for each change, {_QUESTIONS} DAGs with p = 36",
        lambda: tuple(effect.one_by_one() for effect in effects),
        lambda: tuple(effect.at_once() for effect in effects),
        rounds=3,
    )
    for p in (_MUNIN_NODES // 4, _MUNIN_NODES, _MUNIN_NODES * 2):
        yield delay(Graph(graphs.dag(np.random.default_rng(p), p, _MUNIN_DEGREE), p))


@dataclass(frozen=True)
class Effect:
    """An effect with a valid set, and the changes that make no cycle, which are listed untimed."""

    p: int
    arcs: list[Arc]
    x: int
    y: int
    w: set[int]
    new_arcs: list[Arc]
    reversible: list[Arc]

    @classmethod
    def drawn(cls, rng: graphs.Random, p: int) -> Effect:
        arcs = graphs.as_lists(graphs.dag(rng, p, 3.3))["-->"]
        g = Graph({"-->": arcs}, p)
        x, y = arcs[rng.integers(len(arcs))]
        absent = (arc for arc in permutations(range(p), 2) if arc not in arcs)
        new_arcs = [(u, v) for u, v in absent if v not in causal.ancestors(g, u)]
        reversible = [
            (u, v) for u, v in arcs if u not in causal.ancestors(g, causal.parents(g, v) - {u})
        ]
        return cls(p, arcs, x, y, causal.minimal_adjustment_set(g, x, y), new_arcs, reversible)

    def at_once(self) -> Changes:
        found = causal.assumptions(Graph({"-->": self.arcs}, self.p), self.x, self.y, self.w)
        confounders = frozenset(map(frozenset, found.confounders))
        return confounders, frozenset(found.arrows), frozenset(found.reversals)

    def one_by_one(self) -> Changes:
        arcs = self.arcs
        pairs = combinations(range(self.p), 2)
        return (
            frozenset(frozenset(e) for e in pairs if self._fails({"-->": arcs, "<->": [e]})),
            frozenset(e for e in self.new_arcs if self._fails({"-->": [*arcs, e]})),
            frozenset(e for e in self.reversible if self._fails({"-->": _reversed(arcs, e)})),
        )

    def _fails(self, edges: dict[str, list[Arc]]) -> bool:
        return not causal.is_adjustment_set(Graph(edges, self.p), self.x, self.y, self.w)


def _reversed(arcs: list[Arc], edge: Arc) -> list[Arc]:
    return [arc[::-1] if arc == edge else arc for arc in arcs]


def delay(g: Graph) -> Row:
    """The mean and the longest wait for each of the first open paths, in CPU time."""
    p = len(g.nodes)
    m = sum(len(g.edges(name)) for name in g.edge_types)
    questions = _with_many_open_paths(g)
    cells = []
    for engine in ENGINES:
        with use_engine(engine):
            _waits(g, *questions[0])  # warm-up
            waits = [wait for question in questions for wait in _waits(g, *question)]
        longest = max(waits)
        cells.append(
            f"mean {seconds(mean(waits))}, longest {seconds(longest)}, "
            f"which is {longest / (p * (p + m)) * 1e9:.1f} ns times p(p + m)"
        )
    return Row(f"the wait for each of {_PATHS} open paths, p = {p:,}, m = {m:,}", "", *cells)


def _with_many_open_paths(g: Graph) -> list[tuple[Any, Any, list[Any]]]:
    """Draw x, y and z at random, and keep the first draws that have enough open paths."""
    rng = np.random.default_rng(0)
    size = 2 + int(_GIVEN_SHARE * len(g.nodes))
    questions = []
    for _ in range(200 * _QUESTIONS):
        x, y, *z = (g.nodes[i] for i in rng.choice(len(g.nodes), size, replace=False))
        if len(_waits(g, x, y, z)) == _PATHS:
            questions.append((x, y, z))
        if len(questions) == _QUESTIONS:
            return questions
    raise SystemExit(f"too few pairs of nodes have {_PATHS} open paths")


def _waits(g: Graph, x: Any, y: Any, z: list[Any]) -> list[float]:
    waits = []
    began = process_time()
    for _ in causal.paths(g, x, y, z, only_open=True):
        waits.append(process_time() - began)
        if len(waits) == _PATHS:
            break
        began = process_time()
    return waits


def on_file(path: str) -> Iterator[Row]:
    yield delay(read_graph(path))
