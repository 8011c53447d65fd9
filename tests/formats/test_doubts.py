"""What a Graph cannot hold, or a file only seems to say, draws a warning in every source."""

import json

import numpy as np
import pytest

from ciflyc.formats import from_matrix, from_networkx, parse_graph, to_networkx
from ciflyc_runtime import GraphError
from formats.facts import edges, refusal
from formats.test_marks import CARRIERS, dot, networkx

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = {"u --> x", "u --> y", "x --> y"}


def csv(node, edge):
    ((key, value),) = edge.items()
    return parse_graph(f"from;to;{key}\nu;x;\nu;y;\nx;y;{value}")


def typed_csv(node, edge):
    ((key, value),) = edge.items()
    return parse_graph(f"from;to;type;{key}\nu;x;-->;\nu;y;-->;\nx;y;-->;{value}")


def frame(node, edge):
    rows = [{"from": "u", "to": "x"}, {"from": "u", "to": "y"}, {"from": "x", "to": "y", **edge}]
    return from_networkx(pytest.importorskip("pandas").DataFrame(rows))


def dagitty(node, edge):
    ((key, value),) = edge.items()
    return parse_graph(f'dag {{ u -> x u -> y x -> y [{key}="{value}"] }}')


SOURCES = [*CARRIERS, csv, typed_csv, frame, dagitty]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    "mark",
    [{"lag": 1}, {"time_lag": "(0, 2)"}, {"Lag": -3}, {"tau": 2}, {"label": "lag 1"}],
    ids=str,
)
def test_a_lag(source, mark):
    with pytest.warns(match="from 'x' to 'y' .* lags are dropped.*time_window"):
        assert edges(source({}, mark)) == PLAIN


@pytest.mark.parametrize("source", SOURCES)
def test_data_that_is_neither_a_lag_nor_a_zero_weight(source):
    for mark in [{"lag": 0}, {"flag": 1}, {"tau": "0.3"}, {"score": 2}, {"id": 0}, {"p_value": 0}]:
        assert edges(source({}, mark)) == PLAIN


def test_lags_as_dowhy_holds_them():
    with pytest.warns(match="time_window"):
        networkx({}, {"time_lag": (0, 1)})
    networkx({}, {"time_lag": (np.int64(0),)})


@pytest.mark.parametrize(
    "text",
    [
        "node1,node2,time_lag\na,b,1\nb,c,2",
        "node1,node2,time_lag\n1,2,1\n2,3,1\n3,1,2",
        "Variable i,Variable j,Time lag of i,Link type i --- j\na,b,1,-->",
        '{"-->": [["a", "b", 1]]}',
    ],
)
def test_a_table_of_lags(text):
    assert "time_window" in refusal(text)


def test_objects_with_lags():
    with pytest.raises(GraphError, match="time_window"):
        from_matrix(np.full((2, 2, 3), "-->"), "row-to-column")
    table = pytest.importorskip("pandas").DataFrame({"node1": [1], "node2": [2], "time_lag": [1]})
    with pytest.raises(GraphError, match="time_window"):
        from_networkx(table)


def test_a_matrix_may_have_a_node_called_lag():
    text = "a,b,lag\n0,1,0\n0,0,1\n0,0,0"
    assert "convention" in refusal(text)
    assert edges(parse_graph(text, convention="row-to-column")) == {"a --> b", "b --> lag"}


@pytest.mark.parametrize("source", SOURCES)
def test_a_score_of_zero(source):
    with pytest.warns(match="from 'x' to 'y' is an edge although its score is 0"):
        assert edges(source({}, {"score": 0})) == PLAIN


@pytest.mark.parametrize("source", [csv, typed_csv, frame])
def test_a_zero_under_any_heading(source):
    with pytest.warns(match="although its staerke is 0"):
        source({}, {"staerke": 0})


def test_a_zero_that_is_no_weight():
    parse_graph("nr,from,to\n0,a,b\n1,b,c")
    parse_graph(",from,to\n0,a,b\n5,b,c")
    dot({}, {"weight": 0})


def test_bnlearns_strengths():
    with pytest.warns(match="table of arc strengths.*averaged.network"):
        parse_graph("from,to,strength,direction\na,b,0.02,0.5\nb,a,0.02,0.5")
    averaged = parse_graph("from,to,strength,direction\na,b,0.9,0.8")
    assert edges(averaged) == {"a --> b"}


