"""`distances` against gadjid and against the functions for one guess."""

import re
import tracemalloc
from itertools import combinations, product

import numpy as np
import pytest

from causal.samples import graph
from ciflyc import causal
from ciflyc.causal._distances.samples import bits, mistakes, scoring
from ciflyc.formats import from_matrix, to_matrix
from ciflyc.formats._matrices.conventions import CONVENTIONS
from ciflyc.testing import random_graph
from ciflyc_runtime import Graph, GraphError

AIDS = ("parent_aid", "ancestor_aid", "oset_aid")
NAMES = (*AIDS, "sid", "shd")


def draw(count, p, kinds=("DAG", "CPDAG")):
    rng = np.random.default_rng(p)
    degrees = np.minimum(rng.choice([1, 2, 4, 8], count), p - 1)
    return [random_graph(kinds[i % len(kinds)], p, d, rng) for i, d in enumerate(degrees)]


def array_of(graphs, convention="gadjid"):
    return np.array([to_matrix(g, convention) for g in graphs])


def one_by_one(true, guesses, name, **options):
    return [getattr(causal, name)(true, guess, **options) for guess in guesses]


def renamed(g, name, order):
    edges = {kind: [(name(a), name(b)) for a, b in g.edges(kind)] for kind in g.edge_types}
    return Graph(edges, [name(v) for v in order])


@pytest.fixture
def all_stacked(monkeypatch):
    """Fail if a guess is left to the single function, which would make a comparison worthless."""
    monkeypatch.setattr(scoring._Scorer, "_alone", lambda *_: pytest.fail("not in a stack"))
    # The Python engine's limits for a stack are the wider ones.
    monkeypatch.setattr(scoring, "has_machine_code", lambda: False)


@pytest.mark.parametrize("p", [2, 5, 12, 63, 64, 65])
def test_gadjid_agrees(p, engine, all_stacked):
    gadjid = pytest.importorskip("gadjid")
    for name in NAMES:
        if name == "oset_aid" and p > 64:  # Its stacks end at one word of nodes.
            continue
        sample = array_of(draw(16, p, ["DAG"] if name == "sid" else ["DAG", "CPDAG"]))
        options = {} if name == "shd" else {"edge_direction": "from row to column"}
        for true in sample[:2]:
            expected = [getattr(gadjid, name)(true, guess, **options) for guess in sample]
            assert causal.distances(true, sample, name, convention="gadjid") == expected, name


@pytest.mark.parametrize(
    "name, p, count, form, on_jit",
    [
        ("parent_aid", 200, 16, list, False),
        ("ancestor_aid", 64, 16, list, False),
        ("oset_aid", 64, 16, array_of, False),
        ("parent_aid", 20, 32, list, True),
        ("parent_aid", 64, 16, array_of, True),
        ("shd", 100, 16, list, True),
    ],
)
def test_the_jit_engine_stacks_no_few_large_guesses(
    name, p, count, form, on_jit, engine, monkeypatch
):
    stacks, score = [], scoring._Scorer._score_stack
    monkeypatch.setattr(scoring._Scorer, "_score_stack", lambda *a: stacks.append(a) or score(*a))
    true, *guesses = draw(1 + count, p)
    found = causal.distances(true, form(guesses), name, convention="gadjid")
    assert found == one_by_one(true, guesses, name)
    assert bool(stacks) is (engine == "python" or on_jit)


def test_three_words_of_nodes_and_the_first_size_without_stacks():
    for p, name in [(130, "parent_aid"), (130, "ancestor_aid"), (65, "oset_aid")]:
        true, *guesses = draw(17, p)
        assert causal.distances(true, guesses, name) == one_by_one(true, guesses, name)


