"""Single queries, against ciflypy and networkx."""

from __future__ import annotations

from collections.abc import Iterator

import ciflypy
import networkx as nx
import numpy as np

from ciflyc_primitives import dconnected_admg, dconnected_dag, descendants
from ciflyc_runtime import Graph

from . import graphs, programs
from .harness import Row, Work, growth, repeat, same_sets, versus


def rows() -> Iterator[Row]:
    for p in (20, 100, 500, 2000, 10**4, 10**5, 10**6):
        yield d_connection(p, 4, curve=("d-connection against ciflypy", p))
    for p in (500, 10**4):
        yield d_connection(p, 50)
    yield few_descendants(10**6)
    for p in (500, 10**4):
        yield d_separation(p)
    for shape in (graphs.chain, graphs.star, graphs.broom):
        name = shape.__name__
        yield growth(f"{name}, 10^5 to 10^6 nodes: `reach`", lambda p, s=shape: _cross(s, p, False))
        yield growth(f"{name}: `reaches`, no hit", lambda p, s=shape: _cross(s, p, True))


def d_connection(p: int, degree: int, curve: tuple[str, int] | None = None) -> Row:
    rng = np.random.default_rng(p)
    edges, table = graphs.admg(rng, p, degree), programs.table(ciflypy, "dconnected_admg")
    ours, theirs = Graph(edges, p), ciflypy.Graph(graphs.as_lists(edges), table)
    count = max(min(2 * 10**6 // (p * degree), 400), 4)
    draws = (rng.choice(p, 1 + p // 20, replace=False).tolist() for _ in range(count))
    queries = [(x, z) for x, *z in draws]
    parsed = [ciflypy.Sets({"X": x, "Z": z}, table) for x, z in queries]
    return versus(
        f"d-connection, p = {p:,}, degree {degree}",
        repeat(lambda sets: ciflypy.reach(theirs, sets, table), parsed),
        repeat(lambda query: dconnected_admg.reach(ours, X=query[0], Z=query[1]), queries),
        same_sets,
        per=count,
        rounds=15 if p < 10**6 else 5,
        curve=curve,
    )


def few_descendants(p: int) -> Row:
    rng = np.random.default_rng(p)
    edges, table = graphs.admg(rng, p), programs.table(ciflypy, "descendants")
    ours, theirs = Graph(edges, p), ciflypy.Graph(graphs.as_lists(edges), table)
    nodes = rng.integers(p, size=1000).tolist()
    parsed = [ciflypy.Sets({"X": x}, table) for x in nodes]
    return versus(
        f"descendants of one node, p = {p:,}",
        repeat(lambda sets: ciflypy.reach(theirs, sets, table), parsed),
        repeat(lambda x: descendants.reach(ours, X=x), nodes),
        same_sets,
        per=len(nodes),
    )


def d_separation(p: int) -> Row:
    rng = np.random.default_rng(p)
    edges = graphs.dag(rng, p)
    ours, theirs = Graph(edges, p), nx.DiGraph(edges["-->"].tolist())
    theirs.add_nodes_from(range(p))
    draws = (rng.choice(p, 2 + p // 20, replace=False).tolist() for _ in range(10**5 // p))
    queries = [(x, y, set(z)) for x, y, *z in draws]
    return versus(
        f"d-separation in a DAG against networkx, p = {p:,}",
        repeat(lambda q: nx.is_d_separator(theirs, *q), queries),
        repeat(lambda q: not dconnected_dag.reaches(ours, q[1], X=q[0], Z=q[2]), queries),
        per=len(queries),
        rounds=5,
    )


def _cross(shape, p: int, miss: bool) -> Work:
    """Search the whole shape from its first node; node p is isolated."""
    g = Graph(shape(p), p + 1)
    if miss:
        return lambda: dconnected_admg.reaches(g, p, X=0)
    return lambda: dconnected_admg.reach(g, X=0)