@pytest.mark.parametrize(
    ("at_a", "at_c", "edge"),
    [
        ("-", ">", "a --> c"),
        (">", "-", "c --> a"),
        (">", ">", "a <-> c"),
        ("-", "-", "a --- c"),
        ("o", ">", "a o-> c"),
        (">", "o", "c o-> a"),
        ("o", "-", "a o-- c"),
        ("-", "o", "c o-- a"),
        ("o", "o", "a o-o c"),
    ],
)
def test_marks_under_the_names_of_the_ends(at_a, at_c, edge):
    g = pytest.importorskip("networkx").MultiGraph()
    g.add_nodes_from("ca")
    g.add_edge("a", "c", a=at_a, c=at_c)
    assert edges(from_networkx(g)) == {edge}


@pytest.mark.parametrize(
    "text",
    [
        'digraph { graph_class="AG"; feed -> crop }',
        'graph [ directed 1 graphclass "AG" node [id 0] node [id 1] edge [source 0 target 1] ]',
        """<graphml><key id="k" for="graph" attr.name="graph_class"/><graph edgedefault="directed">
        <data key="k">AG</data><node id="a"/><node id="b"/><edge source="a" target="b"/>
        </graph></graphml>""",
    ],
    ids=["dot", "gml", "graphml"],
)
def test_an_ancestral_graph(text):
    pytest.importorskip("networkx")
    with pytest.warns(match="'AG', but is not read as an ancestral graph"):
        assert parse_graph(text).kind is None
    assert parse_graph(text, kind="MAG").kind == "MAG"
    parse_graph(text.replace("AG", "DAG"))


def test_an_ancestral_graph_in_networkx():
    g = pytest.importorskip("networkx").DiGraph([("a", "b")], graph_class="AG")
    with pytest.warns(match="ancestral"):
        from_networkx(g)


NAMED = {
    "csv": lambda name: parse_graph(f"from,to\n{name},x"),
    "json": lambda name: parse_graph(json.dumps({"-->": [[name, "x"]]})),
    "dot": lambda name: parse_graph(f"digraph {{ {name} -> x }}"),
    "dagitty": lambda name: parse_graph(f"dag {{ {name} -> x }}"),
    "r": lambda name: parse_graph(f"d <- dagify(x ~ {name})"),
    "bnlearn": lambda name: parse_graph(f"[{name}][x|{name}]"),
    "matrix": lambda name: from_matrix([[0, 1], [0, 0]], "row-to-column", [name, "x"]),
    "networkx": lambda name: from_networkx(pytest.importorskip("networkx").DiGraph([(name, "x")])),
}


@pytest.mark.parametrize("source", NAMED)
def test_a_name_that_says_latent(source):
    for name in ("Unobserved_0", "latent2", "unmeasured_ability"):
        with pytest.warns(match=f"'{name}' is not read as latent, despite its name"):
            assert not NAMED[source](name).roles
    NAMED[source]("latent_heat")


@pytest.mark.parametrize(
    "text",
    [
        "dag { Unobserved_0 [latent] Unobserved_0 -> x }",
        "digraph { Unobserved_0 [latent=false] Unobserved_0 -> x }",
        'd <- dagify(x ~ Unobserved_0)\nlatents(d) <- "Unobserved_0"',
        '{"-->": [["Unobserved_0", "x"]], "roles": {"latents": ["Unobserved_0"]}}',
    ],
)
def test_a_role_settles_such_a_name(text):
    assert edges(parse_graph(text)) == {"Unobserved_0 --> x"}


@pytest.mark.parametrize(
    "junction",
    ['j [label="", shape=none, width=0]', "j [style=invis]", '{ node [label="" shape=plain] j }'],
)
def test_an_invisible_junction(junction):
    with pytest.warns(match="'j' is read as a variable, but it is invisible"):
        parse_graph(f"digraph {{ {junction}; feed -> j [arrowhead=none]; rain -> j; j -> crop }}")


def test_nodes_that_are_no_junctions():
    parse_graph("digraph { node [shape=none, width=0]; a -> b }")
    parse_graph('digraph { node [label=""]; a -> b }')
    parse_graph("digraph { gap [style=invis]; a -> gap [style=invis]; a -> b }")


@pytest.mark.parametrize("source", CARRIERS)
@pytest.mark.parametrize("colour", ["transparent", "#ff000000"])
def test_a_transparent_edge(source, colour):
    assert edges(source({}, {"color": colour})) == {"u --> x", "u --> y"}


