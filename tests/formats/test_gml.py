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
        ("graph [ node [ id 0\nnode [ id 1 ] ] ]", "line 2: this node is inside another block"),
        (f"graph [ {NODES} Edge [ source 0 target 1 ] ]", "write `edge` in lower case"),
        ('graph [ node [ id 0 label "a" label "b" ] ]', "the node 0 has several labels"),
        (f"graph [ directed 0 directed 0 {NODES} edge [ source 0 target 1 ] ]", "`directed` twice"),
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
