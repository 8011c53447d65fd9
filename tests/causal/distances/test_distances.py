"""The distances against brute force and gadjid, and their blocks on real executors."""

import multiprocessing
import random
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import combinations, pairwise, permutations
from types import SimpleNamespace

import numpy as np
import pytest

from causal.samples import seeds
from causal.small_graphs import equivalence_classes
from ciflyc import causal
from ciflyc.causal._distances import workers
from ciflyc.causal._model import blocks
from ciflyc_runtime import Graph, GraphError

AIDS = ("parent_aid", "ancestor_aid", "oset_aid")


def paths(edges, x, y):
    return [
        (x, *inner, y)
        for count in range(3)
        for inner in permutations(set(range(4)) - {x, y}, count)
        if all(step in edges for step in pairwise((x, *inner, y)))
    ]


def below(edges, nodes):
    return set(nodes) | {y for x in nodes for y in range(4) if x != y and paths(edges, x, y)}


def adjusts(dag, x, y, w):
    """The adjustment criterion in a DAG, path by path."""
    causal_paths = paths(dag, x, y)
    if w & below(dag, {v for path in causal_paths for v in path[1:]}):
        return False
    for path in set(paths(dag | {(b, a) for a, b in dag}, x, y)) - set(causal_paths):
        triples = zip(path, path[1:], path[2:], strict=False)
        if all(
            w & below(dag, [v]) if {(a, v), (b, v)} <= dag else v not in w for a, v, b in triples
        ):
            return False
    return True


class Known:
    def __init__(self, directed, undirected, dags):
        self.graph = Graph({"-->": directed, "---": undirected}, 4)
        self.directed, self.dags = directed, dags
        self.possible = directed | undirected | {(b, a) for a, b in undirected}

    def amenable(self, x, y):
        return all(path[:2] in self.directed for path in paths(self.possible, x, y))

    def claim(self, name, x, y):
        """Return "none", "unidentified" or the set to adjust for."""
        on_paths = {v for path in paths(self.possible, x, y) for v in path[1:]}
        if (y, x) in self.directed if name == "parent_aid" else not on_paths:
            return "none"
        if not self.amenable(x, y):
            return "unidentified"
        if name == "parent_aid":
            return {a for a, b in self.directed if b == x}
        if name == "ancestor_aid":
            return {a for a in range(4) if a != x and paths(self.directed, a, x)}
        return {a for a, b in self.directed if b in on_paths} - below(self.possible, on_paths) - {x}

    def refutes(self, claim, x, y):
        if claim == "none":
            return bool(paths(self.possible, x, y))
        if claim == "unidentified":
            return self.amenable(x, y)
        return not all(adjusts(dag, x, y, claim) for dag in self.dags)


def test_brute_force_on_four_nodes(engine):
    rng, classes = random.Random(0), sorted(equivalence_classes(4).items(), key=repr)

    def draw():
        cpdag, dags = rng.choice(classes)
        dag = rng.choice(dags)
        return Known(*cpdag, dags) if rng.random() < 0.6 else Known(dag, frozenset(), [dag])

    for _ in seeds(125):
        true, guess = draw(), draw()
        for name in AIDS:
            pairs = permutations(range(4), 2)
            wrong = sum(true.refutes(guess.claim(name, x, y), x, y) for x, y in pairs)
            assert getattr(causal, name)(true.graph, guess.graph) == (wrong / 12, wrong), name
        changed = true.possible ^ guess.possible
        differing = sum(bool({(a, b), (b, a)} & changed) for a, b in combinations(range(4), 2))
        assert causal.shd(true.graph, guess.graph) == (differing / 6, differing)


def random_dag(rng, p, degree):
    arcs = np.argwhere(np.triu(rng.random((p, p)) < degree / (p - 1), 1))
    return Graph({"-->": rng.permutation(p)[arcs]}, p)


def matrix(g):
    codes = np.zeros((len(g.nodes),) * 2, np.int8)
    for code, kind in ((1, "-->"), (2, "---")):
        for edge in g.edges(kind):
            codes[edge] = code
    return codes


@pytest.mark.parametrize("block_bits", [1, blocks._BLOCK_BITS])
def test_gadjid_agrees(engine, block_bits, monkeypatch):
    gadjid = pytest.importorskip("gadjid")
    monkeypatch.setattr(blocks, "_BLOCK_BITS", block_bits)
    rng, rows = np.random.default_rng(0), {"edge_direction": "from row to column"}
    for p in [2, 5, 8, 12, 20] * 8 + [63, 64, 65, 140]:
        dags = [random_dag(rng, p, rng.choice([1, 2, 4, 8])) for _ in range(2)]
        assert causal.sid(*dags) == gadjid.sid(*map(matrix, dags), **rows)
        graphs = [causal.cpdag(g) if rng.random() < 0.7 else g for g in dags]
        assert causal.shd(*graphs) == gadjid.shd(*map(matrix, graphs))
        for name in AIDS:
            expected = getattr(gadjid, name)(*map(matrix, graphs), **rows)
            assert getattr(causal, name)(*graphs) == expected, name


def test_nodes_are_matched_by_label():
    edges = {"-->": [("a", "c"), ("d", "c")], "---": [("a", "b")]}
    for distance in (causal.parent_aid, causal.shd):
        assert distance(Graph(edges, list("abcd")), Graph(edges, list("dacb"))).mistakes == 0
    with pytest.raises(
        GraphError, match=r"only the true graph has 'b', 'd'|'d', 'b'.*guess has 'e'"
    ):
        causal.parent_aid(edges, {"-->": [("a", "c"), ("c", "e")]})
    with pytest.raises(GraphError, match="differ only in case: 'Erk', 'erk'"):
        causal.shd({"-->": [("Erk", 1)]}, {"-->": [("erk", 1)]})


