"""The stand-ins for pgmpy store their edges and roles as pgmpy 1.1.2 does."""

import json
from types import SimpleNamespace

import pytest

from ciflyc import causal
from ciflyc.formats import (
    from_networkx,
    parse_graph,
    read_graph,
    to_dot,
    to_matrix,
    to_networkx,
    write_graph,
)
from ciflyc_runtime import Graph, GraphError
from formats.facts import edges, facts

nx = pytest.importorskip("networkx")


def test_plain_graphs_keep_their_labels_and_order():
    source = nx.DiGraph()
    source.add_node(frozenset("q"))
    source.add_edges_from([((1, 2), 3), (3, (1, 2))], type="causal")
    with pytest.warns(UserWarning, match="read as a cycle"):
        graph = from_networkx(source)
    assert graph.nodes == (frozenset("q"), (1, 2), 3)
    assert edges(graph) == {"(1, 2) --> 3", "3 --> (1, 2)"}
    assert edges(from_networkx(nx.Graph([("a", "b")]))) == {"a --- b"}


def test_pgmpy_roles():
    dag = nx.DiGraph([("u", "x"), ("x", "y")])
    dag.latents = {"u"}
    dag.nodes["x"]["roles"] = {"exposures"}
    dag.nodes["y"]["roles"] = {"outcomes", "mine"}
    assert from_networkx(dag).roles == {
        "latent": {"u"},
        "exposure": {"x"},
        "outcome": {"y"},
        "mine": {"y"},
    }


def test_roles_that_the_graph_lists():
    graph = nx.DiGraph([("uu", "x")], latent="uu", Exposures=["x"], outcome=0.5, name="x")
    assert from_networkx(graph).roles == {"latent": {"uu"}, "exposure": {"x"}}


def test_pgmpy_pdag():
    pdag = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "b")])
    pdag.directed_edges, pdag.undirected_edges = {("a", "b")}, {("b", "c")}
    assert edges(from_networkx(pdag)) == {"a --> b", "b --- c"}


def test_pgmpy_admg():
    admg = nx.MultiDiGraph()
    admg.add_edge("a", "b", type="directed")
    admg.add_edges_from([("a", "b"), ("b", "a")], type="bidirected")
    assert edges(from_networkx(admg)) == {"a --> b", "a <-> b"}


def test_pgmpy_mag():
    mag = nx.Graph()
    for b, at_a, at_b in [("b", ">", "-"), ("c", ">", ">"), ("d", "-", "-"), ("e", ">", "o")]:
        mag.add_edge("a", b, marks={"a": at_a, b: at_b})
    assert edges(from_networkx(mag)) == {"b --> a", "a <-> c", "a --- d", "e o-> a"}
    mag.add_edge("a", "f", marks={"a": "*", "f": ">"})
    with pytest.raises(GraphError, match="unknown marks"):
        from_networkx(mag)


def test_the_undirected_edges_of_y0_are_bidirected():
    mixed = SimpleNamespace(directed=nx.DiGraph([("a", "b")]), undirected=nx.Graph([("b", "c")]))
    assert edges(from_networkx(mixed)) == {"a --> b", "b <-> c"}
    assert str(causal.open_walk(mixed, "a", "c", "b")) == "a --> b <-> c"


def test_a_dag_becomes_a_digraph():
    result = to_networkx({"-->": [("a", "b")], "<--": [("b", "c")]})
    assert type(result) is nx.DiGraph
    assert set(result.edges) == {("a", "b"), ("c", "b")}


def test_a_mixed_graph_comes_back_whole():
    graph = Graph(
        {"-->": [(1, 2)], "<->": [(1, 2)], "o->": [(3, 2)], "likes": [(2, 1)]},
        nodes=[4, 3, 2, 1],
        roles={"latent": [3], "mine": [3, 4]},
    )
    with pytest.warns(match="take each <-> for -->"):
        converted = to_networkx(graph)
    assert facts(from_networkx(converted)) == facts(graph)


def test_other_objects_are_refused():
    with pytest.raises(GraphError, match="not list"):
        from_networkx([("a", "b")])


@pytest.mark.parametrize("mark, kind", [("-", "MAG"), ("o", "PAG")])
def test_edges_with_marks_make_a_mag_or_a_pag(mark, kind):
    assert from_networkx(nx.Graph([("x", "y", {"marks": {"x": mark, "y": ">"}})])).kind == kind


def test_roles_survive_the_writers_of_networkx():
    graph = Graph({"-->": [("u", "x")]}, roles={"latent": ["u"], "mine": ["u", "x"]})
    result = to_networkx(graph)
    assert result.nodes["u"] == {"latent": True, "roles": ["mine"]}
    assert facts(parse_graph("\n".join(nx.generate_gml(result)))) == facts(graph)
    loaded = nx.adjacency_graph(json.loads(json.dumps(nx.adjacency_data(result))))
    assert facts(from_networkx(loaded)) == facts(graph)
    pytest.importorskip("pydot")
    assert parse_graph(nx.nx_pydot.to_pydot(result).to_string()).roles == {"latent": {"u"}}


def test_the_writers_take_networkx_graphs(tmp_path):
    source = nx.DiGraph([("a", "b")])
    assert to_dot(source) == to_dot({"-->": [("a", "b")]})
    assert to_matrix(source, "gadjid").tolist() == [[0, 1], [0, 0]]
    write_graph(source, tmp_path / "g.csv")
    assert edges(read_graph(tmp_path / "g.csv")) == {"a --> b"}
