"""Texts that 0.2 read rightly, and that a later reader could take for something else."""

import pytest

from ciflyc import Graph, causal
from ciflyc.formats import from_networkx, parse_graph, read_graph, to_networkx, write_graph
from formats.facts import edges, facts, refusal

pytestmark = pytest.mark.filterwarnings("error")

D = "dagify(crop ~ spray + soil, spray ~ soil)"
MODEL = "model <- '\n crop ~ spray + soil\n spray ~ soil\n'"
CONFOUNDED = ({"soil", "spray", "crop"}, {"soil --> spray", "soil --> crop", "spray --> crop"}, {})


@pytest.mark.parametrize(
    "text",
    [
        f"\n{D} %>%",
        f"\nfull = {D},",
        f"make <- function() {{\n{D}",
        f"install.packages(ggdag\n{D}",
        f"Our model's formulas\n{MODEL}",
        f"```\n{MODEL}\n```\n",
        f"```{{python}}\n{MODEL.replace('<-', '=')}\n```\n",
    ],
)
def test_one_model_in_text_that_is_not_r(text):
    with pytest.warns(UserWarning, match="line 2: only this model is read"):
        assert facts(parse_graph(text)) == CONFOUNDED


@pytest.mark.parametrize("rest", ["latents(d) <- 'soil'", "e <- dagify(a ~ b)"])
def test_no_model_is_cut_out_of_text_that_says_more(rest):
    assert "not valid R" in refusal(f"d <- {D},\n{rest}")


@pytest.mark.parametrize(
    "later",
    [
        "other <- control_for(d, 'soil')",
        "other <- control_for(d, adjustmentSets(d)[[1]])",
        "other <- d; exposures(other) <- 'spray'",
        "other <- tidy_dagitty(d); other$data$x <- 1",
        "other <- check_dag(fit)",
        "other <- grViz(file)",
    ],
)
def test_one_graph_beside_its_copies_and_computed_graphs(later):
    with pytest.warns(UserWarning, match=r"line 1 is read; the code also holds 2\. 'other'"):
        assert facts(parse_graph(f"d <- {D}\n{later}")) == CONFOUNDED
    assert facts(parse_graph(f"d <- {D}\n{later}", name="d")) == CONFOUNDED


def test_factors_and_coefficients_in_dagify():
    graph = parse_graph("dagify(y ~ -0.5*f - 2*z, f =~ a + b)")
    arrows = {"f --> y", "z --> y", "f --> a", "f --> b"}
    assert facts(graph) == ({*"yfzab"}, arrows, {"latent": {"f"}})


@pytest.mark.parametrize("file", ["graph.txt", "graph.R"])
@pytest.mark.parametrize(
    "text",
    [
        "a -> b",
        "[a][b|a]",
        "a 1\nb 1\n\na b",
        '{"-->": [["a", "b"]]}',
        "Graph Nodes:\na;b\n\nGraph Edges:\n1. a --> b\n",
        "library(dagitty)\ndag { a -> b }",
        "sem(x) results\nfrom,to\na,b",
    ],
)
def test_other_formats_are_not_taken_for_r(text, file, tmp_path):
    (tmp_path / file).write_text(text)
    assert edges(read_graph(tmp_path / file)) == {"a --> b"}


def test_a_node_may_be_named_like_a_call():
    graph = parse_graph("from,to\ngrowth(t),debt\nDAG(t),debt")
    assert edges(graph) == {"growth(t) --> debt", "DAG(t) --> debt"}


def test_a_script_may_hold_an_edge_list():
    code = f"e <- read.csv(text = '\nfrom,to\na,b\n')\nd <- {D}"
    assert facts(parse_graph(code)) == CONFOUNDED


def test_a_users_own_role_called_adjustment_stays_theirs(tmp_path):
    pytest.importorskip("networkx")
    graph = Graph({"-->": [("x", "m"), ("m", "y")]}, roles={"adjustment": ["m"]})
    write_graph(graph, tmp_path / "graph.json")
    for copy in (read_graph(tmp_path / "graph.json"), from_networkx(to_networkx(graph))):
        assert copy.roles == {"adjustment": {"m"}}
        assert causal.adjustment_set(copy, "x", "y") == set()


@pytest.mark.parametrize("marks", [{"roles": {"adjustment"}}, {"role": "adjustment"}])
def test_pgmpys_role_adjustment_is_adjusted(marks):
    source = pytest.importorskip("networkx").DiGraph([("z", "x")])
    source.nodes["z"].update(marks)
    assert from_networkx(source).roles == {"adjusted": {"z"}}


def test_labels_come_before_the_names_that_igraph_keeps():
    text = """<graphml><key id="a" attr.name="_nx_name"/><key id="b" attr.name="label"/>
        <graph><node id="n0"><data key="a">7</data><data key="b">soil</data></node></graph>
        </graphml>"""
    assert parse_graph(text).nodes == ("soil",)
