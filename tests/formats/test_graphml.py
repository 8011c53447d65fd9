import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal

NODES = '<node id="a"/><node id="b"/>'


def document(body, keys="", default="directed"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
    {keys}<graph edgedefault="{default}">{body}</graph></graphml>"""


def test_mixed_edges_defaults_and_groups():
    keys = '<key id="d0" for="node" attr.name="observed"><default>false</default></key>'
    body = """<edge source="b" target="a" directed="true"/><edge source="b" target="c &amp; d"/>
        <node id="a"><data key="d0">true</data></node>
        <node id="b"><graph edgedefault="directed">
          <node id="c &amp; d"/><edge source="c &amp; d" target="a"/></graph></node>"""
    assert facts(parse_graph(document(body, keys, "undirected"))) == (
        {"a", "b", "c & d"},
        {"b --> a", "b --- c & d", "c & d --> a"},
        {"latent": {"b", "c & d"}},
    )


@pytest.mark.parametrize(
    ("tail", "head", "expected"),
    [
        ("none", "standard", "age --> pay"),
        ("delta", "delta", "age <-> pay"),
        ("none", "none", "age --- pay"),
    ],
)
def test_names_and_arrows_as_yed_draws_them(tail, head, expected):
    nodes = "".join(
        f'<node id="n{i}"><data key="d6"><y:ShapeNode>'
        f"<y:NodeLabel>{name}</y:NodeLabel></y:ShapeNode></data></node>"
        for i, name in enumerate(["age", "pay"])
    )
    arrows = f'<y:PolyLineEdge><y:Arrows source="{tail}" target="{head}"/></y:PolyLineEdge>'
    edge = f'<edge source="n0" target="n1"><data key="d9">{arrows}</data></edge>'
    assert edges(parse_graph(document(nodes + edge))) == {expected}


def test_what_networkx_writes():
    nx = pytest.importorskip("networkx")
    g = nx.MultiDiGraph([("a", "b"), ("a", "b", {"edge_type": "<->"})])
    g.add_node("a", latent=True, label="A long name")
    graph = parse_graph("\n".join(nx.generate_graphml(g)))
    assert facts(graph) == ({"a", "b"}, {"a --> b", "a <-> b"}, {"latent": {"a"}})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n" + document("<node>"), "line 4: not valid XML: mismatched tag"),
        (document(NODES + '<edge source="a" target="c"/>'), "'c', which is no node's id"),
        (document(NODES + '<edge source="a"/>'), "has no target"),
        (document(NODES + '<edge source="a" target="b"/>', default=""), "needs edgedefault"),
        (document(NODES * 2), "two nodes have the id 'a'"),
        (document("<hyperedge/>"), "hyperedge"),
        (document("</graph><graph>"), "2 graphs"),
        ('<!DOCTYPE graphml [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_text(text, cause):
    assert cause in refusal(text)
