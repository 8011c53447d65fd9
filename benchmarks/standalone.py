"""Standalone modules against the runtime, on new graphs with string labels.

The standalone module takes the peer's place, so a ratio below 1 means that it is the quicker.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import numpy as np

import ciflyc
from ciflyc_primitives import ancestors, dconnected_admg

from . import graphs
from .harness import Row, repeat, versus

_TABLES = Path(__file__).parents[1] / "tables"


def rows() -> Iterator[Row]:
    for module, second_set in ((dconnected_admg, "Z"), (ancestors, "W")):
        for queries in (1, 10):
            for p in (10, 100, 1000):
                yield new_graphs(module, second_set, p, queries)


def standalone_module(name: str) -> ModuleType:
    module = ModuleType(name)
    text = (_TABLES / f"{name}.txt").read_text("utf-8")
    exec(ciflyc.compile_table(text, name, standalone=True), vars(module))
    return module


def new_graphs(module: ModuleType, second_set: str, p: int, queries: int) -> Row:
    """Ask `queries` searches of each graph. The runtime builds a Graph once for all of them."""
    name = module.__name__.rpartition(".")[2]
    alone = standalone_module(name)
    rng = np.random.default_rng(p)
    cases = [_case(rng, p, second_set, queries) for _ in range(max(10_000 // (p * queries), 4))]

    def standalone(case):
        edges, questions = case
        return [alone.reach(edges, **sets) for sets in questions]

    def with_runtime(case):
        edges, questions = case
        g = ciflyc.Graph(edges)
        return [module.reach(g, **sets) for sets in questions]

    return versus(
        f"standalone `{name}`, p = {p:,}, {queries} quer{'y' if queries == 1 else 'ies'} a graph",
        repeat(standalone, cases),
        repeat(with_runtime, cases),
        per=len(cases),
    )


def _case(rng: graphs.Random, p: int, second_set: str, queries: int):
    """Return an ADMG as lists of pairs of names, and the sets of each query."""
    names = [f"v{v}" for v in range(p)]
    edges = {
        edge_type: [(names[v], names[w]) for v, w in pairs.tolist()]
        for edge_type, pairs in graphs.admg(rng, p).items()
    }
    on_edges = sorted({v for pairs in edges.values() for pair in pairs for v in pair})
    draws = (rng.choice(on_edges, 2 + p // 20, replace=False).tolist() for _ in range(queries))
    return edges, [{"X": x, second_set: others} for x, *others in draws]
