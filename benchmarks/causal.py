"""ciflyc.causal, against the paper's algorithms on ciflypy.

With --network, it instead times the first minimal adjustment set on a graph file.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from time import perf_counter

import ciflypy
import numpy as np

from ciflyc import causal
from ciflyc.formats import read_graph
from ciflyc_runtime import Graph, use_engine

from . import graphs, programs
from .harness import ENGINES, Row, Work, growth, repeat, seconds, versus

CPDAG, ADMG = programs.OnCpdags(ciflypy), programs.OnAdmgs(ciflypy)


def rows() -> Iterator[Row]:
    for prebuilt in (True, False):
        for p in (100, 200, 300, 400, 500, 10**4, 10**5):
            yield adjustment_check(p, prebuilt)
    yield instrument_listing(500)
    for name in LINEAR:
        yield growth(f"`{name}`, 10^5 to 10^6 nodes", partial(_linear_work, name), rounds=3)
    _long_graph.cache_clear()
    # Functions that return most of the graph spend most of their time on this.
    yield growth("for scale, `set(range(p))`", lambda p: lambda: set(range(p)))


def adjustment_check(p: int, prebuilt: bool) -> Row:
    """The paper's set-up: 20 CPDAGs of degree 4, one x, one y and five nodes in w."""
    rng = np.random.default_rng(p)
    queries = []
    for _ in range(20 if p < 10**5 else 2):
        lists = graphs.as_lists(graphs.cpdag(rng, p))
        if prebuilt:
            theirs, ours = CPDAG.build(lists), Graph(lists, p)
        else:
            theirs = ours = lists
        nodes = np.arange(p) if prebuilt else np.unique([v for e in lists.values() for v in e])
        for _ in range(20 if prebuilt else 1):
            x, y, *w = rng.choice(nodes, 7, replace=False).tolist()
            queries.append((theirs, ours, x, y, w))
    return versus(
        f"adjustment check, p = {p:,}, {'prebuilt' if prebuilt else 'from edge lists'}",
        repeat(lambda q: _five_calls(q[0], q[2], q[3], q[4]), queries),
        repeat(lambda q: causal.is_adjustment_set(q[1], q[2], q[3], q[4]), queries),
        per=len(queries),
        rounds=15 if prebuilt else 5,
        curve=("adjustment check against ciflypy", p) if prebuilt else None,
    )


def _five_calls(g, x: int, y: int, w: list[int]) -> bool:
    return CPDAG.is_adjustment_set(CPDAG.build(g) if isinstance(g, dict) else g, x, y, w)


def instrument_listing(p: int) -> Row:
    """The paper's set-up: ADMGs of degree 3 + 1, and a y that descends from x."""
    rng = np.random.default_rng(p)
    queries = []
    for _ in range(10):
        lists = graphs.as_lists(graphs.admg(rng, p))
        ours, x, y = Graph(lists, p), 0, 0
        while x == y or y not in causal.descendants(ours, x):
            x, y = rng.integers(p, size=2).tolist()
        queries.append((lists, ADMG.build(lists), ours, x, y))
    return versus(
        f"listing instruments, p = {p}",
        repeat(lambda q: _each_candidate(p, q[0], q[1], q[3], q[4]), queries),
        repeat(lambda q: list(causal.instruments(*q[2:])), queries),
        lambda theirs, ours: theirs == [{min(z): w for z, w in found} for found in ours],
        per=len(queries),
    )


def _each_candidate(p: int, lists, g, x: int, y: int) -> dict[int, set[int]]:
    return ADMG.instruments(p, g, x, y, *ADMG.back_door(lists, g, x, y))


# Arguments for `_long_graph`, whose last nodes are z --> x --> m --> y; the rest lie above.
LINEAR = {
    "ancestors": "y",
    "descendants": "top",
    "possible_ancestors": "y",
    "possible_descendants": "top",
    "causal_nodes": "top y",
    "forbidden_nodes": "top y",
    "d_connected": "x",
    "is_d_separated": "z y pair",
    "open_walk": "z y pair",
    "nearest_separator": "x y",
    "minimal_separator": "x y",
    "is_adjustment_set": "x y c",
    "explain_adjustment_set": "x y c",
    "adjustment_set": "x y",
    "minimal_adjustment_set": "x y",
    "optimal_adjustment_set": "top y",
    "is_frontdoor_set": "x y m",
    "explain_frontdoor_set": "x y m",
    "frontdoor_set": "x y",
    "is_instrument": "x y z c",
    "explain_instrument": "x y z c",
    "instrumented_outcomes": "x z c",
    "optimal_instrument": "top y",
    "cpdag": "",
}


@cache
def _long_graph(p: int) -> tuple[Graph, dict[str, object]]:
    """A random DAG of degree 4 in which searches cover everything, as few random ones do.

    The node `top` is a parent of its sources, and its sinks are parents of c, which confounds the
    effect of x on y, and of z.
    """
    arcs = graphs.dag(np.random.default_rng(p), p - 6)["-->"]
    top, c, z, x, m, y = range(p - 6, p)
    sources, sinks = (np.setdiff1d(np.arange(p - 6), arcs[:, end]) for end in (1, 0))
    stars = [np.broadcast_arrays(*ends) for ends in ((top, sources), (sinks, c), (sinks, z))]
    tail = [(c, x), (c, y), (z, x), (x, m), (m, y)]
    g = Graph({"-->": np.concatenate([arcs, *map(np.column_stack, stars), tail])}, p)
    return g, {"top": top, "c": c, "z": z, "x": x, "m": m, "y": y, "pair": [x, c]}


def _linear_work(name: str, p: int) -> Work:
    g, nodes = _long_graph(p)
    return partial(getattr(causal, name), g, *(nodes[word] for word in LINEAR[name].split()))


def first_minimal_set(path: str) -> Row:
    """Return the slowest of 200 effects, each on a fresh Graph that is yet to be validated."""
    network, rng = read_graph(path), np.random.default_rng(0)
    edges = {kind: network.edges(kind) for kind in network.edge_types}
    below = ((x, causal.possible_descendants(network, x)) for x in network.nodes)
    pairs = [(x, y) for x, found in below for y in sorted(found - {x}, key=str)]
    chosen = [pairs[i] for i in rng.choice(len(pairs), min(len(pairs), 200), replace=False)]

    def once(x: object, y: object) -> float:
        g, began = Graph(edges, network.nodes, network.roles), perf_counter()
        next(causal.minimal_adjustment_sets(g, x, y), None)
        return perf_counter() - began

    def slowest(engine: str) -> str:
        with use_engine(engine):
            return seconds(max(min(once(x, y) for _ in range(3)) for x, y in chosen))

    work = f"first minimal adjustment set, {len(network.nodes):,} nodes, slowest of {len(chosen)}"
    return Row(work, "", *map(slowest, ENGINES))


def on_file(path: str) -> Iterator[Row]:
    yield first_minimal_set(path)
