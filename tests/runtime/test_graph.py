"""Graph: labels, input forms, and errors that name the culprit."""

import pickle
import random
import tracemalloc
import typing
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import numpy as np
import pytest

import ciflyc
import ciflyc_runtime
from ciflyc import causal
from ciflyc_primitives import dconnected_admg, descendants
from ciflyc_runtime import Graph, GraphError, NodeSets
from support import COLLIDER


def test_nodes_edges_and_roles():
    g = Graph({"-->": iter([("b", "a"), ["b", "a"], ("a", "c")]), "<->": []}, roles={"latent": "b"})
    assert g.nodes == ("b", "a", "c")
    assert g.edges("-->") == [("b", "a"), ("a", "c")]
    assert g.edges("<->") == g.edges("o->") == []
    assert g.edge_types == ("-->",)
    assert g.roles == {"latent": frozenset("b")}
    assert Graph({"-->": [(2, 0)]}, nodes=[2, 1, 0]).nodes == (2, 1, 0)
    assert Graph({"-->": [(2, 0)]}, nodes=4).nodes == (0, 1, 2, 3)
    for change in (lambda: setattr(g, "nodes", ()), lambda: g.roles.clear()):
        with pytest.raises(AttributeError):
            change()


@pytest.mark.parametrize(
    "a, b, c",
    [
        ("x", "yy", ""),
        ((1, 2), (1,), 1),
        (frozenset("a"), None, b"ab"),
        (-5, 10**15, 0),
        (2**70, 2**63, 1),
        (1.5, True, "1"),
    ],
)
def test_labels_come_back_as_given(a, b, c, engine):
    g = Graph({"-->": [(a, b), (b, c)]})
    for graph in (g, pickle.loads(pickle.dumps(g))):
        assert {(v, type(v)) for v in descendants.reach(graph, X=b)} == {(b, type(b)), (c, type(c))}
        assert descendants.reach(graph, X=[a], W=c) == {a, b}
        assert graph.edges("-->") == [(a, b), (b, c)]


@pytest.mark.parametrize("p", [30, 6000])
@pytest.mark.parametrize(
    "label", [int, lambda v: v + 1, lambda v: v * 10**9 - 7, lambda v: -v, str], ids=range(5)
)
def test_every_kind_of_labelling_on_a_chain(p, label, engine):
    labels = list(map(label, range(p)))
    arcs = np.column_stack((labels[:-1], labels[1:]))
    for g in (Graph({"-->": arcs}), Graph({"-->": arcs}, labels), Graph({"-->": arcs.tolist()})):
        g = pickle.loads(pickle.dumps(g))
        assert sorted(g.nodes) == sorted(labels)
        for low, high in ((0, p - 1), (p // 2, p - 1), (3, 5)):
            found = descendants.reach(g, X=np.array(labels[low : low + 1]), W=labels[high:])
            assert found == set(labels[low:high])
            assert set(map(type, found)) == {type(labels[0])}
        assert descendants.reach(g, X=iter(labels[5:]), W=set(labels)) == set(labels[5:])
        assert str(descendants.walk(g, labels[2], X=labels[1])) == f"{labels[1]} --> {labels[2]}"
        for bad in (label(p), label(-1), 2**64, 0.5, float("nan"), None, [0]):
            for nodes in ([bad], [*labels, bad]):
                with pytest.raises(GraphError, match="unknown node"):
                    descendants.reach(g, X=nodes)


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.uint64, object])
def test_numpy_integers_become_int(dtype):
    g = Graph({"-->": np.array([[1, 100]], dtype)})
    assert [(v, type(v)) for v in g.nodes] == [(1, int), (100, int)]
    assert type(Graph({"-->": [(np.int64(1), "a")]}).nodes[0]) is int


@pytest.mark.parametrize("p", [3, 6000])
@pytest.mark.parametrize("number", [np.int64, np.uint8, np.float32, float, complex])
def test_whatever_equals_an_integer_names_that_node(number, p, engine):
    g = Graph({"-->": [(number(0), number(2))]}, p)
    assert g.edges("-->") == [(0, 2)]
    assert descendants.reach(g, X=[number(0)]) == {0, 2}
    for same_hash in (2**61 + 1, 2.0**-60):
        with pytest.raises(GraphError, match="unknown node"):
            descendants.reach(g, X=[same_hash])


