"""d-separation on a networkx graph, which a table searches through its neighbour functions."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType

import networkx as nx
import numpy as np

from ciflyc_primitives import dconnected_dag

from . import graphs
from .harness import Row, repeat, versus
from .standalone import standalone_module


def rows() -> Iterator[Row]:
    modules = {"standalone": standalone_module("dconnected_dag"), "plain": dconnected_dag}
    for way, module in modules.items():
        for p in (100, 1000, 10_000):
            yield on_networkx(way, module, p)


def on_networkx(way: str, module: ModuleType, p: int) -> Row:
    rng = np.random.default_rng(p)
    G = nx.DiGraph()
    G.add_nodes_from(range(p))
    G.add_edges_from(graphs.dag(rng, p)["-->"].tolist())
    draws = (rng.choice(p, 2 + p // 20, replace=False).tolist() for _ in range(max(20_000 // p, 8)))
    queries = [(x, y, set(z)) for x, y, *z in draws]

    def ours(query):
        x, y, z = query
        return not module.reaches({"-->": G.successors, "<--": G.predecessors}, y, X=x, Z=z)

    return versus(
        f"{way} `dconnected_dag.reaches` against networkx's `is_d_separator`, p = {p:,}",
        repeat(lambda query: nx.is_d_separator(G, *query), queries),
        repeat(ours, queries),
        per=len(queries),
    )
