"""Sigma-separation, against its definition on paths and against the acyclification."""

from itertools import combinations, permutations, product
from random import Random

import pytest

from causal.oracle import Diagram, is_collider
from causal.samples import graph, queries, seeds, some
from ciflyc import causal
from ciflyc_primitives import sigma_connected
from ciflyc_runtime import Graph, GraphError


def cyclic_queries(count):
    for seed in seeds(count):
        rng = Random(seed)
        nodes = tuple("abcdefg"[: rng.randint(4, 7)])
        loop = rng.sample(nodes, rng.randint(1, len(nodes) - 1))
        directed = [*zip(loop, loop[1:] + loop[:1], strict=True)]
        directed += rng.sample(list(permutations(nodes, 2)), rng.randint(1, 5))
        bidirected = rng.sample(list(combinations(nodes, 2)), rng.choice([0, 0, 1, 2]))
        d = Diagram(nodes, frozenset(directed), frozenset(bidirected))
        for _ in range(6):
            x, y, *rest = rng.sample(nodes, len(nodes))
            X = {x} | some(rng, rest, 0.1)
            yield d, X, {y}, some(rng, set(rest) - X, 0.6)


def component(d, v):
    return d.descendants({v}) & d.ancestors({v})


def is_sigma_open(d, nodes, edges, Z):
    for a, v, b, into, out in zip(nodes, nodes[1:], nodes[2:], edges, edges[1:], strict=False):
        children = {w for w, is_child in ((a, into == "<--"), (b, out == "-->")) if is_child}
        if is_collider(into, out) and not d.descendants({v}) & Z:
            return False
        if v in Z and children - component(d, v):
            return False
    return True


def acyclification(d):
    directed = {(a, w) for a, b in d.directed for w in component(d, b) if a not in component(d, b)}
    joined = [*d.bidirected, *((v, v) for v in d.nodes)]
    pairs = (pair for a, b in joined for pair in product(component(d, a), component(d, b)))
    bidirected = {tuple(sorted(pair)) for pair in pairs if len(set(pair)) == 2}
    return Diagram(d.nodes, frozenset(directed), frozenset(bidirected))


def test_against_the_definition(engine):
    unlike_d_separation = separated = 0
    for d, X, Y, Z in cyclic_queries(300):
        expected = not any(is_sigma_open(d, *path, Z) for path in d.paths(X, Y))
        assert causal.is_sigma_separated(d.graph, X, Y, Z) is expected
        assert causal.is_d_separated(acyclification(d).graph, X, Y, Z) is expected
        unlike_d_separation += d.separated(X, Y, Z) != expected
        separated += expected
    count = len(seeds(300))
    assert unlike_d_separation >= count // 10 and separated > count // 2


def test_without_cycles_it_is_d_separation():
    for rng, d, X, Y, rest in queries("ADMG", 50):
        Z = some(rng, rest)
        assert causal.is_sigma_separated(d.graph, X, Y, Z) is d.separated(X, Y, Z)


def test_a_long_loop():
    p = 20_000
    chain = [(v, v + 1) for v in range(p)]
    assert causal.is_sigma_separated(Graph({"-->": chain}), 0, p, p // 2)
    assert not causal.is_sigma_separated(Graph({"-->": [*chain, (p - 1, 1)]}), 0, p, [1, p // 2])


def test_graphs_without_directed_edges():
    assert causal.is_sigma_separated(Graph({}, 2), 0, 1)
    assert causal.is_sigma_separated(Graph({}), [], [])
    assert not causal.is_sigma_separated(graph("x <-> c <-> y"), "x", "y", "c")


def test_undirected_edges_are_refused():
    with pytest.raises(GraphError, match="covers only .* x --- y"):
        causal.is_sigma_separated(graph("x --- y"), "x", "y")


def test_mark_cycles_against_the_definition():
    for d, X, Y, Z in cyclic_queries(40):
        marked = causal.mark_cycles(d.graph)
        on_cycle = {(a, b) for a, b in d.directed if a in d.descendants({b})}
        assert sorted(marked.edges("==>")) == sorted(on_cycle)
        assert sorted(marked.edges("-->")) == sorted(d.directed - on_cycle)
        assert sorted(map(sorted, marked.edges("<->"))) == sorted(map(sorted, d.bidirected))
        assert marked.nodes == d.graph.nodes
        expected = any(is_sigma_open(d, *path, Z) for path in d.paths(X, Y))
        assert sigma_connected.reaches(marked, Y, X=X, Z=Z) is expected


def test_mark_cycles_on_a_large_graph_and_on_reversed_arrows():
    ring = [(v, (v + 1) % 300) for v in range(300)]
    marked = causal.mark_cycles({"-->": ring, "<--": [(0, 300)], "<->": [(7, 5)]})
    assert marked.edges("==>") == ring
    assert (marked.edges("-->"), marked.edges("<->")) == ([(300, 0)], [(5, 7)])