@pytest.mark.parametrize("p", [3, 6000])
def test_what_merely_serves_as_an_index_is_no_node(p, engine):
    """It might be masked, or change afterwards."""
    only_index = type("OnlyIndex", (), {"__index__": lambda self: 1})()
    for odd in (np.array(1), np.ma.array(1, mask=True), only_index):
        for pair in ((0, odd), (odd, 0)):
            with pytest.raises(GraphError, match="unknown node"):
                Graph({"-->": [pair]}, p)


@pytest.mark.parametrize("p", [3, 2048])
@pytest.mark.parametrize("edge_type", ["-->", "<->"])
def test_no_id_wraps_around(p, edge_type, engine):
    for bad in (-1, -p, -p - 1, -2048, -2049, -4096, -4097, p, 2048, 4096):
        for pair in ((0, bad), (bad, 0)):
            with pytest.raises(GraphError, match=f"unknown node {bad} on a '{edge_type}' edge"):
                Graph({edge_type: [pair]}, p)


def test_a_table_may_give_any_edge_type_a_direction(engine):
    table = ciflyc.loads("EDGES <-> ---\nSETS X\nSTART <-> AT X\nOUTPUT ...\n... | <-> | true")
    assert table.reach({"<->": [(0, 1), (1, 2)], "---": [(3, 2), (1, 4)]}, X=1) == {1, 2, 3}


@pytest.mark.parametrize("odd", [7, -5, 10**12, 2**70, True, 2.5, "a"])
def test_long_lists_keep_their_labels(odd, engine):
    """numpy numbers these if it can."""
    arcs = [(2 * v + 4, 2 * v + 2) for v in range(17_000)]
    g = Graph({"-->": arcs, "<->": [(odd, 2)]})
    labels = [*dict.fromkeys(v for arc in arcs for v in arc), odd]
    assert repr(g.nodes) == repr(tuple(sorted(labels) if type(odd) is int else labels))
    assert (g.edges("-->"), g.edges("<->")) == (arcs, [(odd, 2)])


def test_nodes_in_an_array_are_converted_together(monkeypatch):
    """One by one, they cost many times as much as the rest of the graph."""
    monkeypatch.setattr("ciflyc_runtime._core.numbering._distinct", None)
    for nodes in ([0, 1, 2], [7, 3], ["b", "a"]):
        assert repr(Graph({}, np.array(nodes)).nodes) == repr(tuple(nodes))


@pytest.mark.parametrize("ids", [[0, 1, 2], [0, 2, 5], [3, 4, 23], [3, 4, 24], [-1, 0, 2]])
def test_ids_in_an_array_may_have_gaps(ids):
    a, b, c = ids
    g = Graph({"-->": np.array([[c, a], [b, c]]), "<->": np.array([[b, a]])})
    assert (g.nodes, g.edges("-->"), g.edges("<->")) == ((a, b, c), [(c, a), (b, c)], [(b, a)])


def test_many_integers_with_gaps_are_found_without_a_dict_of_all(engine):
    g = Graph({"-->": [(3 * v, 3 * v + 3) for v in range(3000)]})
    labels = g._labels
    assert labels.encode([0, 9000, 4500], "X") == {0, 3000, 1500}
    assert [labels.find(v) for v in (-1, 3, 4, 9001)] == [None, 1, None, None]
    assert labels._index is None or engine == "python"
    for _ in range(2):
        assert descendants.reach(g, X=8994) == {8994, 8997, 9000}
    assert pickle.loads(pickle.dumps(g)).nodes == g.nodes == tuple(range(0, 9001, 3))
    assert labels.encode([3.0, np.int64(6)], "X") == {1, 2}
    with pytest.raises(GraphError, match="unknown node 4 in X"):
        labels.encode([3, 4], "X")


def test_none_in_an_array_is_a_node_if_it_is_listed():
    g = Graph({"-->": np.array([["a", None]])}, ["a", None])
    assert g.edges("-->") == [("a", None)]


def test_introspection_finds_node_sets():
    assert {*ciflyc_runtime.__all__} <= {*dir(ciflyc_runtime)}
    hints = typing.get_type_hints(descendants.reach_many)
    assert hints["return"] is NodeSets and NodeSets in typing.get_args(hints["X"])


