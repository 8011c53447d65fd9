"""`GraphClass` and `walks`, with which a new criterion is tested against its definition."""

import pickle
from itertools import combinations, pairwise, permutations, product
from random import Random

import pytest

import ciflyc
from ciflyc import Graph, causal
from ciflyc.testing import GraphClass, all_graphs, find_counterexample, paths, random_graph, walks
from support import FUZZ_EXAMPLES
from test_testing_classes import tried

TYPES = ["-->", "---"]
# A section is a stretch of --- edges. It is open if it is a collider and meets Z, or is neither.
CHAIN_SEPARATION = """\
EDGES --> <--, ---
COLORS tail, head, met
SETS X, Z
START <-- [tail] AT X
OUTPUT ... [tail, head]
... [tail] | ---, <-- [tail] | next not in Z
... [tail, head] | --> [head] | next not in Z
... [tail, head] | --> [met] | next in Z
... [head] | --- [head] | next not in Z
... [head] | --- [met] | next in Z
... [met] | --- [met] | true
... [met] | <-- [tail] | next not in Z
"""
SETS = {"X": "one", "Z": "many"}


def anterior(g, nodes):
    steps = [*g.edges("-->"), *g.edges("---"), *((b, a) for a, b in g.edges("---"))]
    found = set(nodes)
    while more := {a for a, b in steps if b in found} - found:
        found |= more
    return found


def is_chain_graph(g):
    return not any(b in anterior(g, [a]) for a, b in g.edges("-->"))


def connected_in_the_moral_graph(g, X, Z):
    """The global Markov property of Lauritzen, Wermuth and Frydenberg."""
    lines = Graph({"---": g.edges("---")}, g.nodes)
    found = set()
    for y in set(g.nodes) - Z:
        kept = anterior(g, {X, y} | Z)
        arrows = [(a, b) for a, b in g.edges("-->") if b in kept]
        married = [
            (a, c) for (a, b), (c, d) in combinations(arrows, 2) if b in anterior(lines, [d])
        ]
        moral = [e for e in arrows + married + g.edges("---") if set(e) <= kept - Z]
        if X in anterior(Graph({"---": moral}, g.nodes), [y]):
            found.add(y)
    return found


CHAIN_GRAPHS = GraphClass(TYPES, is_chain_graph)
# Without this rule, the table is wrong only on graphs that hold a --> b --- c <-- d.
FAULTY = CHAIN_SEPARATION.replace("... [head] | --- [met] | next in Z\n", "")


def search(table, kind, **options):
    reach = ciflyc.loads(table).reach
    return find_counterexample(
        reach, connected_in_the_moral_graph, kind, SETS, disjoint=True, **options
    )


def test_a_correct_table_passes_on_every_chain_graph_of_four_nodes(capsys):
    assert search(CHAIN_SEPARATION, CHAIN_GRAPHS, samples=20) is None
    text = capsys.readouterr().out
    assert "every accepted graph with ---, --> edges of up to 4 nodes" in text
    assert "Tried 20 random cases of 5 to 10 nodes" in text