@pytest.mark.parametrize("name", AIDS)
def test_pdags_without_validation(name):
    """Most of these are no CPDAG, and many have a partly directed cycle."""
    guesses = []
    for types in product(["", "-->", "<--", "---"], repeat=6):
        pairs = list(zip(combinations(range(4), 2), types, strict=True))
        guesses.append({t: [pair for pair, own in pairs if own == t] for t in set(types) - {""}})
    rng = np.random.default_rng(0)
    graphs = [Graph(edges, 4) for edges in rng.choice(guesses, 250)]
    graphs = [g for g in graphs if is_acyclic(g)]
    for true in graphs[:3]:
        expected = one_by_one(true, graphs, name, validate=False)
        assert causal.distances(true, graphs, name, validate=False) == expected


def is_acyclic(g):
    arrows = to_matrix(g, "gadjid") == 1
    return not np.linalg.matrix_power(arrows, len(arrows)).any()


def test_blocks_pairs_and_lanes_may_end_anywhere(monkeypatch):
    true, *guesses = draw(46, 9)
    monkeypatch.setattr(scoring, "_BLOCK_CELLS", 9 * 64 * 20)
    monkeypatch.setattr(mistakes, "_PAIRS_AT_ONCE", 150)
    monkeypatch.setattr(mistakes, "lanes_per_block", lambda g: 64)
    for name in (*AIDS, "shd"):
        expected = one_by_one(true, guesses, name)
        assert causal.distances(true, iter(guesses), name) == expected
        assert causal.distances(true, array_of(guesses), name, convention="gadjid") == expected


@pytest.mark.parametrize("convention", sorted({*CONVENTIONS} - {"pcalg-pag"}))
def test_conventions(convention, all_stacked):
    true, *guesses = draw(20, 7)
    sample = array_of(guesses, convention)
    forms = [sample, list(sample), sample.tolist(), np.asfortranarray(sample, float)]
    if CONVENTIONS[convention].weighted:
        forms += [sample != 0, sample * np.random.default_rng(0).normal(size=sample.shape)]
    if convention == "gadjid":  # One of the two cells is enough for an undirected edge.
        forms.append(np.where(np.tril(sample) == 2, 0, sample))
    for name, form in product(["parent_aid", "shd"], forms):
        found = causal.distances(true, form, name, convention=convention)
        assert found == one_by_one(true, guesses, name)
        assert {(type(d), *map(type, d)) for d in found} == {(causal.Distance, float, int)}


@pytest.mark.parametrize("count", [3, 20])
def test_which_node_a_row_stands_for(count):
    true, *guesses = draw(1 + count, 6)
    expected = one_by_one(true, guesses, "parent_aid")
    sample = array_of(guesses)
    shuffled = renamed(true, int, [4, 2, 0, 5, 1, 3])
    named = renamed(true, "fedcba".__getitem__, range(6))
    for truth in (shuffled, named):
        assert causal.distances(truth, sample, "parent_aid", convention="gadjid") == expected
    edges = {"-->": [(a, b) for a, b in combinations("abcdef", 2)]}
    with pytest.raises(GraphError, match="with the nodes in the order of the rows"):
        causal.distances(edges, sample, "parent_aid", convention="gadjid")


def test_graphs_are_matched_by_label(all_stacked):
    true, *guesses = draw(20, 6)
    rng = np.random.default_rng(0)
    named = [renamed(g, str, rng.permutation(6).tolist()) for g in (true, *guesses)]
    for name in (*AIDS, "shd"):
        assert causal.distances(named[0], named[1:], name) == one_by_one(true, guesses, name)


def test_other_libraries_graphs_and_matrices():
    nx = pytest.importorskip("networkx")
    sparse = pytest.importorskip("scipy.sparse")
    true, *guesses = draw(19, 5, ["DAG"])
    forms = [sparse.csr_array, lambda m: nx.from_numpy_array(m, create_using=nx.DiGraph)] * 9
    mixed = [form(matrix) for form, matrix in zip(forms, array_of(guesses), strict=True)]
    found = causal.distances(true, mixed, "sid", convention="gadjid")
    assert found == one_by_one(true, guesses, "sid")


