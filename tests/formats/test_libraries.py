"""Other libraries' objects and files, from the libraries themselves: see the extra `interop`."""

import gzip
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from pytest import importorskip

from ciflyc import causal
from ciflyc.formats import from_matrix, from_networkx, parse_graph, read_graph, to_dot, to_matrix
from ciflyc_runtime import Graph, GraphError
from formats.facts import edges, facts, refusal

pytestmark = pytest.mark.filterwarnings("error::UserWarning:.*test_libraries")

ARCS = [("u", "x"), ("u", "y"), ("x", "y")]
CONFOUNDED = ({*"uxy"}, {"u --> x", "u --> y", "x --> y"}, {"latent": {"u"}})


def assert_confounded(g):
    assert facts(g if isinstance(g, Graph) else from_networkx(g)) == CONFOUNDED
    assert causal.adjustment_set(g, "x", "y") is None


def through_pydot(text):
    nx, pydot = importorskip("networkx"), importorskip("pydot")
    return nx.nx_pydot.from_pydot(pydot.graph_from_dot_data(text)[0])


def test_networkx_after_reading_dot():
    assert_confounded(through_pydot('digraph { u [observed="no"]; u -> x; u -> y; x -> y }'))
    graph = Graph(
        {"<->": [("a", "b")], "o->": [("b", "c")], "my type": [("a", "c")]}, roles={"latent": "a"}
    )
    assert facts(from_networkx(through_pydot(to_dot(graph)))) == facts(graph)
    with pytest.warns(UserWarning, match="read the file with read_graph"):
        from_networkx(through_pydot("digraph { edge [dir=none]; a -> b }"))
    with pytest.warns(UserWarning, match="may be reversed"):
        from_networkx(through_pydot("graph { a; b -- a [dir=forward] }"))


def test_pgmpy_graphs():
    base = importorskip("pgmpy.base")
    dag = base.DAG(ARCS, latents={"u"})
    assert_confounded(dag)
    assert_confounded(parse_graph(importorskip("networkx").nx_pydot.to_pydot(dag).to_string()))
    assert (
        edges(parse_graph(dag.to_lavaan())) == edges(parse_graph(dag.to_dagitty())) == CONFOUNDED[1]
    )
    assert edges(from_networkx(base.PDAG([("a", "b")], [("b", "c")]))) == {"a --> b", "b --- c"}
    assert edges(from_networkx(base.ADMG([("a", "b")], [("a", "b")]))) == {"a --> b", "a <-> b"}
    mag = from_networkx(base.MAG([("a", "b", ">", "-")]))
    assert (edges(mag), mag.kind) == ({"b --> a"}, "MAG")


def test_pgmpys_structural_equations_and_adjustment_set():
    model = importorskip("pgmpy.models").SEMGraph(ARCS, latents=["u"], err_corr=[("x", "y")])
    assert facts(from_networkx(model)) == ({*"uxy"}, {*CONFOUNDED[1], "x <-> y"}, CONFOUNDED[2])
    assert facts(from_networkx(model.to_lisrel())) == facts(from_networkx(model))
    dag = importorskip("pgmpy.base").DAG(ARCS, roles={"adjustment": "u"})
    assert from_networkx(dag).roles == {"adjusted": {"u"}}


@pytest.mark.parametrize("name", ["asia", "child"])
def test_the_networks_that_pgmpy_ships_and_writes(name):
    readwrite = importorskip("pgmpy.readwrite")
    packed = files("pgmpy") / "utils" / "example_models" / f"{name}.bif.gz"
    text = gzip.decompress(packed.read_bytes()).decode()
    model = readwrite.BIFReader(string=text).get_model()
    expected = set(model.nodes), {f"{a} --> {b}" for a, b in model.edges}, {}
    for written in (text, readwrite.BIFWriter(model), readwrite.NETWriter(model)):
        assert facts(parse_graph(str(written))) == expected
    assert "this is XMLBIF" in refusal(str(readwrite.XMLBIFWriter(model)))


def test_y0():
    mixed = importorskip("y0.graph").NxMixedGraph.from_str_edges(
        directed=[("x", "y")], undirected=[("x", "y")]
    )
    assert edges(from_networkx(mixed)) == {"x --> y", "x <-> y"}
    x, y = map(importorskip("y0.dsl").Variable, "xy")
    assert causal.adjustment_set(mixed.to_latent_variable_dag(), x, y) is None


