import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal

pytest.importorskip("networkx")

NODES = 'node [ id 0 label "a" ] node [ id 1 label "b" ]'


def test_gml():
    body = """node[id "u" label "U" observed "no"] node [ id 1 label "X" ] node [ id 2 ]
              edge [ source "u" target 1 ] ]"""
    assert facts(parse_graph(f"graph [ directed 1 {body}")) == (
        {"U", "X", "2"},
        {"U --> X"},
        {"latent": {"U"}},
    )
    with pytest.warns(UserWarning, match="without `directed 1`"):
        assert edges(parse_graph(f'Creator "igraph"\nVersion 1\ngraph\n[ {body}')) == {"U --- X"}


@pytest.mark.parametrize(
    ("graph", "edge", "expected"),
    [
        ("directed 1", "directed 0", "a --- b"),
        ("directed 0", "directed 1", "b --> a"),
        ("", "directed 1", "b --> a"),
        ("directed 0", "", "a --- b"),
        ("directed 1 multigraph 0", 'comment "graph [ directed 0"', "b --> a"),
    ],
)
def test_an_edge_may_say_whether_it_is_directed(graph, edge, expected):
    text = f"graph [ {graph} {NODES} edge [ source 1 target 0 {edge} ] ]"
    assert edges(parse_graph(text)) == {expected}


def test_names_and_parallel_edges_as_igraph_writes_them():
    text = """graph [ directed 1 node [ id 0 name "a" ] node [ id 1 name "b" ]
        edge [ source 0 target 1 edgetype "None" ] edge [ source 0 target 1 edgetype "<->" ] ]"""
    assert edges(parse_graph(text)) == {"a --> b", "a <-> b"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "undefined target"),
        (f"graph [ {NODES} ]\nedge [ source 0 target 1 ]", "line 2: this edge is outside"),
        ('graph [ node [ id 0 label "a" label "b" ] ]', "the node 0 has several labels"),
        (f"graph [ directed 0 directed 1 {NODES} edge [ source 0 target 1 ] ]", "`directed` twice"),
        ("graph [\nnode [ id 0 size 0,5 ] ]", "line 2: not valid GML: cannot tokenize ,5"),
        ("graph [ node 1 ]", "not valid GML"),
        ('graph [ node [ id 0 label "a" ] node [ id 1 label "a" ] ]', "2 nodes have the label"),
    ],
)
def test_bad_text(text, cause):
    assert cause in refusal(text)


def test_an_attribute_may_be_called_node_or_edge():
    text = 'graph [ directed 1 node [ id 0 label "] node [ id" edge [ color "red" ] ] ]'
    assert parse_graph(text).nodes == ("] node [ id",)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("graph [ node [ id 0\nnode [ id 1 ] ] ]", "line 2: this node is inside another block"),
        (f"graph [ {NODES} Edge [ source 0 target 1 ] ]", "write `edge` in lower case"),
    ],
)
def test_a_block_that_may_be_a_lost_node_or_edge(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        parse_graph(text)


@pytest.mark.parametrize("owner", ["graph", "node", "edge"])
@pytest.mark.parametrize("value", [{"id": 3}, {"source": "a survey"}])
def test_an_attribute_that_looks_like_a_node_or_an_edge_does_not_stop_the_reading(owner, value):
    networkx = pytest.importorskip("networkx")
    g = networkx.DiGraph([("a", "b")])
    attributes = {"graph": g.graph, "node": g.nodes["a"], "edge": g.edges["a", "b"]}[owner]
    attributes["Node"] = value
    attributes["origin"] = {"edge": value}
    with pytest.warns(UserWarning, match="is read as an attribute") as caught:
        graph = parse_graph("\n".join(networkx.generate_gml(g)))
    assert edges(graph) == {"a --> b"}
    assert len(caught) == 1


@pytest.mark.parametrize(("value", "type"), [(1, "-->"), (0, "---")])
def test_directed_may_be_repeated_with_the_same_value(value, type):
    twice = f"directed {value} directed {value}"
    for of_graph, of_edge in [(twice, ""), ("", twice)]:
        text = f"graph [ {of_graph} {NODES} edge [ source 0 target 1 {of_edge} ] ]"
        assert parse_graph(text).edge_types == (type,)


def test_a_label_that_networkx_takes_for_an_empty_list():
    assert parse_graph('graph [ node [ id 0 label "[]" ] ]').nodes == ("[]",)