def test_an_edge_in_the_colour_of_the_background():
    for text in ('a -> b [color="#FFFFFF"]', "bgcolor=grey; a -> b [color=grey]"):
        with pytest.warns(match="hides its line"):
            assert edges(parse_graph(f"digraph {{ {text} }}")) == {"a --> b"}
    parse_graph("digraph { bgcolor=black; a -> b [color=white] }")


@pytest.mark.parametrize(
    ("key", "role"), [("U", "latent"), ("E", "exposure"), ("Latent", "latent")]
)
def test_a_role_that_dagitty_ignores(key, role):
    with pytest.warns(match=rf"DAGitty itself ignores this spelling; write \[{role}\]"):
        assert parse_graph(f"dag {{ a [{key}] a -> b }}").roles == {role: {"a"}}
    assert parse_graph(f"dag {{ a [{key.lower()}] a -> b }}").roles == {role: {"a"}}


@pytest.mark.parametrize("name", ["Total", "Summe"])
def test_totals_in_a_matrix(name):
    text = f",a,b,c,{name}\na,0,1,1,2\nb,0,0,1,1\nc,0,0,0,0\n{name},0,1,2,3"
    with pytest.warns(match=f"'{name}' is read as a node, but its row and column hold the sums"):
        parse_graph(text, convention="row-to-column")


def test_matrices_without_totals():
    from_matrix([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "row-to-column")
    from_matrix([[0, 1, 1], [0, 0, 0], [0, 0, 0]], "row-to-column", ["a", "b", "total"])
    from_matrix([[1, 1, 0], [0, 1, 1], [0, 0, 1]], "row-to-column")


def test_networkx_would_lose_a_hidden_cause():
    pytest.importorskip("networkx")
    with pytest.warns(match="canonical_dag"):
        to_networkx({"-->": [("x", "y")], "<->": [("x", "y")]})
    to_networkx({"-->": [("x", "y")], "<->": []})


FACTORS = "f =~ a + b; g =~ c + d"


@pytest.mark.parametrize(
    ("argument", "warning"),
    [
        ("auto.cov.x = TRUE", "`auto.cov.x` is ignored"),
        ('constraints = "cp == 0"', "`constraints` is ignored"),
        ("constraints = mine", "`constraints` is ignored"),
    ],
)
def test_an_argument_that_changes_lavaans_model(argument, warning):
    with pytest.warns(match=f"line 2: {warning}"):
        parse_graph(f'm <- "y ~ cp*x + m; m ~ x"\nsem(m, d, {argument})')


@pytest.mark.parametrize(
    ("model", "argument"),
    [
        (FACTORS, "orthogonal = TRUE"),
        (FACTORS, "orthogonal.x = T"),
        (FACTORS + "; f ~ x; g ~ x", "orthogonal = TRUE"),
        (FACTORS + "; f ~ x; g ~ x", "orthogonal.y = TRUE"),
        ("y ~ a*x; x ~ b*z", 'auto.cov.x = FALSE, constraints = "a == 0.5*b"'),
    ],
)
def test_arguments_that_leave_no_doubt(model, argument):
    assert parse_graph(f'm <- "{model}"\ncfa(m, d, {argument})').edge_types == ("-->",)


@pytest.mark.parametrize(
    ("model", "calls", "pairs"),
    [
        (FACTORS, "cfa(m, d, orthogonal = FALSE)", "f ~~ g"),
        (FACTORS, "cfa(m, d, orthogonal = TRUE); cfa(m, d)", "f ~~ g"),
        (FACTORS + "; f + g + y ~ x", "sem(m, d, orthogonal = TRUE)", "y ~~ f, y ~~ g"),
    ],
)
def test_covariances_that_a_call_leaves_on(model, calls, pairs):
    with pytest.warns(match=f"lacks: {pairs};"):
        parse_graph(f'm <- "{model}"\n{calls}')


@pytest.mark.parametrize(
    ("code", "maker"),
    [
        ("cg <- caugi(rain %-->% feed + crop, feed %-->% crop)", "caugi"),
        ("cg <- mine(rain %-->% feed)", "%-->%"),
        ("g = igraph::graph_from_literal(season -+ ads)", "graph_from_literal"),
    ],
)
def test_r_code_with_a_graph_that_is_not_read(code, maker):
    with pytest.warns(match=f"`{maker}` on line 1 seems to make a graph"):
        parse_graph(f'{code}\nf <- "crop ~ feed + rain"\nlm(f, d)')
    assert f"found no graph in the R code; `{maker}`" in refusal(code)
