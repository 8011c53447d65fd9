import pickle
from dataclasses import replace
from itertools import combinations, pairwise, product
from random import Random

import numpy as np
import pytest

from causal.oracle import Diagram
from causal.samples import diagram, graph, seeds, some
from ciflyc import causal
from ciflyc_runtime import Graph

pytestmark = pytest.mark.usefixtures("engine")
TRANSFORMATIONS = [
    causal.latent_projection,
    causal.moralize,
    causal.transitive_closure,
    causal.cpdag,
]


def random_dag(rng, p, m):
    return Graph({"-->": rng.sample(list(combinations(range(p), 2)), m)}, p)


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_latent_projection(kind):
    for seed in seeds(100):
        d = diagram(kind, seed)
        assert Diagram.of(causal.latent_projection(d.graph)) == d.projection(d.latent)
        L = some(Random(seed), d.nodes, 0.45)
        assert Diagram.of(causal.latent_projection(d.graph, L)) == d.projection(L)


@pytest.mark.filterwarnings("ignore:cpdag takes the latent")
def test_cpdag():
    for seed in seeds(100):
        d = diagram("DAG", seed)
        assert Diagram.of(causal.cpdag(d.graph)) == d.cpdag()


@pytest.mark.parametrize("pairs_per_block", [3, 1 << 22])
def test_moralize(pairs_per_block, monkeypatch):
    monkeypatch.setattr(
        "ciflyc.causal._conversions.transformations._PAIRS_PER_BLOCK", pairs_per_block
    )
    for seed in seeds(50):
        d = diagram("DAG", seed)
        families = (sorted({v, *d.parents({v})}) for v in d.nodes)
        edges = {pair for family in families for pair in combinations(family, 2)}
        moral = causal.moralize(d.graph)
        assert Diagram.of(moral) == replace(d, directed=set(), undirected=edges)
        assert len(moral.edges("---")) == len(edges)


def test_transitive_closure_with_cycles_and_loops():
    for seed in seeds(100):
        arcs = Random(seed).sample(list(product(range(7), repeat=2)), seed % 12)
        d = Diagram(tuple(range(7)), frozenset(arcs))
        expected = [(a, b) for a in d.nodes for b in sorted(d.descendants({a}) - {a})]
        assert causal.transitive_closure(d.graph).edges("-->") == expected


def test_moralization_multiplies_boolean_matrices():
    rng = np.random.default_rng(0)
    X, Y = rng.random((30, 20)) < 0.1, rng.random((20, 40)) < 0.1
    arcs = [(f"a{i}", f"b{k}") for i, k in np.argwhere(X)]
    arcs += [(f"c{j}", f"b{k}") for k, j in np.argwhere(Y)]
    moral = set(map(frozenset, causal.moralize({"-->": arcs}).edges("---")))
    assert [[{f"a{i}", f"c{j}"} in moral for j in range(40)] for i in range(30)] == (X @ Y).tolist()


def test_latent_projection_finds_a_transitive_closure(monkeypatch):
    monkeypatch.setattr("ciflyc.causal._model.blocks._BLOCK_BITS", 1)
    g = random_dag(Random(0), 150, 250)
    arcs = [*g.edges("-->"), *((("s", v), v) for v in g.nodes), *((v, ("t", v)) for v in g.nodes)]
    projected = causal.latent_projection({"-->": arcs}, g.nodes).edges("-->")
    closure = {(a, b) for a in g.nodes for b in causal.descendants(g, a) if a != b}
    assert {(a, b) for (_, a), (_, b) in projected if a != b} == closure
    assert set(causal.transitive_closure(g).edges("-->")) == closure


@pytest.mark.parametrize("transform", TRANSFORMATIONS)
def test_labels_isolated_nodes_and_roles_survive(transform):
    nodes = ("alone", (1, 2), 7, "c")
    g = Graph({"-->": [((1, 2), "c")], "<--": [("c", 7)]}, nodes, {"exposure": 7})
    result = pickle.loads(pickle.dumps(transform(g)))
    assert (result.nodes, result.roles) == (nodes, {"exposure": {7}})
    assert len(result.edges("-->")) == 2 or len(result.edges("---")) == 3


@pytest.mark.parametrize("transform", TRANSFORMATIONS)
@pytest.mark.parametrize("size", [0, 3])
def test_a_graph_without_edges(transform, size):
    result = transform(Graph({}, size))
    assert (result.nodes, result.edge_types) == (tuple(range(size)), ())


def test_projecting_away_everything():
    assert causal.latent_projection(graph("a --> b", outcome="b"), ["a", "b"]).nodes == ()


def test_a_closure_that_begins_one_by_one_and_ends_in_batches():
    pairs = [(v, v + 1) for v in range(0, 1000, 2)]
    chain = range(1000, 1300)
    g = causal.transitive_closure({"-->": [*pairs, *pairwise(chain)]})
    assert g.edges("-->") == [*pairs, *combinations(chain, 2)]


def test_the_canonical_dag_projects_back():
    for seed in range(40):
        d = diagram("ADMG", seed)
        dag = causal.canonical_dag(d.graph)
        new = set(dag.nodes) - set(d.nodes)
        assert causal.graph_class(dag) == "DAG" and dag.roles["latent"] == new | d.latent
        assert {(a, b) for a, b in dag.edges("-->") if a not in new} == d.directed
        children = [sorted(b for a, b in dag.edges("-->") if a == u) for u in new]
        assert sorted(map(tuple, children)) == sorted(d.bidirected)


def test_the_canonical_dag_takes_no_name_twice():
    dag = causal.canonical_dag({"<->": [("U1", "b")]})
    assert dag.edges("-->") == [("U2", "U1"), ("U2", "b")]
