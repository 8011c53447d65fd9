"""Random tables on random graphs, against Algorithm 1 and ciflypy, in every frontier mode."""

import random

import numpy as np
import pytest

import reference
from ciflyc_primitives import dconnected_admg, descendants
from ciflyc_runtime import Graph, use_engine
from ciflyc_runtime._arrays import search
from ciflyc_runtime._core import structure
from ciflyc_runtime.internal.searches import bind
from ciflyc_runtime.internal.structures import structure_of
from support import random_table, table_seeds

# Settings for large graphs, and the transition functions that each must come to call.
MODES = {
    "thin": ({"CHUNK": 0, "WIDE": 10**9}, {"step"}),
    "wide": ({"WIDE": 0}, {"step_wide"}),
    "switching": ({"CHUNK": 0, "WIDE": 16}, {"step", "step_wide"}),
}


def watch(monkeypatch, module, calls):
    """Note each change between the table's two ways to take a step."""
    program = module._TABLE.program
    for name in ("step", "step_wide"):

        def watched(*arguments, name=name, real=getattr(program, name)):  # noqa: B008
            calls.extend([name] if calls[-1:] != [name] else [])
            real(*arguments)

        monkeypatch.setattr(program, name, watched)


def instances(engine, count):
    for seed in table_seeds(engine, count):
        spec, module = random_table(seed)
        rng = random.Random(seed)
        for p in (1, 4, 9, 25):
            edges = reference.random_edges(rng, spec, p)
            yield rng, spec, module, p, edges, reference.random_sets(rng, spec, p)


@pytest.mark.parametrize("mode", MODES)
def test_every_frontier_mode_follows_algorithm_1(mode, monkeypatch):
    settings, functions = MODES[mode]
    monkeypatch.setattr(structure, "LARGE", 0)
    for name, value in settings.items():
        monkeypatch.setattr(search, name, value)
    calls = []
    for rng, spec, module, p, edges, sets in instances("python", 80):
        watch(monkeypatch, module, calls)
        g, expected = Graph(edges, p), reference.reach(spec, edges, sets)
        # Marks that one search left behind would spoil the next.
        for targets in (set(rng.sample(range(p), min(p, 2))) for _ in range(2)):
            assert module.reaches(g, targets, **sets) is bool(targets & expected), spec.text
            assert module.reach(g, **sets) == expected, spec.text
    assert set(calls) == functions


def test_both_engines_follow_algorithm_1(engine):
    moved = 0
    for _, spec, module, p, edges, sets in instances(engine, 300):
        g, expected = Graph(edges, p), reference.reach(spec, edges, sets)
        assert module.reach(g, **sets) == expected, spec.text
        on_edges = {name: set(nodes) & set(Graph(edges).nodes) for name, nodes in sets.items()}
        assert module.reach(edges, **on_edges) == reference.reach(spec, edges, on_edges), spec.text
        assert {v for v in range(p) if module.reaches(g, v, **sets)} == expected, spec.text
        moved += bool(expected - set().union(*sets.values()))
    assert moved > 5, "too few searches got anywhere for this test to mean much"


def test_answers_equal_ciflypy(engine):
    ciflypy = pytest.importorskip("ciflypy")
    for _, spec, module, p, edges, sets in instances(engine, 300):
        expected = ciflypy.reach(edges, sets, spec.text, table_as_string=True)
        assert module.reach(Graph(edges, p), **sets) == set(expected), spec.text


def test_large_graphs_equal_ciflypy(engine):
    """Big enough for numpy's frontiers, and for the jit engine to reorder its own."""
    ciflypy = pytest.importorskip("ciflypy")
    p = 40_000
    for seed in range(6):
        spec, module = random_table(seed)
        rng = random.Random(seed)
        edges = reference.random_edges(rng, spec, p, degree=5)
        g, sets = Graph(edges, p), reference.random_sets(rng, spec, p)
        expected = set(ciflypy.reach(edges, sets, spec.text, table_as_string=True))
        assert module.reach(g, **sets) == expected
        assert not module.reaches(g, set(range(p)) - expected, **sets)
        assert all(module.reaches(g, v, **sets) for v in sorted(expected)[:3])


def test_a_search_changes_between_python_and_numpy(monkeypatch):
    """A chain, then a wide fan that closes again, then another chain."""
    fan = range(2000, 8000)
    arcs = [(v, v + 1) for v in (*range(1999), *range(8000, 9999))]
    arcs += [(1999, v) for v in fan] + [(v, 8000) for v in fan]
    calls = []
    watch(monkeypatch, descendants, calls)
    with use_engine("python"):
        assert descendants.reach({"-->": arcs}, X=0) == set(range(10_000))
        assert calls == ["step", "step_wide", "step"]
        calls.clear()
        assert descendants.reaches({"-->": arcs}, 500, X=0)
        assert calls == ["step"], "reaches went on past its target"


def test_a_long_chain_needs_no_recursion(engine):
    p = 200_000
    g = Graph({"-->": np.column_stack((np.arange(p - 1), np.arange(1, p)))})
    assert dconnected_admg.reach(g, X=p - 1, Z=7) == set(range(7, p))


def test_walks_are_shortest_and_follow_the_rules():
    lengths = set()
    for rng, spec, module, p, edges, sets in instances("python", 150):
        distances = reference.distances(spec, edges, sets)
        for targets in (
            [rng.randrange(p)],
            rng.sample(range(p), min(p, 3)),
            sorted(distances)[-1:],
        ):
            walk = module.walk(Graph(edges, p), targets, **sets)
            best = min((distances[v] for v in targets if v in distances), default=None)
            assert (walk and len(walk.edges)) == best, spec.text
            if walk:
                assert walk.nodes[-1] in targets
                assert reference.accepts(spec, edges, sets, walk.nodes, walk.edges), spec.text
                lengths.add(best)
    assert lengths >= {0, 1, 2, 3, 4}


def test_a_walk_prints_in_the_users_names(engine):
    g = Graph({"-->": [("z", "x")], "<->": [("y", "x")]})
    walk = dconnected_admg.walk(g, "y", X="z", Z="x")
    assert (str(walk), walk.nodes, walk.edges) == ("z --> x <-> y", ("z", "x", "y"), ("-->", "<->"))
    assert dconnected_admg.walk(g, "y", X="z") is None


def test_a_caller_that_counts_on_the_order_of_sets_is_checked():
    assert bind(dconnected_admg, sets="X Z").reach_indices(
        structure_of(Graph({}, 2)), [{1}, set()]
    ) == {1}
    with pytest.raises(ImportError, match="has the sets X Z, but Z X were expected"):
        bind(dconnected_admg, sets="Z X")
