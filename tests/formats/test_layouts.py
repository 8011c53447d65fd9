"""Graphs as people keep them: several in a file, inside other text, or under unusual headers."""

import json
import re

import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, refusal

pytestmark = pytest.mark.filterwarnings("error")


def graphml(id, a, b):
    nodes = f'<node id="{a}"/><node id="{b}"/><edge source="{a}" target="{b}"/>'
    return f'<graph id="{id}" edgedefault="directed">{nodes}</graph>'


TETRAD = "Graph Nodes:\n{0};{1}\n\nGraph Edges:\n1. {0} --> {1}\n"
TWO = {
    "dagitty": "dag { a -> {b} } dag second { c -> d }",
    "titles": 'Figure 1\ndag { a [note="}"] a -> b }\n\nAnn\'s other\ndag second {\nc -> d }',
    "dot": "digraph { a -> b }\ndigraph second { c -> d }",
    "graphml": f"<graphml>{graphml('first', 'a', 'b')}{graphml('second', 'c', 'd')}</graphml>",
    "tetrad": TETRAD.format("a", "b") + "\nSecond run\n" + TETRAD.format("c", "d"),
}


@pytest.mark.parametrize("form", TWO)
def test_two_graphs(form):
    text = TWO[form]
    assert "holds 2 graphs" in refusal(text)
    assert "3 does not name one" in refusal(text, name=3)
    assert edges(parse_graph(text, name=1)) == {"a --> b"}
    for name in [2, "2"] if form == "tetrad" else [2, "2", "second"]:
        graph = parse_graph(text, name=name)
        assert (graph.nodes, edges(graph)) == (("c", "d"), {"c --> d"})


def test_a_fault_in_the_second_graph_has_its_line():
    assert refusal("dag { a -> b }\n\ndag {\nc -> ? }", name=2).startswith("line 4:")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a --> b <-> c", {"a --> b", "b <-> c"}),
        ("a<--b-->c", {"b --> a", "b --> c"}),
        ("a --- b", {"a --- b"}),
        ("a o-> b <-o c\nc o-o d, d --o e", {"a o-> b", "c o-> b", "c o-o d", "e o-- d"}),
        ('"soil type" --> covid-19; o --> photo', {"soil type --> covid-19", "o --> photo"}),
    ],
)
def test_our_own_notation(text, expected):
    assert edges(parse_graph(text)) == expected


def test_words_in_our_own_notation():
    with pytest.warns(match="the words 'soil type' are read as one node"):
        assert edges(parse_graph("a --> soil type --> b")) == {"a --> soil type", "soil type --> b"}
    for text in ("a --> b -> c", "a -->", "1. a --> b", "My graph\na --> b"):
        assert refusal(text).startswith("line ")


@pytest.mark.parametrize(
    "text",
    [
        'import dowhy\ng = """digraph { a -> b }"""\nm = dowhy.CausalModel(df, graph=g)',
        'g = """\ndigraph { a -> b }\n"""',
        '```{python}\nimport dowhy\ng = "digraph { a -> b }"\n```',
        'from dowhy import CausalModel\nCausalModel(df, graph="digraph { a -> b }")',
    ],
)
def test_python_is_named(text):
    assert "this is Python code" in refusal(text)


def test_python_that_passes_for_r():
    with pytest.warns() as caught:
        parse_graph('import dowhy\nold = "digraph { a -> b }"\ng = """digraph { a -> c }"""')
    assert "this is Python code" in str(caught[-1].message)


@pytest.mark.parametrize("block", ["digraph { a -> b }", "dag { a -> b }", "from,to\na,b", "b ~ a"])
def test_markdown_is_named(block):
    assert "this is Markdown" in refusal(f"# Model\n\nOur graph, so far:\n\n```\n{block}\n```\n")


@pytest.mark.parametrize(("language", "advice"), [("python", "parse_graph"), ("R", "its R code")])
def test_jupyter_is_named(language, advice):
    cells = [{"source": "x" * 20_000, "cell_type": "code"}]
    notebook = {"cells": cells, "metadata": {"kernelspec": {"language": language}}}
    for text in (json.dumps(notebook), json.dumps({"nbformat": 4, **notebook})):
        assert "a Jupyter notebook" in refusal(text)
        assert advice in refusal(text)


def test_a_function_that_makes_the_graph():
    code = 'make <- function(...) dagify(..., exposure = "feed")\nd <- make(crop ~ feed)'
    assert refusal(code).startswith("line 2: the code's own function `make`")


def test_many_branches_in_r():
    branches = " else ".join(f"if (k == {i}) {{ v <- {i} }}" for i in range(250))
    code = f"d <- dagify(y ~ x)\n{branches}"
    assert edges(parse_graph(code)) == {"x --> y"}
    with pytest.warns(match="code that may not run"):
        assert not parse_graph(f'{code} else latents(d) <- "x"').roles


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("#REF!", "a missing value"),
        ("n/a", "a missing value"),
        ("1e+05", "look alike"),
        ("\x1b[32m100000\x1b[0m", "look alike"),
    ],
)
def test_a_cell_that_another_program_has_changed(name, warning):
    with pytest.warns(match=warning):
        parse_graph(f"from,to\n{name},2\n100000,3")


def test_a_matrix_under_numbers():
    graph = parse_graph("12,30,47\n0,1,0\n0,0,1\n0,0,0", convention="row-to-column")
    assert edges(graph) == {"12 --> 30", "30 --> 47"}
    for text in (
        "4,2\n2,3\n3,4",
        "1,2,3\n0,1,1\n1,0,1\n1,1,0\n1,1,1,0",
        "0,3,5\n0,0,2\n0,0,0\n0,0,0",
    ):
        assert re.search("must be square|the row has", refusal(text, convention="row-to-column"))


@pytest.mark.parametrize("rows", ["0,rain,feed\n1,feed,crop", "a,rain,feed"])
def test_a_header_that_nearly_names_the_ends(rows):
    message = refusal(f",source node,target node\n{rows}")
    assert message.startswith("line 1: the header has 'source node' and 'target node'")