@pytest.mark.parametrize("seed", range(max(FUZZ_EXAMPLES // 100, 1)))
@pytest.mark.parametrize(
    "kind, where", [(CHAIN_GRAPHS, None), (TYPES, lambda g, X, Z: is_chain_graph(g))]
)
def test_random_graphs_alone_find_a_missing_rule(kind, where, seed):
    found = search(FAULTY, kind, where=where, exhaustive=0, seed=seed)
    assert is_chain_graph(found.graph) and found.found < found.expected


def test_a_strict_condition_does_not_leave_only_sparse_graphs():
    cases = tried(TYPES, where=is_chain_graph, exhaustive=0, samples=100)
    large = [g for g, _ in cases if len(g.nodes) >= 8]
    assert len(large) == 30
    assert sum(len(g.edges("-->") + g.edges("---")) > len(g.nodes) for g in large) >= 6


def test_all_chain_graphs():
    """Of the 4³ simple graphs on 3 nodes, 2 * (2³ - 1) are a cycle with an arrow."""
    assert [len(list(all_graphs(CHAIN_GRAPHS, p))) for p in (1, 2, 3)] == [1, 4, 50]


def test_graphs_with_loops_come_once_each():
    """There are 2, 16 and 512 relations on up to 3 points, and 3,044 unlabelled ones on 4."""
    cases = tried(GraphClass(["-->"], loops=True), exhaustive=4, samples=0)
    assert len(cases) == 2 + 16 + 512 + 3044
    sparse = [g.edges("-->") for g, _ in cases[530:] if len(g.edges("-->")) <= 4]
    shapes = {
        min(tuple(sorted((n[a], n[b]) for a, b in edges)) for n in permutations(range(4)))
        for edges in sparse
    }
    assert len(shapes) == len(sparse)


def has_every_loop(g):
    loops = [(sign, a) for sign in g.edge_types for a, b in g.edges(sign) if a == b]
    return sorted(loops) == [("-->", v) for v in g.nodes]


def is_connected(g):
    return len(g.nodes) > 1 and anterior(g, [0]) == set(g.nodes)


@pytest.mark.parametrize(
    "kind",
    [
        CHAIN_GRAPHS,
        GraphClass(["-->", "<->"], has_every_loop, loops=True),
        GraphClass(["---"], is_connected),
    ],
)
def test_random_graphs_are_accepted_and_not_thin(kind):
    graphs = [random_graph(kind, 10, 3, seed) for seed in range(10)]
    assert all(map(kind.accepts, graphs))
    edges = [a != b for g in graphs for sign in g.edge_types for a, b in g.edges(sign)]
    assert sum(edges) > 100  # of the 150 that the degree offers


def test_shrinking_keeps_the_loops_that_the_class_needs():
    def has_no_long_path(g):
        return all(len(path.edges) < 2 for path in paths(g, g.nodes, g.nodes))

    kind = GraphClass(["-->"], has_every_loop, loops=True)
    found = find_counterexample(has_no_long_path, lambda g: True, kind, {}, exhaustive=0)
    assert has_every_loop(found.graph) and len(found.graph.edges("-->")) == 3 + 2


def test_a_class_without_graphs_of_some_sizes():
    kind = GraphClass(["---"], lambda g: len(g.nodes) == 3)
    assert len(tried(kind, samples=2)) == 8
    with pytest.raises(ValueError, match="`accepts` held for no graph of 4 nodes"):
        random_graph(kind, 4, 2)
    with pytest.raises(ValueError, match="`accepts` holds for no graph"):
        tried(kind, max_nodes=2)


def test_bad_classes():
    for types in ("-->", [], ["DAG"], ["--> <--"], None):
        with pytest.raises(ValueError, match="edge_types is a list"):
            GraphClass(types)
    with pytest.raises(TypeError, match="accepts is a function"):
        GraphClass(TYPES, True)
    with pytest.raises(ValueError, match=r"accepts\(g\) failed with ZeroDiv.* g = Graph\("):
        tried(GraphClass(TYPES, lambda g: 1 / 0))


def test_a_class_can_be_pickled():
    stored = pickle.dumps(CHAIN_GRAPHS)
    assert pickle.loads(stored) == CHAIN_GRAPHS and b"_graph_class" not in stored


def test_walks_against_all_sequences_of_nodes():
    rng = Random(0)
    total = 0
    for _ in range(FUZZ_EXAMPLES // 5):
        g = random_graph(GraphClass(["-->", "<->"], loops=True), 3, 1.5, rng.randrange(10**6))
        X, Y = (rng.sample(range(3), rng.randint(1, 2)) for _ in "XY")
        steps = {(a, sign, b) for sign in g.edge_types for a, b in g.edges(sign)}
        steps |= {(b, {"-->": "<--"}.get(sign, sign), a) for a, sign, b in steps}
        expected = [
            (nodes, edges)
            for length in range(4)
            for nodes in product(range(3), repeat=length + 1)
            if nodes[0] in X and nodes[-1] in Y
            for edges in product(["-->", "<--", "<->"], repeat=length)
            if all((a, e, b) in steps for (a, b), e in zip(pairwise(nodes), edges, strict=True))
        ]
        found = [(walk.nodes, walk.edges) for walk in walks(g, X, Y, 3)]
        assert sorted(found) == sorted(expected)
        assert [len(edges) for _, edges in found] == [len(edges) for _, edges in expected]
        total += len(found)
    assert total > FUZZ_EXAMPLES


def test_long_walks():
    g = Graph({"-->": [(0, 1)]}, 3)
    assert [len(walk.edges) for walk in walks(g, 0, 1, 10)] == [1, 3, 5, 7, 9]
    assert list(walks(g, 0, 2, 10**12)) == []
    assert [str(walk) for walk in walks(g, 2, 2, 10**12)] == ["2"]
    with pytest.raises(ValueError, match="longest cannot be negative"):
        walks(g, 0, 1, -1)


def test_walks_read_marked_cycles():
    g = causal.mark_cycles({"-->": [("a", "b"), ("b", "a")]})
    assert [str(walk) for walk in walks(g, "a", "b", 1)] == ["a ==> b", "a <== b"]