def test_memory_ignores_the_largest_id():
    tracemalloc.start()
    found = descendants.reach({"-->": np.array([[5, 10**17]])}, X=5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == {5, 10**17}
    assert peak < 10**6


def test_a_reversed_edge_type_is_read_by_the_table():
    assert descendants.reach({"<--": [("b", "a")], "-->": [("b", "c")]}, X="a") == set("abc")


@pytest.mark.parametrize("p", [3, 6000])
def test_changing_the_input_later_changes_nothing(p, engine):
    nodes = np.arange(p) * 2
    arcs, counted = np.array([[0, 2], [2, 4]]), np.array([[0, 1], [1, 2]], np.int32)
    g, h = Graph({"-->": arcs}, nodes), Graph({"-->": counted}, p)
    arcs[:] = nodes[:] = counted[:] = 10**9
    assert descendants.reach(g, X=0) == {0, 2, 4}
    assert descendants.reach(h, X=0) == {0, 1, 2}
    descendants.reach(h, X=range(p)).clear()
    assert descendants.reach(h, X=range(p)) == set(range(p))


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([("a", "b")],), "dict from edge type"),
        (({"-->": np.ma.array([[0, 1]], mask=[[0, 1]])},), "masked"),
        (({1: []},), "edge type is a string"),
        (({"-->": "ab"},), "must be pairs"),
        (({"-->": None},), "must be pairs"),
        (({"-->": ("ab", "cd")},), "malformed '-->' edge 'ab'"),
        (({"-->": [(1, 2, 3)]},), r"malformed '-->' edge \(1, 2, 3\)"),
        (({"-->": [1, 2]},), "malformed '-->' edge 1"),
        (({"-->": [{1, 2}]},), "ordered pair"),
        (({"-->": np.zeros((2, 3), int)},), r"shape \(2, 3\)"),
        (({"-->": [([], 1)]},), "hashable"),
        (({"-->": np.array([[1, np.nan]])},), "NaN"),
        (({"-->": [(0, 3)]}, 3), "unknown node 3 on a '-->' edge"),
        (({"-->": np.array([[0, -1]])}, 3), "unknown node -1"),
        (({"-->": np.array([[0, 2**32]])}, 3), "unknown node 4294967296"),
        (({"-->": [("age", "bmi")]}, ["age", "BMI"]), "unknown node 'bmi'.*did you mean 'BMI'"),
        (({"-->": np.array([["a", None]])},), "None for an end"),
        (({}, -1), "not a count"),
        (({}, 2**31), "not a count"),
        (({}, range(2**70)), "not a count"),
        (({}, "abc"), "count or an iterable"),
        (({}, [1, 2, 1]), "node 1 is twice"),
        (({}, ["ab", 2, "".join("ab")]), "node 'ab' is twice"),
        (({}, ["a", []]), "hashable"),
        (({}, 2, {"latent": [2]}), "unknown node 2 in the role 'latent'"),
        (({}, 2, [0]), "roles= is a dict"),
    ],
)
def test_bad_graphs(arguments, message, engine):
    with pytest.raises(GraphError, match=message):
        Graph(*arguments)


def test_a_graph_shows_its_first_edges():
    assert repr(Graph({}, 1)) == "<Graph of 1 node and 0 edges>"
    assert repr(Graph({"-->": [("a", "b c")], "<->": [("a", 1)]}, kind="MAG")) == (
        "<Graph (MAG) of 3 nodes and 2 edges: a --> 'b c', a <-> 1>"
    )
    assert repr(Graph({"---": [(0, v) for v in range(1, 100)]})).endswith("0 --- 6 and 93 more>")


def test_a_graph_from_a_graph(engine):
    g = Graph({"-->": [("a", "b")]}, ["b", "a", "c"], {"latent": "c"}, kind="MAG")
    copy, changed = Graph(g), Graph(g, ["a", "b", "c", "d"], {"outcome": "d"}, kind="PAG")
    assert (copy.nodes, copy.roles, copy.kind) == (g.nodes, g.roles, "MAG")
    assert (changed.nodes, changed.roles, changed.kind) == ((*"abcd",), {"outcome": {"d"}}, "PAG")
    assert copy.edges("-->") == changed.edges("-->") == [("a", "b")]


