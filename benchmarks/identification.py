"""`is_identifiable` and `identify`, against y0, which comes with the extra `interop`.

Both sides have their graphs built ahead, and their verdicts must agree. Each query is the effect
of a random ancestor x on a random y. In every other one, x and y also share a hidden cause, so
that no adjustment set is valid. With --network, a graph file replaces the generated graphs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from y0.algorithm.identify import identify_outcomes
from y0.dsl import Variable
from y0.graph import NxMixedGraph

from ciflyc import causal
from ciflyc.formats import read_graph
from ciflyc_runtime import Graph

from . import graphs
from .harness import Row, repeat, versus


def rows() -> Iterator[Row]:
    # On layered graphs of 1,000 nodes, y0 would take minutes.
    families = (
        ("random", graphs.admg, (35, 100, 300, 1000)),
        ("layered", graphs.layered, (35, 100, 300)),
    )
    for name, family, sizes in families:
        for p in sizes:
            rng = np.random.default_rng(p)
            yield from against_y0(f"{name}, p = {p:,}", partial(family, rng, p), p, rng)


def against_y0(
    name: str, draw: Callable[[], graphs.Edges], p: int, rng: graphs.Random
) -> Iterator[Row]:
    queries = [_query(draw(), p, rng, confounded=i % 2 == 1) for i in range(20 if p < 300 else 8)]
    for function in (causal.is_identifiable, causal.identify):
        yield versus(
            f"`{function.__name__}`, {name}",
            repeat(lambda q: identify_outcomes(*q[0]) is not None, queries),
            repeat(lambda q, ask=function: bool(ask(*q[1])), queries),
            per=len(queries),
            rounds=9 if p < 100 else 3,
        )


def _query(edges: graphs.Edges, p: int, rng: graphs.Random, confounded: bool) -> tuple[tuple, ...]:
    """Return the arguments for y0 and for us."""
    lists = graphs.as_lists(edges)
    y = int(rng.choice(np.unique(edges["-->"][:, 1])))
    x = int(rng.choice(sorted(causal.ancestors(Graph(lists, p), y) - {y})))
    if confounded:
        lists["<->"].append((x, y))
    variables = [Variable(f"V{v}") for v in range(p)]
    pairs = ([(variables[a], variables[b]) for a, b in lists[kind]] for kind in ("-->", "<->"))
    theirs = NxMixedGraph.from_edges(variables, *pairs)
    return (theirs, variables[x], variables[y]), (Graph(lists, p), x, y)


def on_file(path: str) -> Iterator[Row]:
    network = causal.latent_projection(read_graph(path))
    index, p = {node: v for v, node in enumerate(network.nodes)}, len(network.nodes)
    edges = {
        kind: np.array([(index[a], index[b]) for a, b in network.edges(kind)], int).reshape(-1, 2)
        for kind in ("-->", "<->")
    }
    return against_y0(f"p = {p:,}", lambda: edges, p, np.random.default_rng(0))
