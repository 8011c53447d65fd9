from xml.sax.saxutils import escape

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


def drawn(id, label, inside=None):
    shape = f"<y:ShapeNode><y:NodeLabel>{escape(label)}</y:NodeLabel></y:ShapeNode>"
    if inside is None:
        return f'<node id="{id}"><data key="d6">{shape}</data></node>'
    box = f"<y:ProxyAutoBoundsNode><y:Realizers>{shape}</y:Realizers></y:ProxyAutoBoundsNode>"
    return f'<node id="{id}"><data key="d6">{box}</data><graph>{inside}</graph></node>'


def test_a_box_of_yed_is_a_node_only_if_an_edge_ends_at_it():
    body = drawn("n0", "Before", drawn("n0::n0", "age")) + drawn("n1", "pay")
    graph = parse_graph(document(body + '<edge source="n0::n0" target="n1"/>'))
    assert facts(graph) == ({"age", "pay"}, {"age --> pay"}, {})
    assert edges(parse_graph(document(body + '<edge source="n0" target="n1"/>'))) == {
        "Before --> pay"
    }


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("<html>dose&#8321;</html>", "dose₁"),
        ("<HTML><b>blood</b><br>pressure &lt; 9", "blood pressure < 9"),
        ("a <b> c", "a <b> c"),
    ],
)
def test_the_markup_of_a_label_is_no_part_of_the_name(label, name):
    assert parse_graph(document(drawn("n0", label))).nodes == (name,)


def test_labels_that_cannot_be_names_are_pointed_out():
    with pytest.warns(UserWarning, match="the nodes go by ids such as 'n0'"):
        assert parse_graph(document(drawn("n0", "a") + drawn("n1", "a"))).nodes == ("n0", "n1")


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
        (document(NODES + '<edge source="a" target="c"/>'), "'c', which is not a node's id"),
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