@pytest.mark.parametrize(
    "g, node, advice",
    [
        (
            {"-->": [("a", "b")]},
            "c",
            r"in X; a node without edges needs Graph\(edges, nodes=...\)$",
        ),
        ({"-->": [(0, 1)]}, 2, "0 to 1; a node without edges needs"),
        ({"-->": [(0, 5)]}, None, r"in X; an empty set is written \[\]$"),
        ({"-->": [(0, 5)]}, 2, "in X; a node without edges needs"),
        (Graph({"-->": [("a", "b")]}, ["a", "b"]), "c", "node 'c' in X; the nodes are 'a', 'b'$"),
        ({"<->": [("a", "b")]}, "a", "only '-->', '<--'; add <-> to the table's EDGES line$"),
        ({"o->": [("a", "b")]}, "a", "add o-> <-o to the table's EDGES line$"),
        ({"friend": [("a", "b")]}, "a", "add it to the table's EDGES line$"),
        ({"->": [("a", "b")]}, "a", r"did you mean '-->'\?$"),
        ({"<-": [("a", "b")]}, "a", r"did you mean '<--'\?$"),
    ],
)
def test_an_error_names_its_fix(g, node, advice, engine):
    table = ciflyc.loads("EDGES --> <--\nSETS X\nSTART --> AT X\nOUTPUT ...\n--> | --> | true")
    with pytest.raises(GraphError, match=advice):
        table.reach(g, X=node)


def test_a_networkx_graph_is_sent_to_its_converter():
    nx = pytest.importorskip("networkx")
    with pytest.raises(GraphError, match="DiGraph .* ciflyc.formats.from_networkx"):
        descendants.reach(nx.DiGraph([("a", "b")]), X="a")


def test_bad_queries(engine):
    g = Graph({"-->": [("smoking", "cancer")]})
    with pytest.raises(GraphError, match=r"unknown node 'smokng' in Z; did you mean 'smoking'\?"):
        dconnected_admg.reach(g, X="cancer", Z=["smokng"])
    with pytest.raises(GraphError, match="unknown node 'q' in targets"):
        dconnected_admg.reaches(g, "q", X="cancer")
    for query in (dconnected_admg.reach, dconnected_admg.reach_many):
        with pytest.raises(GraphError, match="has '->' edges.*did you mean '-->'"):
            query({"->": [(0, 1)]}, X=0)
    with pytest.raises(TypeError, match="'W'"):
        dconnected_admg.reach(COLLIDER, X="z", W="x")
    with pytest.raises(TypeError, match="'X'"):
        dconnected_admg.reach(COLLIDER, Z="x")


@pytest.mark.parametrize("p", [10, 6000])
def test_flags_are_not_mistaken_for_nodes(p, engine):
    g, flags = Graph({}, p), np.arange(p) > 5
    for nodes in (flags, flags.tolist(), list(flags), iter(flags), True):
        with pytest.raises(GraphError, match="flags"):
            descendants.reach(g, X=nodes)
    with pytest.raises(GraphError, match="masked"):
        descendants.reach(g, X=np.ma.array([0, 4], mask=[0, 1]))
    with pytest.raises(GraphError, match="one dimension"):
        descendants.reach(g, X=np.array([[0, 4]]))


def test_pandas_input():
    pd = pytest.importorskip("pandas")
    big = pd.DataFrame({"a": np.uint64([2**60 + 1, 2**60 + 2]), "b": np.int64([-1, -1])})
    g = Graph({"-->": big})
    assert descendants.reach(g, X=big.a[:1]) == {2**60 + 1, -1}
    with pytest.raises(GraphError, match="flags"):
        descendants.reach(Graph({}, 2), X=big.b > 0)
    with pytest.raises(GraphError, match="one dimension"):
        descendants.reach(Graph({}, 5), X=pd.DataFrame([4]))
    with pytest.raises(GraphError, match="missing"):
        Graph({"-->": pd.DataFrame({"a": ["x", "y"], "b": ["y", None]}, dtype="string")})


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_data_frame_is_read_by_its_column_names(library):
    frame = pytest.importorskip(library).DataFrame
    for head, tail in (("to", "from"), ("Target", " Source"), ("child", "parent")):
        for a, b, c in ("abc", (1, 2, 3)):
            edges = Graph({"-->": frame({head: [b, b], tail: [a, c]})}).edges("-->")
            assert edges == [(a, b), (c, b)]
    assert Graph({"-->": frame({"b": [2], "a": [1]})}).edges("-->") == [(2, 1)]
    for column in (["x", None], [1, None]):
        with pytest.raises(GraphError, match="missing"):
            Graph({"-->": frame({"from": column, "to": column[:1] * 2})})


