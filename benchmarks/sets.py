"""Cheapest sets against networkx, and implications against pgmpy, from the extra `interop`.

With --network, it instead times `ciflyc identify` on a graph file.
"""

from __future__ import annotations

import subprocess
import sys
import timeit
from collections.abc import Iterator
from functools import partial
from itertools import combinations, islice
from statistics import median

import networkx as nx
import numpy as np
from networkx.algorithms import flow

from ciflyc import causal
from ciflyc.formats import read_graph
from ciflyc_runtime import Graph

from . import graphs
from .harness import Row, repeat, seconds, versus

_FLOWS = (
    flow.preflow_push,
    flow.edmonds_karp,
    flow.shortest_augmenting_path,
    flow.boykov_kolmogorov,
)
_PAIRS = 2000

Query = tuple[list[tuple[int, int]], int, int, int]  # the edges, p, x and y


def rows() -> Iterator[Row]:
    for p in (35, 100, 300, 1000):
        rng = np.random.default_rng(p)
        queries = [_effect(rng, p) for _ in range(10)]
        yield cheapest(f"p = {p:,}", queries, trial=queries)
    yield cheapest("a wide cut, p = 10,000", [_wide(rng, 10_000)], trial=[_wide(rng, 1000)])
    yield from map(implications, (35, 100, 300, 1000))


def _effect(rng: graphs.Random, p: int) -> Query:
    """A layered DAG, a y in its last layers, and a parent x of it."""
    arcs = graphs.as_lists(graphs.layered(rng, p))["-->"]
    x, y = arcs[-1 - rng.integers(len(arcs) // 5)]
    return arcs, p, x, y


def _wide(rng: graphs.Random, p: int) -> Query:
    """The last layer's nodes are parents of x or of y, so that the cut has hundreds of nodes."""
    arcs = graphs.as_lists(graphs.layered(rng, p))["-->"]
    arcs += [(v, p + v % 2) for v in range(p - p // 10, p)]
    return [*arcs, (p, p + 1)], p + 2, p, p + 1


def cheapest(name: str, queries: list[Query], trial: list[Query]) -> Row:
    """Graphs are built ahead. networkx uses whichever flow algorithm is quickest on the `trial`."""
    theirs, tried = ([(nx.DiGraph(arcs), x, y) for arcs, _, x, y in q] for q in (queries, trial))
    ours = [(Graph({"-->": arcs}, p), x, y) for arcs, p, x, y in queries]
    best = min(_FLOWS, key=lambda f: timeit.timeit(lambda: [_cut(f, q) for q in tried], number=1))
    return versus(
        f"`minimum_adjustment_set` against networkx, {name}",
        repeat(partial(_cut, best), theirs),
        repeat(lambda q: len(causal.minimum_adjustment_set(*q)), ours),
        per=len(queries),
        rounds=5 if len(queries) > 1 else 2,
    )


def _cut(algorithm, query: tuple) -> int:
    """Return the size of a smallest cut in the moral graph of the back-door graph's ancestors."""
    g, x, y = query
    below, above = nx.descendants(g, x), nx.ancestors(g, y) | {y}
    back_door = g.subgraph(above).copy()
    back_door.remove_edges_from([(x, c) for c in below & above])
    network = nx.DiGraph()
    network.add_edges_from(((v, 0), (v, 1), {} if v in below else {"capacity": 1}) for v in above)
    for a, b in nx.moral_graph(back_door).edges:
        network.add_edges_from([((a, 1), (b, 0)), ((b, 1), (a, 0))])
    return nx.minimum_cut(network, (x, 1), (y, 0), flow_func=algorithm)[0]


def implications(p: int) -> Row:
    """The first 2,000 missing edges of a random DAG. The separators may differ, but not fail."""
    from pgmpy.base import DAG

    arcs = graphs.as_lists(graphs.dag(np.random.default_rng(p), p))["-->"]
    theirs, ours = DAG(arcs), Graph({"-->": arcs}, p)
    theirs.add_nodes_from(range(p))
    joined = {frozenset(arc) for arc in arcs}
    pairs = [*islice((e for e in combinations(range(p), 2) if frozenset(e) not in joined), _PAIRS)]

    def same(their_sets: list, statements: list) -> bool:
        return [(*s.a, *s.b) for s in statements] == pairs and all(
            nx.is_d_separator(theirs, *pair, given)
            and nx.is_minimal_d_separator(theirs, *pair, s.given)
            for pair, given, s in zip(pairs, their_sets, statements, strict=True)
        )

    return versus(
        f"a separator for each missing edge against pgmpy, p = {p:,}",
        lambda: [theirs.minimal_dseparator(*pair) for pair in pairs],
        lambda: list(islice(causal.implied_independencies(ours), _PAIRS)),
        same,
        per=len(pairs),
        rounds=3,
    )


def on_file(path: str) -> Iterator[Row]:
    """The effect is on the node with most ancestors, from the parent that has most."""
    g = read_graph(path)
    y = max(g.nodes, key=lambda v: len(causal.ancestors(g, v)))
    x = max((a for a, b in g.edges("-->") if b == y), key=lambda v: len(causal.ancestors(g, v)))
    commands = ["run", "ancestors", path, "-s", f"X={y}"], ["identify", path, "-x", x, "-y", y]

    def once(command: list[str]) -> float:
        whole = [sys.executable, "-m", "ciflyc", *map(str, command)]
        return timeit.timeit(
            partial(subprocess.run, whole, check=True, capture_output=True), number=1
        )

    run, identify = map(median, zip(*([*map(once, commands)] for _ in range(7)), strict=True))
    work = f"`ciflyc identify` takes {seconds(identify)}, {identify / run:.1f} times `ciflyc run`"
    yield Row(work, "", "", "")
