"""`edge_scores` against the marks that a drawing shows at each end of each edge."""

import math
import random
from itertools import combinations

import pytest

from causal.samples import graph
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError

NAN = math.nan
# The ends of an edge at which each type has an arrowhead.
HEADS = {"-->": [1], "<--": [0], "<->": [0, 1], "o->": [1], "<-o": [0], "->": [1]}
HEADS |= {"---": [], "o-o": [], "o--": [], "e": []}


def draw(rng, p):
    edges = {}
    adjacencies = set()
    arrowheads = set()
    for name in rng.choices(list(HEADS), k=rng.randrange(9)):
        ends = rng.sample(range(p), 2)
        edges.setdefault(name, []).append(tuple(ends))
        adjacencies.add(frozenset(ends))
        arrowheads |= {(frozenset(ends), ends[end]) for end in HEADS[name]}
    return Graph(edges, rng.sample(range(p), p)), adjacencies, arrowheads


def by_definition(true, guess):
    precision = sum(item in true for item in guess) / len(guess) if guess else NAN
    recall = sum(item in guess for item in true) / len(true) if true else NAN
    if true & guess:
        return precision, recall, 2 / (1 / precision + 1 / recall)
    return precision, recall, 0 if true or guess else NAN


def test_any_two_graphs():
    rng = random.Random(0)
    for (true, *actual), (guess, *claimed) in combinations([draw(rng, 4) for _ in range(30)], 2):
        adjacencies, arrowheads = map(by_definition, actual, claimed)
        expected = pytest.approx((*adjacencies, *arrowheads), nan_ok=True)
        assert causal.edge_scores(true, guess) == expected


def test_the_fields():
    true = graph("a --> b --> c --> d")
    assert causal.edge_scores(true, graph("a o-> b <-> c o-o a; b <-- d"))._asdict() == {
        "adjacency_precision": 2 / 4,
        "adjacency_recall": 2 / 3,
        "adjacency_f1": 4 / 7,
        "arrowhead_precision": 2 / 4,
        "arrowhead_recall": 2 / 3,
        "arrowhead_f1": 4 / 7,
    }


def test_graphs_without_edges():
    empty = Graph({}, ["a", "b"])
    edge = graph("a --> b")
    assert causal.edge_scores(edge, empty) == pytest.approx((NAN, 0, 0) * 2, nan_ok=True)
    assert causal.edge_scores(empty, edge) == pytest.approx((0, NAN, 0) * 2, nan_ok=True)
    assert all(map(math.isnan, causal.edge_scores({}, {})))


def test_errors():
    with pytest.raises(GraphError, match="the edge b --> b is a loop"):
        causal.edge_scores(graph("a --> b"), {"-->": [("b", "b"), ("a", "b")]})
    with pytest.raises(GraphError, match="only the guess has 'c'"):
        causal.edge_scores(graph("a --> b"), graph("a --> b --> c"))
