"""`reach_many` and NodeSets."""

import pickle
import random
import tracemalloc

import numpy as np
import pytest

import reference
from ciflyc_primitives import dconnected_admg, descendants, possible_descendants
from ciflyc_runtime import Graph, GraphError, NodeSets, _batch
from support import COLLIDER, random_table, table_seeds

PYTHON = "_arrays.sweep.PythonSweeper"
COMPILED = "_jit.running.sweep.Compiled"
ALWAYS = {"_batch._GRACE": 1e18}
STRATEGIES = {
    "free": {},
    "sweeps": ALWAYS,
    "ordered sweeps in narrow blocks": ALWAYS
    | {f"{PYTHON}.few_nodes": 0, f"{COMPILED}.few_nodes": 0, "_arrays.sweep._BLOCK_BITS": 1},
    # The budget lets sweeps begin, and after their first pass they find it spent.
    "sweeps that lose": {"_batch._GRACE": 0, "_batch._SHARE": 0, "_batch._NO_RACE": -1}
    | dict.fromkeys([f"{PYTHON}.least_cost", f"{COMPILED}.least_cost"], lambda *_: 0)
    | {"_jit.running.sweep._STINT": 0},
    "one by one": {"_batch._GRACE": 0, "_batch._SHARE": 0, "_batch._NO_RACE": -1},
}


@pytest.fixture(params=STRATEGIES)
def strategy(request, monkeypatch):
    for name, value in STRATEGIES[request.param].items():
        monkeypatch.setattr(f"ciflyc_runtime.{name}", value)


def test_reach_many_equals_repeated_reach(engine, strategy):
    for seed in table_seeds(engine, 40):
        spec, module = random_table(seed)
        rng = random.Random(seed)
        for count in (0, 1, 3, 63, 64, 65, 130):
            p = rng.randint(1, 20)
            g = Graph(reference.random_edges(rng, spec, p), p)
            queries = [reference.random_sets(rng, spec, p) for _ in range(count)]
            shared = {
                k: v for k, v in reference.random_sets(rng, spec, p).items() if rng.random() < 0.3
            }
            shared.pop(spec.sets[0], None)
            batch = {name: NodeSets(g, [query[name] for query in queries]) for name in spec.sets}
            expected = [module.reach(g, **query | shared) for query in queries]
            answers = module.reach_many(g, **batch | shared)
            assert list(answers) == expected, spec.text
            assert answers == NodeSets(g, expected)
            assert answers.count() == sum(map(len, expected))


def test_a_zigzag_and_a_ring(engine, strategy):
    p = 150
    zigzag = Graph({"-->": [(v, v + 1) if v % 2 == 0 else (v + 1, v) for v in range(p - 1)]})
    answers = dconnected_admg.reach_many(zigzag, X=NodeSets.singletons(zigzag), Z=range(1, p, 2))
    assert list(answers) == [{v} if v % 2 else set(range(p)) for v in range(p)]
    order = random.Random(0).sample(range(p), p)
    for kind in ("---", "-->"):
        ring = Graph({kind: list(zip(order, order[1:] + order[:1], strict=True))})
        assert possible_descendants.reach_many(ring, X=NodeSets.singletons(ring)).count() == p * p


def count_pauses(monkeypatch, engine):
    """Let sweeps run to their end, one pass at a time, and return a list that notes each pause."""
    sweeps, pauses = _batch.Sweeps._sweeps, []

    def noted(*arguments):
        for pause in sweeps(*arguments):
            pauses.append(pause)
            yield pause

    monkeypatch.setattr(_batch, "_GRACE", 1e18)
    monkeypatch.setattr(_batch.Sweeps, "_sweeps", noted)
    if engine == "jit":
        monkeypatch.setattr("ciflyc_runtime._jit.running.sweep._STINT", 0)
    return pauses


