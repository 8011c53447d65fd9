"""A report's arguments, and the columns of the user's data."""

from types import SimpleNamespace

import pytest

from causal.samples import graph
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError

pytestmark = pytest.mark.filterwarnings("error")


def confounded_by(node):
    return Graph({"-->": [(node, "x"), (node, "y"), ("x", "y")]})


def test_arguments_do_what_roles_do():
    text = "x <-- c --> y <-- x <-- s; u --> y"
    marked = graph(text, adjusted="c", latent="u", selected="s")
    found = causal.report(graph(text), "x", "y", adjust="c", latent="u", selected=iter("s"))
    assert found == causal.report(marked, "x", "y")
    assert causal.report(marked, "x", "y", adjust=[]).adjusted["nodes"] == []
    assert causal.report(marked, "x", "y", latent="c").latent == ["c", "u"]


def test_nodes_that_the_data_lack_are_latent():
    g = graph("x <-- a <-- b --> y <-- x; u --> y", latent="u")
    found = causal.report(g, "x", "y", columns=iter(["id", "y", "a", "x"]))
    assert (found.minimal_sets, found.not_in_data) == ([["a"]], ["b"])
    assert "Unobserved: u\nNot in the data, so taken as unobserved: b\n" in str(found)
    complete = causal.report(g, "x", "y", columns=SimpleNamespace(columns=[*"xyab"]))
    assert complete.not_in_data == [] and "a column for each observed node" in str(complete)


@pytest.mark.parametrize("node, column", [(1, "1"), ("1", 1), ("caf\xe9", "cafe\u0301")])
def test_a_name_is_matched_as_text(node, column):
    assert causal.report(confounded_by(node), "x", "y", columns=["x", "y", column]).identified


@pytest.mark.parametrize(
    "node, column",
    [("bmi", "BMI"), ("blood pressure", "blood.pressure"), ("weight", "weigth"), ("âge", "age")],
)
def test_a_near_miss_draws_a_warning(node, column):
    with pytest.warns(UserWarning, match=f"'{node}' is taken as unobserved.*'{column}'"):
        assert not causal.report(
            confounded_by(node), "x", "y", columns=["x", "y", column]
        ).identified


@pytest.mark.parametrize("node, column", [("income1", "income2"), ("age", "sex"), ("X", "x")])
def test_other_columns_are_passed_over(node, column):
    assert causal.report(confounded_by(node), "x", "y", columns=["x", "y", column]).latent == [node]


@pytest.mark.parametrize(
    "columns, message",
    [
        (["y", "c"], "the exposure 'x' is not a column of the data; the columns are 'y', 'c'"),
        (["x", "Y"], "the outcome 'y' is not a column of the data; did you mean the column 'Y'"),
        ("xyc", "columns= takes the names of the columns"),
    ],
)
def test_errors(columns, message):
    with pytest.raises(GraphError, match=message):
        causal.report(confounded_by("c"), "x", "y", columns=columns)
