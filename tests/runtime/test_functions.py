"""Graphs that are given as neighbour functions, in each way of shipping a table."""

import importlib
import random

import numpy as np
import pytest
from click.testing import CliRunner

import reference
from ciflyc import Graph, GraphError, causal
from ciflyc._cli import main
from ciflyc_primitives import dconnected_admg, descendants
from support import DSEP, FROZEN, FUZZ_EXAMPLES, output_of, random_table, standalone

SEEDS = range(FUZZ_EXAMPLES // 6)
# The nodes 1, 2, 3 and so on, with v --> 2v and v --> 2v + 1.
TREE = {"-->": lambda v: (2 * v, 2 * v + 1), "<--": lambda v: [v // 2] if v > 1 else []}


def functions_of(spec, edges, asked):
    adjacent = reference.neighbours(spec, edges)

    def function(name):
        def row(v):
            asked.add(v)
            return (w for kind, w in adjacent.get(v, ()) if kind == name)

        return row

    used = [names for names in spec.edges if edges.keys() & set(names)] or spec.edges
    return {name: function(name) for names in used for name in names}


def check(spec, module, seed):
    rng = random.Random(seed)
    for p in (3, 8, 20):
        edges = reference.random_edges(rng, spec, p)
        sets = reference.random_sets(rng, spec, p)
        asked = set()
        g = functions_of(spec, edges, asked)
        distances = reference.distances(spec, edges, sets)
        assert module.reach(g, **sets) == set(distances), spec.text
        assert {v for v in range(p) if module.reaches(g, v, **sets)} == set(distances)
        in_any_state = reference.Spec(**vars(spec) | {"outputs": [(None, None)]})
        assert asked <= reference.reach(in_any_state, edges, sets)
        for v in range(p if hasattr(module, "walk") else 0):
            walk = module.walk(g, v, **sets)
            assert (walk and len(walk.edges)) == distances.get(v)
            assert not walk or reference.accepts(spec, edges, sets, walk.nodes, walk.edges)
            assert not walk or walk.nodes[-1] == v


@pytest.fixture(scope="module")
def three_ways(tmp_path_factory):
    """Return each random table with its seed, as a plain, a standalone and a vendored module."""
    folder = tmp_path_factory.mktemp("functions")
    specs = [random_table(seed)[0] for seed in SEEDS]
    for seed, spec in enumerate(specs):
        (folder / f"t{seed}.txt").write_text(spec.text, "utf-8")
    tables = map(str, folder.glob("*.txt"))
    options = ["--vendor", "--no-jit", "-o", str(folder / "random_tables")]
    assert CliRunner().invoke(main, ["compile", *tables, *options]).exit_code == 0
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        vendored = [importlib.import_module(f"random_tables.t{seed}") for seed in SEEDS]
    return [
        (spec, module, seed)
        for seed, spec in enumerate(specs)
        for module in (random_table(seed)[1], standalone(spec.text), vendored[seed])
    ]


def test_random_tables_follow_algorithm_1(three_ways):
    for spec, module, seed in three_ways:
        check(spec, module, seed)


def test_random_tables_get_ciflypys_answers(three_ways):
    ciflypy = pytest.importorskip("ciflypy")
    for spec, module, seed in three_ways:
        rng = random.Random(seed)
        edges = reference.random_edges(rng, spec, 12)
        sets = {name: sorted(nodes) for name, nodes in reference.random_sets(rng, spec, 12).items()}
        expected = ciflypy.reach(edges, sets, spec.text, table_as_string=True)
        assert module.reach(functions_of(spec, edges, set()), **sets) == set(expected)


def test_stored_modules(monkeypatch, engine):
    for release in FROZEN.glob("[0-9]*"):
        monkeypatch.syspath_prepend(release)
    from test_frozen import SPECS

    for name, spec in (SPECS | {"frozen_dsep_03": SPECS["frozen_dsep"]}).items():
        module = importlib.import_module(name)
        module.reach(Graph({}, 1), **{spec.sets[0]: 0})  # The engine now replaces the methods.
        check(spec, module, 0)


@pytest.fixture(params=["plain", "standalone"])
def dsep(request):
    return dconnected_admg if request.param == "plain" else standalone(DSEP)


def test_only_the_part_that_is_reached_must_be_finite(dsep):
    assert dsep.reach(TREE, X=2, Z=[3, 4, 5]) == {1, 2, 3, 4, 5}
    assert descendants.reaches(TREE, 1000, X=3) and len(descendants.walk(TREE, 12, X=1).edges) == 3


def test_networkx_with_pairs_as_nodes(dsep):
    nx = pytest.importorskip("networkx")
    G = nx.DiGraph([((0, 0), "ab"), ("ab", ()), ((), 7)])
    g = {"-->": G.successors, "<--": G.predecessors}
    assert dsep.reach(g, X=(0, 0)) == dsep.reach({"-->": G.edges}, X=(0, 0)) == set(G)
    for Z in ("ab", ["ab"], {"ab"}, frozenset(["ab"]), iter(["ab"]), np.array(["ab"])):
        assert dsep.reach(g, X=(0, 0), Z=Z) == {(0, 0), "ab"}
    assert dconnected_admg.walk(g, [7], X=[(0, 0), "ab"]).nodes == ("ab", (), 7)
    with pytest.raises(nx.NetworkXError, match="typo"):
        dsep.reach(g, X="typo")


def test_answers_hold_pythons_own_numbers(dsep):
    A = np.array([[0, 1], [0, 0]])
    g = {"-->": lambda v: A[v].nonzero()[0], "<--": lambda v: A[:, v].nonzero()[0]}
    for graph in (g, {"-->": np.argwhere(A)}):
        assert list(map(type, dsep.reach(graph, X=np.int64(0)))) == [int, int]
        assert list(map(type, dconnected_admg.walk(graph, 1, X=0).nodes)) == [int, int]


@pytest.mark.parametrize(
    "graph, sets, message",
    [
        ({"-->": TREE["-->"]}, {}, "neighbour function for '<--'"),
        (TREE | {"<->": []}, {}, "either neighbour functions or edge lists"),
        ({"<->": [(0, 1)]} | TREE, {}, "either neighbour functions or edge lists"),
        (TREE | {"---": TREE["-->"]}, {}, "'---' edges"),
        ({"<->": {}.get}, {}, "'<->' gave None for .*1"),
        ({"<->": lambda v: "ab"}, {}, "'<->' gave 'ab'"),
        ({"<->": lambda v: []}, {"Z": [False, True]}, "flags|mask"),
        ({"<->": lambda v: []}, {"Z": [[1]]}, "hashable"),
        ({"<->": lambda v: []}, {"Z": np.eye(2)}, "one dimension"),
    ],
)
def test_mistakes_are_named(dsep, graph, sets, message):
    with pytest.raises(ValueError, match=message):
        dsep.reach(graph, X=1, **{"Z": [2, 3]} | sets)


def test_a_direction_that_the_table_does_not_read_may_be_left_out():
    assert descendants.reach({"-->": lambda v: range(v)}, X=2) == {0, 1, 2}


@pytest.mark.parametrize("error", [TypeError, KeyError, ValueError])
def test_a_functions_exception_passes_through(dsep, error):
    def fail(v):
        raise error("mine")

    with pytest.raises(error, match="mine") as caught:
        dsep.reaches({"<->": fail}, 1, X=0)
    assert caught.type is error


@pytest.mark.parametrize(
    "call",
    [
        Graph,
        lambda g: descendants.reach_many(g, X=1),
        lambda g: causal.ancestors(g, 1),
        lambda g: causal.shd(g, g),
    ],
)
def test_what_needs_the_whole_graph_says_so(call, engine):
    with pytest.raises(GraphError, match="a neighbour function cannot list the whole graph"):
        call(TREE)


@pytest.mark.parametrize("choice", ["auto", "jit"])
def test_neither_numpy_nor_machine_code_is_loaded(choice):
    code = """if True:
        import sys
        from ciflyc_primitives import descendants as m
        g = {"-->": lambda v: [v - 1] if v else []}
        m.reach(g, X=50_000), m.reaches(g, 0, X=50_000), m.walk(g, 0, X=9)
        print([name for name in sys.modules if name == "numpy" or "._jit.running" in name])"""
    assert output_of(code, env={"CIFLYC_ENGINE": choice}) == "[]"