@pytest.mark.parametrize("shape", ["chain", "ring", "tree", "trees in a row"])
def test_the_order_lets_a_few_passes_do(shape, engine, monkeypatch):
    """With the nodes taken as they come, these would need hundreds."""
    p, rng = 600, random.Random(0)
    name = rng.sample(range(p), p)
    chain = [(name[v - 1], name[v]) for v in range(1, p)]
    tree = [
        (name[rng.randint(max(v - 3, v - v % 200), v - 1)], name[v]) for v in range(p) if v % 200
    ]
    links = [(name[v - 1], name[w]) for v in (200, 400) for w in range(v, v + 200)]
    edges, total = {
        "chain": ({"-->": chain}, p * (p + 1) // 2),
        "ring": ({"-->": [*chain, (name[-1], name[0])]}, p * p),
        "tree": ({"---": tree}, 3 * 200 * 200),
        "trees in a row": ({"---": tree, "-->": links}, 200 * (600 + 400 + 200)),
    }[shape]
    g, pauses = Graph(edges, p), count_pauses(monkeypatch, engine)
    assert possible_descendants.reach_many(g, X=NodeSets.singletons(g)).count() == total
    assert len(pauses) <= 3 * (6 if engine == "jit" else 2)  # The kernel takes up to five blocks.


def test_sweeps_go_on_where_they_paused(engine, monkeypatch):
    pauses = count_pauses(monkeypatch, engine)
    g = Graph({"-->": [(v, v + 1) if v % 2 == 0 else (v + 1, v) for v in range(99)]})
    answers = dconnected_admg.reach_many(g, X=NodeSets.singletons(g), Z=range(1, 100, 2))
    assert list(answers) == [{v} if v % 2 else set(range(100)) for v in range(100)]
    assert len(pauses) > 50


def single_queries(monkeypatch):
    """Return a list that notes each query of a batch that is asked alone."""
    asked, ask = [], _batch._Batch.ask
    monkeypatch.setattr(_batch._Batch, "ask", lambda *given: asked.append(1) or ask(*given))
    return asked


def test_costly_queries_win_the_sweeps_a_budget(engine, monkeypatch):
    """At first not even one pass is affordable. Each query crosses half of the chain."""
    p, count = 60_000, 64
    g, asked = Graph({"-->": [(v, v + 1) for v in range(p - 1)]}), single_queries(monkeypatch)
    starts = range(0, p, p // count)[:count]
    answers = descendants.reach_many(g, X=NodeSets(g, starts))
    assert answers.count() == sum(p - v for v in starts)
    assert len(asked) == {"python": 4, "jit": 2}[engine]


def test_cheap_queries_are_asked_one_by_one(engine, monkeypatch):
    g, asked = Graph({"-->": [(0, 1)]}, 10**6), single_queries(monkeypatch)
    monkeypatch.setattr(_batch._Batch, "words", None)  # No sweep may even be prepared.
    assert descendants.reach_many(g, X=NodeSets(g, range(64))).count() == 65
    assert len(asked) == 64


def test_sweeps_that_need_many_passes_do_half_the_work_of_the_queries(engine, monkeypatch):
    p, spent = 3000, []
    zigzag = Graph({"-->": [(v, v + 1) if v % 2 == 0 else (v + 1, v) for v in range(p - 1)]})
    spend_on = _batch.SweepBudget.spend_on
    monkeypatch.setattr(
        _batch.SweepBudget, "spend_on", lambda *given: spent.append(given[0]) or spend_on(*given)
    )
    answers = dconnected_admg.reach_many(zigzag, X=NodeSets(zigzag, [0] * 40), Z=range(1, p, 2))
    budget = spent[-1]
    assert (answers.count(), budget._queries) == (40 * p, 40)
    assert 0.45 < budget._used / budget._cost_of_queries < 0.6


def test_large_sets_are_kept_only_as_bits():
    g = Graph({}, 2000)
    tracemalloc.start()
    sets = NodeSets(g, map(range, range(2000)))
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 1.2 * 2000 * 2000 / 8
    assert (sets[1999], sets.count()) == (set(range(1999)), 1999 * 1000)


def test_answers_feed_the_next_call(engine):
    g = Graph(COLLIDER)
    below = descendants.reach_many(g, X=NodeSets(g, ["z", "u", "y"]))
    connected = dconnected_admg.reach_many(g, X="z", Z=below - ["z", "u"])
    assert list(connected) == [{"z", "x", "u", "y"}, {"z", "x", "u", "y"}, {"z", "x"}]


def test_plain_sets_alone_are_a_batch_of_one():
    assert list(descendants.reach_many(COLLIDER, X="u")) == [{"u", "x", "y"}]
    assert len(descendants.reach_many({}, X=NodeSets.singletons({}))) == 0


@pytest.mark.parametrize("count", [0, 1, 63, 64, 65, 129])
def test_set_algebra(count):
    rng, nodes = random.Random(count), list("abcdefg")
    g = Graph({}, nodes)
    a, b = ([set(rng.sample(nodes, rng.randint(0, 7))) for _ in range(count)] for _ in range(2))
    first, second = NodeSets(g, a), NodeSets(g, b)
    assert list(first & second) == list(map(set.__and__, a, b))
    assert list(first | second) == list(map(set.__or__, a, b))
    assert list(first - second) == list(map(set.__sub__, a, b))
    assert list(~first) == [set(nodes) - x for x in a]
    assert (~first).count() == 7 * count - first.count()
    assert list({"a", "b"} - first) == [{"a", "b"} - x for x in a]
    assert list("a" | first) == list(first | ["a"]) == [x | {"a"} for x in a]
    assert (first | "a").count() == sum(len(x | {"a"}) for x in a)
    matrix = first.to_numpy()
    assert (matrix.dtype, matrix.shape) == (np.bool_, (count, 7))
    assert matrix.tolist() == [[v in x for v in nodes] for x in a]
    assert list(pickle.loads(pickle.dumps(first))) == a
    assert list((~~first)[1::2]) == a[1::2]


def test_indexing():
    sets = NodeSets(Graph({}, 3), [[0], [1, 2]])
    for batch in (sets, ~~sets):
        assert batch[-1] == batch[np.uint8(1)] == {1, 2}
        batch[0].add(2)
        assert batch[0] == {0}
        with pytest.raises(IndexError):
            batch[2]


def test_a_pickle_that_does_not_fit_its_graph_is_refused():
    rebuild, (_, count, words) = NodeSets(Graph({}, 99), [98]).__reduce__()
    with pytest.raises(GraphError, match="do not fit"):
        rebuild(Graph({}, 2), count, words)


def test_a_batch_shows_its_first_sets():
    g = Graph({}, list("abcdefgh"))
    assert repr(NodeSets(g, [])) == "<NodeSets of 0 queries>"
    assert repr(NodeSets(g, [["c", "a"]])) == "<NodeSets of 1 query: {'a', 'c'}>"
    assert repr(~NodeSets(g, [[], *[g.nodes] * 6])) == (
        "<NodeSets of 7 queries: {'a', 'b', 'c', 'd', 'e', 'f' and 2 more}, "
        "{}, {}, {}, {} and 2 more>"
    )


@pytest.mark.parametrize("sets", [[{"z"}, {"u"}], (["z"], ["u", "x"]), ["z", frozenset("u")]])
def test_a_list_of_sets_is_sent_to_node_sets(sets):
    with pytest.raises(GraphError, match=r"X holds several node sets.*NodeSets\(graph, sets\)"):
        descendants.reach_many(COLLIDER, X=sets)


def test_batches_that_do_not_fit_are_refused():
    g, other = Graph(COLLIDER), Graph(COLLIDER, nodes="y u x z".split())
    with pytest.raises(GraphError, match="Z has 1 queries, but the batch has 4"):
        dconnected_admg.reach_many(g, X=NodeSets.singletons(g), Z=NodeSets(g, ["x"]))
    with pytest.raises(GraphError, match="X was made for a graph with other nodes"):
        dconnected_admg.reach_many(g, X=NodeSets.singletons(other))
    with pytest.raises(GraphError, match="other nodes"):
        NodeSets.singletons(g) & NodeSets.singletons(other)
    with pytest.raises(GraphError, match="unknown node 'q' in set 1"):
        NodeSets(g, ["x", "q"])
    with pytest.raises(GraphError, match="reach_many"):
        dconnected_admg.reach(g, X=NodeSets.singletons(g))