@pytest.mark.parametrize("form", ["array", "dict"])
def test_a_sampler_may_change_one_object_in_place(form):
    true, *guesses = draw(21, 6, ["DAG"])

    def sampler():
        state = np.zeros((6, 6)) if form == "array" else {}
        for g in guesses:
            if form == "array":
                state[:] = to_matrix(g, "gadjid")
            else:
                state["-->"] = g.edges("-->")
            yield state

    if form == "dict":  # A dict cannot hold an isolated node.
        guesses = [g for g in guesses if len({*sum(g.edges("-->"), ())}) == 6]
    found = causal.distances(true, sampler(), "sid", convention="gadjid")
    assert found == one_by_one(true, guesses, "sid") and len(set(found)) > 1


def test_shd_takes_any_graphs():
    odd = ["a o-> b <-> c", "a --> b --> c --> a", "a --> b --> a --- b --> c", "c <-- a --- b"]
    guesses = [*map(graph, odd * 6), graph("a --> b --> c", kind="MAG")]
    for true in guesses[-5:]:
        assert causal.distances(true, guesses, "shd") == one_by_one(true, guesses, "shd")
    pags = [causal.pag(g, latent=0) for g in draw(20, 6, ["DAG"])]
    true = Graph({"-->": [(1, 2)]}, range(1, 6))
    for convention in ("pcalg-pag", "causal-learn"):
        sample = array_of(pags, convention)
        found = causal.distances(true, sample, "shd", convention=convention)
        assert found == one_by_one(true, pags, "shd")


@pytest.mark.parametrize("count", [2, 40])
@pytest.mark.parametrize(
    ("name", "bad"),
    [
        *product(AIDS, ["a --> b --> c --> a", "a --> b --- c", "a --> b <-> c"]),
        *product(NAMES, ["a --> b --> c --> c", "a --> b; c --- c", "a --> b", "a --> b --> d"]),
        ("sid", "a --- b --- c"),
    ],
)
def test_a_bad_graph_is_named_by_its_position(name, bad, count, monkeypatch):
    monkeypatch.setattr(scoring, "_BLOCK_CELLS", 3 * 64 * 25)
    true = graph("a --> b --> c")
    with pytest.raises(GraphError) as alone:
        getattr(causal, name)(true, graph(bad))
    with pytest.raises(GraphError) as caught:
        causal.distances(true, [true] * count + [graph(bad)] * 9, name)
    assert str(caught.value) == f"guesses[{count}]: {alone.value}"


@pytest.mark.parametrize(
    ("convention", "cell", "value", "cause"),
    [
        ("row-to-column", (2, 0), 0.5, "the graph has a cycle: "),
        ("row-to-column", (2, 1), 0.5, "not a CPDAG: b --- c cannot be"),
        ("row-to-column", (2, 2), 0.5, "cycle: c --> c"),
        ("row-to-column", (0, 2), np.nan, r"M\[0, 2\] = nan .*replace missing values"),
        ("gadjid", (0, 2), 3, r"M\[0, 2\] = 3 .*is not an edge in the gadjid convention"),
        ("gadjid", (1, 0), 3, r"M\[0, 1\] = 1 with M\[1, 0\] = 3 is not an edge"),
        ("gadjid", (1, 0), 1, r"M\[0, 1\] = 1 with M\[1, 0\] = 1 is not an edge"),
        ("causal-learn", (0, 1), 1, "parent_aid covers only DAGs and CPDAGs"),
    ],
)
def test_a_bad_matrix_is_named_by_its_position(convention, cell, value, cause):
    true = graph("a --> b --> c")
    sample = array_of([true] * 30, convention).astype(float)
    sample[17][cell] = value
    with pytest.raises(GraphError, match=rf"^guesses\[17\]: .*{cause}"):
        causal.distances(true, sample, "parent_aid", convention=convention)


def test_a_sample_in_which_every_guess_is_bad():
    true = graph("a --> b --> c")
    for bad in ("x --> y --> z", "a --> b --> c --> a"):
        with pytest.raises(GraphError, match=r"^guesses\[0\]: (in the guess: )?the graph"):
            causal.distances(true, [graph(bad)] * 20, "oset_aid")


