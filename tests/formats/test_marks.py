"""A mark means the same in every format and object that can carry it."""

import json
from contextlib import nullcontext
from xml.sax.saxutils import escape

import pytest

from ciflyc import causal
from ciflyc._roles import canonical_roles
from ciflyc.formats import from_networkx, parse_graph
from formats.facts import edges

pytestmark = pytest.mark.filterwarnings("error")

ARCS = [("u", "x"), ("u", "y"), ("x", "y")]


# Each of these builds `ARCS`, with attributes on the node u and on the edge from x to y.
def dot(node, edge):
    def listed(attributes):
        return " ".join(f"{key}={json.dumps(str(value))}" for key, value in attributes.items())

    return parse_graph(f"digraph {{ u [{listed(node)}] u -> x; u -> y; x -> y [{listed(edge)}] }}")


def graphml(node, edge):
    def data(attributes):
        return "".join(f'<data key="{k}">{escape(str(v))}</data>' for k, v in attributes.items())

    nodes = f'<node id="u">{data(node)}</node><node id="x"/><node id="y"/>'
    arcs = (f'<edge source="{a}" target="{b}">{data(edge) * (a == "x")}</edge>' for a, b in ARCS)
    return parse_graph(
        f'<graphml><graph edgedefault="directed">{nodes}{"".join(arcs)}</graph></graphml>'
    )


def _digraph(node, edge):
    g = pytest.importorskip("networkx").DiGraph(ARCS)
    g.nodes["u"].update(node)
    g.edges["x", "y"].update(edge)
    return g


def networkx(node, edge):
    return from_networkx(_digraph(node, edge))


def gml(node, edge):
    def listed(attributes):
        return " ".join(
            f"{k} {int(v) if isinstance(v, int) else json.dumps(v)}" for k, v in attributes.items()
        )

    pytest.importorskip("networkx")
    if "label" in node:
        pytest.skip("in GML the label is the name")
    nodes = f'node [ id "u" {listed(node)} ] node [ id "x" ] node [ id "y" ]'
    arcs = (f'edge [ source "{a}" target "{b}" {listed(edge) * (a == "x")} ]' for a, b in ARCS)
    return parse_graph(f"graph [ directed 1 {nodes} {' '.join(arcs)} ]")


def dagitty(node, edge):
    if edge or node.get("latent") is False:
        pytest.skip("DAGitty has no such attribute")
    listed = " ".join(f"{key}={json.dumps(str(value))}" for key, value in node.items())
    return parse_graph(f"dag {{ u [{listed}] u -> x u -> y x -> y }}")


def igraph(node, edge):
    return from_networkx(pytest.importorskip("igraph").Graph.from_networkx(_digraph(node, edge)))


def rustworkx(node, edge):
    convert = pytest.importorskip("rustworkx").networkx_converter
    return from_networkx(convert(_digraph(node, edge), keep_attributes=True))


CARRIERS = [dot, graphml, gml, networkx, igraph, rustworkx]


@pytest.mark.parametrize("carrier", [*CARRIERS, dagitty])
@pytest.mark.parametrize(
    "mark",
    [
        {"label": "Unobserved Confounders"},
        {"roles": "{'latents'}"},
        {"hidden": True},
        {"observed": '"no"'},
        {"observed": False},
        {"Latent": 1},
        {"is_unobserved": "yes"},
        {"role": "latent variable"},
        {"node_type": "LATENT"},
    ],
    ids=str,
)
def test_a_certain_mark_is_honoured(carrier, mark):
    if carrier is gml and '"' in str(mark.get("observed")):
        mark = {"observed": "&#34;no&#34;"}
    is_foreign = carrier is dagitty and "label" not in mark
    with pytest.warns(match="DAGitty itself ignores") if is_foreign else nullcontext():
        graph = carrier(mark, {})
    assert graph.roles == {"latent": {"u"}}
    assert causal.adjustment_set(graph, "x", "y") is None


@pytest.mark.parametrize("carrier", [*CARRIERS, dagitty])
@pytest.mark.parametrize(
    ("mark", "role"),
    [
        ({"latnet": True}, "latent"),
        ({"unobs": True}, "latent"),
        ({"obseved": "no"}, "latent"),
        ({"hidden": "maybe"}, "latent"),
        ({"label": "Ability (unmeasured)"}, "latent"),
        ({"label": "Unobserved Confounders", "observed": "yes"}, "latent"),
        ({"style": "dashed"}, "latent"),
        ({"shape": "point"}, "latent"),
        ({"type": "latnet"}, "latent"),
        ({"exposur": True}, "exposure"),
    ],
    ids=str,
)
def test_a_likely_mark_draws_a_warning(carrier, mark, role):
    with pytest.warns(UserWarning, match=f"'u' is not read as {role}, despite") as caught:
        assert carrier(mark, {}).roles == {}
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("carrier", [*CARRIERS, dagitty])
@pytest.mark.parametrize(
    "mark",
    [
        {"hidden": False, "observed": "yes"},
        {"latent": False, "style": "dashed", "label": "Unobserved Confounders"},
        {"income": 1, "latency": 1, "lat": 1, "type": "continuous", "shape": "square"},
    ],
    ids=str,
)
def test_other_data_are_no_marks(carrier, mark):
    assert causal.adjustment_set(carrier(mark, {}), "x", "y") == {"u"}


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        ({"dir": "both"}, {"x <-> y"}),
        ({"dir": "back"}, {"y --> x"}),
        ({"dir": "both", "arrowtail": "odot"}, {"x o-> y"}),
        ({"arrowhead": "none"}, {"x --- y"}),
        ({"type": "bidirected"}, {"x <-> y"}),
        ({"type": "--"}, {"x --- y"}),
        ({"edge_type": "Undirected"}, {"x --- y"}),
        ({"bidirected": True}, {"x <-> y"}),
        ({"directed": False}, {"x --- y"}),
        ({"style": "invis"}, set()),
        ({"type": "causal", "weight": 1}, {"x --> y"}),
    ],
    ids=str,
)
def test_edge_marks(carrier, mark, expected):
    assert edges(carrier({}, mark)) == {"u --> x", "u --> y", *expected}


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize(
    "mark",
    [{"kind": "bidirected"}, {"type": "bidrected"}, {"type": "confounding"}, {"latent": True}],
    ids=str,
)
def test_a_likely_edge_mark_draws_a_warning(carrier, mark):
    with pytest.warns(UserWarning, match="'x' --> 'y' is read so despite .*edge_type='<->'"):
        assert "x --> y" in edges(carrier({}, mark))