def test_pywhy_graphs():
    pywhy = importorskip("pywhy_graphs")
    admg = pywhy.ADMG([("x", "y")], [("x", "y")], directed_edge_name="causes")
    admg.add_node("alone", latent=True)
    assert facts(from_networkx(admg)) == (
        {"x", "y", "alone"},
        {"x --> y", "x <-> y"},
        {"latent": {"alone"}},
    )
    assert causal.adjustment_set(admg, "x", "y") is None
    assert edges(from_networkx(pywhy.CPDAG([("a", "b")], [("c", "d")]))) == {"a --> b", "c --- d"}

    pag = pywhy.PAG(
        incoming_circle_edges=[("a", "b"), ("b", "a"), ("b", "c"), ("c", "b"), ("c", "d")]
    )
    assert edges(from_networkx(pag)) == {"a o-o b", "b o-o c", "d o-- c"}
    pag.orient_uncertain_edge("a", "b")  # each puts an arrowhead at the second node
    pag.orient_uncertain_edge("c", "d")
    assert edges(from_networkx(pag)) == {"a o-> b", "b o-o c", "c --> d"}
    assert (from_networkx(pywhy.PAG([("a", "b")])).kind, from_networkx(admg).kind) == ("PAG", None)


def test_causal_learn_graphs():
    nodes = {name: importorskip("causallearn.graph.GraphNode").GraphNode(name) for name in "uxy"}
    nodes["u"].set_node_type(importorskip("causallearn.graph.NodeType").NodeType.LATENT)
    g = importorskip("causallearn.graph.GeneralGraph").GeneralGraph(list(nodes.values()))
    for a, b in ARCS:
        g.add_directed_edge(nodes[a], nodes[b])
    assert_confounded(g)
    text = importorskip("causallearn.utils.GraphUtils").GraphUtils.to_pydot(g).to_string()
    assert_confounded(parse_graph(text))
    assert from_networkx(through_pydot(text)).roles == {"latent": {"0"}}


def test_what_causal_learn_learns():
    pc = importorskip("causallearn.search.ConstraintBased.PC").pc
    fci = importorskip("causallearn.search.ConstraintBased.FCI").fci
    a, b, noise = np.random.default_rng(0).normal(size=(3, 2000))
    data = np.column_stack([a, b, a + b + noise])
    assert edges(from_networkx(pc(data, show_progress=False))) == {"X1 --> X3", "X2 --> X3"}
    record = importorskip("causallearn.search.ScoreBased.GES").ges(data)
    assert edges(from_networkx(record)) == {"X1 --> X3", "X2 --> X3"}
    assert causal.is_d_separated(record, "X1", "X2") and '"X1" -> "X3"' in to_dot(record)
    result = fci(data, show_progress=False)
    assert (
        edges(from_networkx(result[0]))
        == edges(parse_graph(str(result[0])))
        == {"X1 o-> X3", "X2 o-> X3"}
    )
    assert from_networkx(result[0]).kind == "PAG"
    assert causal.pag(result[0]).edges("o->") == [("X1", "X3"), ("X2", "X3")]
    with pytest.raises(GraphError, match="not tuple; .*the graph that it holds"):
        from_networkx(result)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("suffix", ["gml", "dot", "graphml"])
def test_igraph(suffix, tmp_path):
    igraph = importorskip("igraph")
    g = igraph.Graph.TupleList(ARCS, directed=True)
    g.vs[0]["latent"] = True
    assert_confounded(g)
    g.add_edge("x", "y", edge_type="<->")
    g.write(str(tmp_path / f"g.{suffix}"))
    assert facts(read_graph(tmp_path / f"g.{suffix}")) == facts(from_networkx(g))
    assert edges(from_networkx(g)) == {*CONFOUNDED[1], "x <-> y"}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("suffix", ["gml", "dot", "graphml"])
def test_igraph_from_networkx_and_as_in_causaleffect(suffix, tmp_path):
    g = importorskip("igraph").Graph.from_networkx(importorskip("networkx").DiGraph(ARCS))
    g.add_edges([(1, 2), (2, 1)], {"description": ["U", "U"]})
    g.write(str(tmp_path / f"g.{suffix}"))
    for graph in (from_networkx(g), read_graph(tmp_path / f"g.{suffix}")):
        assert edges(graph) == {*CONFOUNDED[1], "x <-> y"}


def test_igraph_without_names_or_with_bad_ones():
    g = importorskip("igraph").Graph([(0, 2)])
    assert facts(from_networkx(g)) == ({0, 1, 2}, {"0 --- 2"}, {})
    g["kind"] = "MAG"
    assert from_networkx(g).kind == "MAG"
    g.vs["name"] = ["a", "a", "b"]
    with pytest.raises(GraphError, match="share a name"):
        from_networkx(g)