def test_what_the_single_functions_refuse_stays_refused():
    true = graph("a --> b --> c")
    with pytest.raises(GraphError, match=r"guesses\[20\]: in the guess: sid covers only DAGs"):
        causal.distances(true, [true] * 20 + [graph("a --- b --- c")], "sid", validate=False)
    mags = array_of([graph("a --> b --> c", kind="MAG")] * 20, "pcalg-pag")
    with pytest.raises(GraphError, match=r"guesses\[0\]: .* may hide confounding"):
        causal.distances(true, mags, "sid", convention="pcalg-pag")


def test_warnings_point_at_the_call():
    true = graph("a --> b")
    sample = np.array([[[0, 1], [0, 0]]] * 20 + [[[0, -1], [0, 0]]])
    with pytest.warns(UserWarning, match="each -1 is read as the weight") as caught:
        causal.distances(true, sample, "sid", convention="row-to-column")
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="sid ignores the role 'selected'"):
        causal.distances(true, [true] * 20 + [graph("a --> b", selected="a")], "sid")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "parent"}, "got 'parent'; did you mean 'parent_aid'?"),
        ({"name": causal.shd}, "name is one of 'parent_aid', "),
        ({"true": {"-->": [(0, 1), (1, 0)]}}, "the true graph: the graph has a cycle"),
        ({"true": {"-->": [(0, 0)]}, "name": "shd"}, "the true graph: the edge 0 --> 0 is a loop"),
        ({"guesses": np.zeros((2, 2))}, "(k, p, p) array; got the shape (2, 2)"),
        ({"guesses": {"-->": [(0, 1)]}}, "(k, p, p) array; got dict"),
        ({"guesses": Graph({}, 2)}, "array; got ciflyc_runtime.Graph"),
        ({"guesses": [Graph({}, 2)] * 20 + [None]}, "guesses[20]: expected a Graph"),
        ({"guesses": np.zeros((20, 3, 3))}, "the matrix has 3 rows, but the truth has 2 nodes"),
        ({"guesses": np.zeros((20, 2, 3))}, "guesses[0]: a matrix must be square"),
        ({"convention": None}, "a matrix does not say which way its edges point"),
        ({"convention": "rows"}, "unknown convention 'rows'"),
    ],
)
def test_bad_arguments(arguments, message):
    good = {"true": Graph({}, 2), "guesses": np.zeros((20, 2, 2)), "convention": "gadjid"}
    with pytest.raises(GraphError, match=re.escape(message)):
        causal.distances(**good | {"name": "sid"} | arguments)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("count", "p"), [(0, 3), (20, 0), (20, 1), (20, 3)])
def test_nothing_to_count(name, count, p):
    found = causal.distances(Graph({}, p), np.zeros((count, p, p)), name, convention="gadjid")
    assert found == [(0, 0)] * count


def test_memory_does_not_grow_with_the_sample(monkeypatch):
    monkeypatch.setattr(scoring, "_BLOCK_CELLS", 64 * 64 * 16)
    true, guess = array_of(draw(2, 64, ["DAG"]))

    def peak(count):
        sample = np.broadcast_to(guess, (count, 64, 64))
        tracemalloc.start()
        causal.distances(from_matrix(true, "gadjid"), sample, "shd", convention="gadjid")
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(1600) < 2 * peak(32)


def test_a_collision_of_hashes_joins_no_claims():
    nodes = np.array([1, 0, 1, 0])
    sets = np.array([[0, bits._ODD_MULTIPLIER] * 2], np.uint64)
    examples, group = bits.distinct(nodes, sets)
    assert nodes[examples[group]].tolist() == nodes.tolist()


def test_sizes_on_numpy_1(monkeypatch):
    monkeypatch.delattr(np, "bitwise_count", raising=False)
    flags = np.random.default_rng(0).random((9, 150)) < 0.3
    assert bits.sizes(bits.packed(flags)).tolist() == flags.sum(axis=1).tolist()