@pytest.mark.parametrize("cell", ["False", "FALSE", "no", "0,0"])
def test_a_false_weight_is_pointed_out_like_zero(cell):
    with pytest.warns(UserWarning, match="although its weight is 0"):
        parse_graph(f"from;to;weight\na;b;{cell}")


def test_causaleffects_pair_of_arcs_is_bidirected():
    text = "from,to,description\nx,y,\nx,y,U\ny,x,U"
    assert edges(parse_graph(text)) == {"x --> y", "x <-> y"}
    with pytest.warns(UserWarning, match="despite description='U'"):
        assert edges(parse_graph("from,to,description\nx,y,U")) == {"x --> y"}


def test_opposite_arcs_are_pointed_out_unless_their_type_is_stated():
    nx = pytest.importorskip("networkx")
    g = nx.DiGraph([("p", "q"), ("q", "p")])
    with pytest.warns(UserWarning, match="mean one edge --- by them"):
        assert causal.shd({"---": [("p", "q")]}, g).mistakes == 1
    with pytest.warns(UserWarning, match="mean one edge --- by them"):
        parse_graph("\n".join(nx.generate_graphml(g)))
    for type, expected in (("---", {"p --- q"}), ("-->", {"p --> q", "q --> p"})):
        nx.set_edge_attributes(g, type, "edge_type")
        assert edges(from_networkx(g)) == expected


def test_an_edge_list_may_have_marks_as_columns():
    assert edges(parse_graph("from,to,dir\na,b,both\nb,c,")) == {"a <-> b", "b --> c"}
    assert edges(parse_graph("from,to,directed\na,b,FALSE\nb,c,TRUE")) == {"a --- b", "b --> c"}
    assert parse_graph("from,to,type\nu,,Unobserved").roles == {"latent": {"u"}}


@pytest.mark.parametrize("text", ['digraph { "%s" -> x }', 'dag { "%s" -> x }', "from,to\n%s,x"])
def test_the_name_that_dowhy_gives_is_a_mark(text):
    name = "Unobserved Confounders"
    assert parse_graph(text % name).roles == {"latent": {name}}


def test_outside_dot_an_unknown_drawing_is_only_pointed_out():
    with pytest.warns(UserWarning, match="dir='north'"):
        assert "x --> y" in edges(networkx({}, {"dir": "north"}))


def test_many_doubts_make_one_warning():
    with pytest.warns(UserWarning, match="and 2 more") as caught:
        parse_graph("dag { {a b c} [latnet] }")
    assert len(caught) == 1


def test_squares_among_numbered_nodes():
    nodes = "0 [label=u, shape=square] 1 [label=x]"
    text = f"digraph {{ {nodes} 0 -> 1 [dir=both, arrowtail=none, arrowhead=normal] }}"
    assert parse_graph(text).roles == {"latent": {"u"}}
    with pytest.warns(UserWarning, match="as in causal-learn"):
        assert parse_graph(f"digraph {{ {nodes} 0 -> 1 }}").roles == {"latent": {"u"}}
    assert parse_graph(f"digraph {{ {nodes} 1 [shape=circle] 0 -> 1 }}").roles == {}


@pytest.mark.parametrize(
    "text",
    [
        "dag { U [latent] u -> x u -> y x -> y }",
        "digraph { U [latent=true] u -> x }",
        "from,to,type\nU,,latent\nu,x,-->",
        "Graph Nodes:\n(U);x\n\nGraph Edges:\n1. u --> x",
    ],
)
def test_a_role_on_a_look_alike_is_pointed_out(text):
    with pytest.warns(UserWarning, match="look alike"):
        assert parse_graph(text).roles == {"latent": {"U"}}


def test_short_names_on_edges_may_differ_in_case():
    assert parse_graph("dag { X -> x }").nodes == ("X", "x")


def test_the_roles_of_a_graph():
    spelled = {"latents": "u", "Latent": "v", "hidden": "w", "Outcomes": "y", "observed": "xy"}
    assert canonical_roles(spelled) == {"latent": {*"uvw"}, "outcome": {"y"}, "observed": {*"xy"}}
    for word in ("latnet", "unobs", "latent_causes"):
        with pytest.warns(UserWarning, match="did you mean 'latent'"):
            assert canonical_roles({word: "u"}) == {word: {"u"}}