@dataclass
class Variable:
    name: str
    latent: bool


def test_rustworkx():
    rx = importorskip("rustworkx")
    g = rx.PyDiGraph()
    gone, u, x, y = g.add_nodes_from(["gone", Variable("u", True), {"name": "x"}, "y"])
    g.add_edges_from([(u, x, None), (u, y, 0.5), (x, y, "-->")])
    g.remove_node(gone)
    assert_confounded(g)
    g.add_edge(x, y, "bidirected")
    assert "x <-> y" in edges(from_networkx(g))
    assert facts(from_networkx(rx.generators.path_graph(2))) == ({0, 1}, {"0 --- 1"}, {})


@pytest.fixture(params=["pandas", "polars"])
def frame(request):
    return importorskip(request.param).DataFrame


def test_a_frame_is_read_by_its_headings(frame):
    assert edges(from_networkx(frame({"to": ["b", "b"], "from": ["a", "c"]}))) == {
        "a --> b",
        "c --> b",
    }
    assert_confounded(
        frame(
            {"Source": [*"uuxu"], "Target": [*"xyy", None], "type": [*["directed"] * 3, "latent"]}
        )
    )
    numbered = frame({"weight": [0.5, 2.0], "src": [0, 1], "dst": [1, 2]})
    assert [*map(type, from_networkx(numbered).nodes)] == [int] * 3
    assert to_matrix(numbered, "gadjid").tolist() == [[0, 1, 0], [0, 0, 1], [0, 0, 0]]
    with pytest.warns(UserWarning, match="its strength is 0"):
        from_networkx(frame({"from": ["a"], "to": ["b"], "strength": [0.0]}))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"from": ["a", None], "to": ["b", "c"]}, "row 1: the `from` cell is empty"),
        ({"from": [1.0], "to": [float("nan")]}, "row 0: the `to` cell is empty"),
        ({"from": ["a"], "to": [["b", "c"]]}, "cannot be a node"),
        ({"a": ["x"], "b": ["y"]}, "DataFrame with the columns 'a', 'b' is not an edge list"),
        ({"cause": [0, 0], "effect": [1, 0]}, "from_matrix"),
        ({"name": ["a"], "direction": ["->"], "to": ["b"]}, "ggdag's table"),
    ],
)
def test_bad_frames(frame, columns, cause):
    with pytest.raises(GraphError, match=cause):
        from_networkx(frame(columns))


def test_a_frame_as_a_matrix(frame):
    assert edges(from_matrix(frame({"a": [0, 0], "b": [0.5, 0.0]}), "row-to-column")) == {"a --> b"}
    named = frame({"node": ["b", "a"], "a": [0, 0], "b": [0, 1]})
    assert edges(from_matrix(named, "row-to-column")) == {"a --> b"}


@pytest.mark.parametrize(
    ("thing", "message"),
    [
        ("g.csv", "not str; .*read_graph"),
        (Path("g.csv"), "Path; .*read_graph"),
        (np.zeros((2, 2)), "not numpy.ndarray; .*from_matrix"),
        ([("a", "b")], "not list; pass pairs"),
        (None, "not NoneType; convert it"),
    ],
)
def test_anything_else_is_named_with_a_way_on(thing, message):
    for door in (from_networkx, to_dot, lambda g: causal.is_d_separated(g, "a", "b")):
        with pytest.raises(GraphError, match=message):
            door(thing)


def dowhy_model(text, observed):
    data = importorskip("pandas").DataFrame(np.eye(len(observed)), columns=observed)
    return importorskip("dowhy").CausalModel(data, "x", "y", graph=text)


def test_dowhy_graphs():
    text = 'digraph { u [label="Unobserved Confounders"]; u -> x; u -> y; x -> y }'
    assert_confounded(parse_graph(text))
    assert_confounded(dowhy_model(text, [*"xy"])._graph._graph)


def test_dowhy_needs_a_node_in_place_of_a_bidirected_edge():
    def adjusted(g):
        return dowhy_model(to_dot(g), [*"xym"]).identify_effect().get_backdoor_variables()

    g = Graph({"-->": [("x", "y")], "<->": [("m", "x"), ("m", "y")]})
    assert adjusted(g) == ["m"]  # a collider
    parents = [(f"u_{a}_{b}", end) for a, b in g.edges("<->") for end in (a, b)]
    assert adjusted({"-->": g.edges("-->") + parents}) == []