def test_a_node_of_another_type_is_told_apart():
    with pytest.raises(
        GraphError, match="unknown node '7' in X; the node 7 is of type int, not str"
    ):
        descendants.reach({"-->": [(7, 8)]}, X="7")


def test_a_mistyped_node_leaves_nothing_on_a_huge_graph():
    g = Graph({}, 10**7)
    tracemalloc.start()
    with pytest.raises(GraphError, match="unknown node 'x'"):
        descendants.reach(g, X=["x"] * 99)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6


def test_without():
    edges = {
        "-->": [("a", "b"), ("b", "c")],
        "<--": [("d", "c")],
        "<->": [("a", "c")],
        "e": [("a", "b")],
    }
    g = Graph(edges, "d c b a alone".split(), {"latent": ["a", "b"], "outcome": "b"})

    def facts(g):
        return g.nodes, {name: g.edges(name) for name in g.edge_types}, g.roles

    assert facts(g.without()) == facts(g) == (g.nodes, edges, g.roles)
    assert facts(g.without("b")) == (
        ("d", "c", "a", "alone"),
        {"<--": [("d", "c")], "<->": [("a", "c")]},
        {"latent": {"a"}},
    )
    cut = g.without(edges={"-->": [("c", "d"), ("a", "b")], "<->": [("c", "a")]})
    assert facts(cut) == (g.nodes, {"-->": [("b", "c")], "e": [("a", "b")]}, g.roles)
    for missing in ({"-->": [("b", "a")]}, {"e": [("b", "a")]}, {"---": [("a", "q")]}):
        with pytest.raises(GraphError, match="has no edge"):
            g.without(edges=missing)
    with pytest.raises(GraphError, match="unknown node 'q'"):
        g.without(["q"])


def test_timestamps_beside_other_labels_stay_timestamps():
    pd = pytest.importorskip("pandas")
    day = pd.Timestamp("2020-01-01")
    for column in ([day], pd.Categorical([day])):
        g = Graph({"-->": pd.DataFrame({"a": column, "b": ["x"]})})
        assert list(map(type, g.nodes)) == [pd.Timestamp, str]


def test_dates_stay_dates():
    days = np.array([["2020-01-01", "2020-01-02"]], "datetime64[ns]")
    assert descendants.reach({"-->": days}, X=days[0, 0]) == set(days[0])


def test_the_empty_tuple_as_a_node_is_not_a_default():
    g = Graph({"-->": [("a", ()), ((), "b")]})
    assert descendants.reach(g, X=()) == {(), "b"}
    assert descendants.reach(g, X="a") == {"a", (), "b"}
    assert causal.is_d_separated(g, "a", "b", ()) and not causal.is_d_separated(g, "a", "b")
    assert descendants.reach(COLLIDER, X=()) == set()


@pytest.mark.parametrize("p", [300, 20_000])
def test_eight_threads_get_the_answers_of_one(p, engine):
    rng = np.random.default_rng(p)
    edges = {"-->": np.sort(rng.integers(p, size=(2 * p, 2))), "<->": rng.integers(p, size=(p, 2))}
    queries = [random.Random(seed).sample(range(p), p // 10) for seed in range(48)]

    def ask(g, nodes):
        batch = descendants.reach_many(g, X=NodeSets(g, nodes[:70]), W=nodes[-9:])
        found = dconnected_admg.reach(g, X=nodes[0], Z=nodes[2:])
        return found, dconnected_admg.reaches(g, nodes[1], X=nodes[0], Z=nodes[2:]), list(batch)

    alone, shared = Graph(edges, p), Graph(edges, p)
    with ThreadPoolExecutor(8) as pool:
        futures = [pool.submit(copy_context().run, ask, shared, nodes) for nodes in queries]
    assert [future.result() for future in futures] == [ask(alone, nodes) for nodes in queries]


def test_the_kind_is_kept():
    g = Graph({"-->": [("a", "b")]}, kind="MAG")
    assert pickle.loads(pickle.dumps(g)).kind == g.without("a").kind == g.kind == "MAG"
    assert pickle.loads(pickle.dumps(Graph({}))).kind is None
    with pytest.raises(GraphError, match="kind= is 'MAG', 'PAG' or None; got 'mag'"):
        Graph({}, kind="mag")