def test_shd_takes_any_two_graphs():
    """The expected value compares, pair by pair, what each graph draws from left to right."""
    rng, p = np.random.default_rng(0), 5
    mirror = {"-->": "<--", "<->": "<->", "---": "---", "o->": "<-o", "o-o": "o-o", "e": "back"}
    mirror |= {"<--": "-->", "<-o": "o->"}

    def draw():
        edges, drawn = {}, {pair: set() for pair in combinations(range(p), 2)}
        for name in rng.choice(list(mirror), 7).tolist():
            a, b = rng.choice(p, 2, replace=False).tolist()
            edges.setdefault(name, []).append((a, b))
            drawn[min(a, b), max(a, b)].add(name if a < b else mirror[name])
        return Graph(edges, rng.permutation(p)), drawn

    for _ in range(200):
        (g, first), (h, second) = draw(), draw()
        assert causal.shd(g, h).mistakes == sum(first[pair] != second[pair] for pair in first)
    with pytest.raises(GraphError, match="a <-> a is a loop"):
        causal.shd({"<->": [("a", "a")]}, Graph({}, ["a"]))


def test_sid_is_for_dags():
    chain, fork = {"-->": [(1, 2), (2, 3)]}, {"-->": [(2, 1), (2, 3)]}
    assert causal.sid(chain, fork).mistakes == 3
    with pytest.raises(GraphError, match="sid covers only DAGs"):
        causal.sid(chain, {"---": [(1, 2), (2, 3)]})


@pytest.mark.parametrize("p", [0, 1])
def test_graphs_without_a_pair(p):
    for name in (*AIDS, "sid", "shd"):
        assert getattr(causal, name)(Graph({}, p), Graph({}, p)) == (0, 0)


@pytest.fixture
def pair(monkeypatch):
    """Two graphs that take 30 blocks."""
    monkeypatch.setattr(blocks, "_BLOCK_BITS", 1)
    rng = np.random.default_rng(1)
    return [random_dag(rng, 64 * 30, 2) for _ in range(2)]


def test_progress(pair):
    calls = []
    causal.parent_aid(*pair, progress=lambda *call: calls.append(call))
    assert calls == [(64 * blocks, 64 * 30) for blocks in range(1, 31)]


def test_oset_blocks_shrink_as_treatments_have_more_outcomes():
    chain, calls = {"-->": [(v, v + 1) for v in range(299)]}, []
    causal.oset_aid(chain, chain, progress=lambda done, total: calls.append(done))
    assert calls[-1] == 300
    assert calls[0] * 150 < 10_000  # pairs in a block


@pytest.fixture(params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "dask":
        distributed = pytest.importorskip("distributed")
        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
        with distributed.LocalCluster(n_workers=2, **options) as cluster:
            with distributed.Client(cluster) as client:
                yield client.get_executor()
    elif request.param == "processes":
        with ProcessPoolExecutor(3, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        with ThreadPoolExecutor(2) as pool:
            yield pool


def test_executors(pair, executor, monkeypatch):
    submit, carried, calls = executor.submit, [], []

    def watched(function, *arguments):
        carried.append(arguments[-1] is not None)
        return submit(function, *arguments)

    monkeypatch.setattr(executor, "submit", watched)
    spread = causal.parent_aid(*pair, executor=executor, progress=lambda *call: calls.append(call))
    assert spread == causal.parent_aid(*pair)
    assert calls == [(64 * blocks, 64 * 30) for blocks in range(1, 31)]
    assert causal.oset_aid(*pair, executor=executor) == causal.oset_aid(*pair)
    assert carried.count(False) > carried.count(True) >= 4, "the graphs went out with most tasks"

    def interrupt(done, total):
        raise KeyboardInterrupt

    carried.clear()
    with pytest.raises(KeyboardInterrupt):
        causal.parent_aid(*pair, executor=executor, progress=interrupt)
    assert len(carried) < 5, "work was queued that an interrupt could not take back"
    assert not workers._own_jobs


def test_an_executor_with_many_workers_gets_a_block_for_each():
    g, calls = random_dag(np.random.default_rng(0), 64 * 24, 1), []
    with ThreadPoolExecutor(24) as pool:
        causal.parent_aid(g, g, executor=pool, progress=lambda *call: calls.append(call))
    assert len(calls) == 24


def test_cancelled_blocks_end_the_call(pair):
    class Closing(ThreadPoolExecutor):
        """What `shutdown(cancel_futures=True)` leaves behind: no worker will see these."""

        def submit(self, *arguments):
            future = Future()
            future.cancel()
            return future

    with pytest.raises(CancelledError):
        causal.parent_aid(*pair, executor=Closing())


def test_a_dask_client_is_no_executor():
    client = SimpleNamespace(submit=print, get_executor=print)
    with pytest.raises(TypeError, match=r"client\.get_executor\(\)"):
        causal.parent_aid({}, {}, executor=client)


def test_an_error_says_which_graph_is_at_fault():
    dag, cycle = {"-->": [(0, 1)]}, {"-->": [(0, 1), (1, 0)]}
    with pytest.raises(GraphError, match=r"^in the guess: the graph has a cycle"):
        causal.parent_aid(dag, cycle)
    with pytest.raises(GraphError, match=r"^in the true graph: the graph has a cycle"):
        causal.parent_aid(cycle, dag)
    with pytest.raises(GraphError, match=r"^in the guess: sid covers only DAGs.*parent_aid"):
        causal.sid(dag, {"---": [(0, 1)]})
