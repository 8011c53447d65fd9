"""`ciflyc identify`."""

import json
import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner

from ciflyc._cli import main
from ciflyc.formats import parse_graph


@pytest.fixture
def identify(tmp_path):
    def run(edges, *options, kind="dag", status=0):
        path = tmp_path / "g.dagitty"
        path.write_text(f"{kind} {{ x [exposure]; y [outcome]; {edges} }}", "utf-8")
        result = CliRunner().invoke(main, ["identify", str(path), *options])
        assert result.exit_code == status, result.output
        return json.loads(result.output) if "--json" in options else result.output

    return run


def test_adjustment(identify):
    assert identify("x <- a <- b -> y; x -> y; p -> y") == (
        "Graph: DAG, 5 nodes, 5 edges\n"
        "The effect of x on y is identified by adjustment.\n\n"
        "Minimal adjustment sets:\n  {b}\n  {a}\n"
        "Most precise in a linear model: {b, p}\n\n"
        "To test the graph against data:\n"
        "  x is independent of p\n  a is independent of p\n  b is independent of p\n"
        "  x is independent of b given {a}\n  y is independent of a given {x, b}\n"
    )


def test_marked_nodes(identify):
    kept = identify("x <- a <- b -> y; x -> y; p -> y; p [adjusted]", "--json")
    assert kept["minimal_sets"] == [["b", "p"], ["a", "p"]]
    assert kept["adjusted"]["reason"] == "the non-causal walk x <-- a <-- b --> y is open"
    text = identify("x -> m -> y; m [adjusted]")
    assert "{m} is not valid: m is forbidden, since it lies on the causal path" in text
    assert "  {} (no adjustment is needed)" in text
    assert "{u} is not valid: u is latent" in identify("x <- u -> y; u [adjusted, latent]")


@pytest.mark.parametrize(
    "edges, expected",
    [
        ("x -> m -> n -> y; x <-> y", {"method": "the front door", "frontdoor_set": ["n"]}),
        ("w -> z -> x -> y; w <-> x; w <-> y", {"method": "a formula", "frontdoor_set": None}),
        (
            "z -> x -> y; x <-> y",
            {"identified": False, "instruments": [{"z": ["z"], "given": []}], "formula": None},
        ),
        ("x <- u -> y; u [latent]", {"has_causal_path": False, "identified": True}),
        ("x -> y -> s; s [selected]", {"identified": None, "instruments": None}),
    ],
)
def test_when_adjustment_fails(identify, edges, expected):
    report = identify(edges, "--json")
    assert report["why_no_adjustment"] and not report["minimal_sets"]
    assert {key: report[key] for key in expected} == expected
    text = identify(edges)
    assert "No adjustment set is valid" in text and len(text.splitlines()) < 25
    assert (report["formula"] or "") in text and bool(report["hedge"]) == ("No formula" in text)


@pytest.mark.parametrize(
    "kind, edges, graph_class, identified, words",
    [
        ("pdag", "x -- y", "CPDAG", False, "begins with an undirected edge"),
        ("pdag", "a -> x <- b; x -> y; a -- c", "CPDAG", True, "Most precise"),
        ("pdag", "x -> y; x -- a; a -- y", "MPDAG", False, "need a DAG or an ADMG"),
        ("mag", "x -> y", "MAG", None, "invisible edge"),
        ("mag", "c -> x -> y", "MAG", True, "No most precise set is known in a MAG"),
        ("pag", "x @-@ y", "PAG", None, "do not cover PAGs"),
    ],
)
def test_every_class(identify, kind, edges, graph_class, identified, words):
    report = identify(edges, "--json", kind=kind)
    assert (report["graph_class"], report["identified"]) == (graph_class, identified)
    assert words in " ".join(identify(edges, kind=kind).split())


def test_a_node_name_does_not_decide_the_verdict(identify):
    edges = 'x -> "not amenable" -> v -> y; "not amenable" -> y; b -- c'
    report = identify(edges, "-x", "x,v", "--json", kind="pdag")
    assert (report["amenable"], report["method"]) == (True, "a formula")
    assert "marked {no set is}" in identify('x -> "no set is" -> y; "no set is" [adjusted]')


def test_marked_nodes_get_no_verdict_of_their_own_if_no_set_can_be_valid(identify):
    assert "marked" not in identify("x -- y; a [adjusted]", kind="pdag")
    assert "marked" not in identify("x -> y -> s; s [selected]; a [adjusted]")
    assert "marked {a} is not valid" in identify("x -> y; x <-> y; a [adjusted]")


@pytest.mark.parametrize(
    "kind, edges, knowledge, words",
    [
        ("pag", "a @-> x -> y", ["x --> y", "a o-> x"], "background knowledge"),
        ("pdag", "a -> x -- y", ["a --> x"], "background knowledge: a --> x A learner's"),
        ("pag", "a @-> x; b @-> x; x @-@ y", [], "lacks some marks"),
        ("pdag", "a -> x <- b; x -- y", [], "lacks some marks"),
    ],
)
def test_a_graph_of_no_class_is_taken_as_it_stands(identify, kind, edges, knowledge, words):
    report = identify(edges, "--json", kind=kind)
    assert report["as_it_stands"] and report["minimal_sets"] == [[]]
    assert report["knowledge"] == knowledge
    assert words in " ".join(identify(edges, kind=kind).split())


def test_members_of_several_markov_classes(identify):
    elsewhere = "d @-> v; b @-> v; b @-> w; v -> w"
    edges = f"a @-> x -> y; x <-> c -> y; {elsewhere}"
    report = identify(edges, "--json", kind="pag")
    assert (report["markov_classes"], report["minimal_sets"]) == (2, [["c"]])
    assert "No other set was sought" in identify(edges, kind="pag")
    kept = identify(f"{edges}; a [adjusted]", "--json", kind="pag")
    assert kept["minimal_sets"] == [["a", "c"]]

    # One class needs b, and the other cannot have it.
    edges = "d @-> x; b @-> x; b @-> y; x -> y"
    report = identify(edges, "--json", kind="pag")
    assert (report["identified"], report["why_no_adjustment"]) == (None, None)
    assert "No adjustment set was found, but one may exist" in identify(edges, kind="pag")
    assert "no method here can tell" in identify(edges, "--dot", kind="pag")


def test_several_exposures_in_a_partially_directed_graph(identify):
    edges = "x -> a -> v -> y; a -> y; b -- c"
    report = identify(edges, "-x", "x,v", "--json", kind="pdag")
    assert (report["exposure"], report["method"]) == (["x", "v"], "a formula")


@pytest.mark.parametrize("kind, edges", [("mag", "x <-> y"), ("pag", "y @-> x; a @-> x")])
def test_no_causal_path_identifies_the_effect_in_a_mag_or_a_pag(identify, kind, edges):
    report = identify(edges, "--json", kind=kind)
    assert (report["identified"], report["formula"]) == (True, "P(y | do(x)) = P(y)")
    several = identify("x <-> y; y -> a -> b", "-y", "y,a,b", "--json", kind="mag")
    assert several["formula"] == "P(y, a, b | do(x)) = P(y, a, b)"


def test_the_most_precise_set_is_not_oversold(identify):
    assert "if any one set is: {s}" in identify("x -> y; s <-> y")
    assert "if any one set is: {s}" in identify("x -> y; s <- u -> y; u [latent]")
    assert "several exposures or outcomes" in identify("x -> y; v -> y; s <-> y", "-x", "x,v")
    assert "cannot affect every outcome" in identify("x -> y; v", "-y", "y,v")


def test_selection_names_the_sets_that_were_not_tried(identify):
    """Here {c} is valid for someone who knows P(c) in the whole population."""
    assert "whole population were not tried" in identify(
        "x <- c -> y; x -> y; c -> s; s [selected]"
    )


def test_a_long_formula_is_not_broken_inside_a_name(identify):
    names = [f"a_rather_long_name_{i}" for i in range(9)]
    edges = "; ".join(f"x <- {v} -> y; {v} -> m" for v in names)
    formula = identify(f"x -> m -> y; x <-> y; {edges}").split("Formula:")[1].split("...")[0]
    assert {*re.findall(r"\w{3,}", formula, re.ASCII)} == {*names}


def test_a_tuple_is_named_as_it_prints(tmp_path):
    path = tmp_path / "g.json"
    path.write_text('{"edges": {"-->": [[[0, "a"], [1, "b"]]]}}')
    command = ["identify", str(path), "-x", "(0, 'a')", "-y", "(1, 'b')", "--json"]
    assert json.loads(CliRunner().invoke(main, command).output)["exposure"] == [[0, "a"]]


def test_the_caption_of_a_picture_without_marks(identify):
    dot = identify("x -> y", "--dot")
    assert "No adjustment is needed" in dot and "orange" not in dot


def test_mistakes(identify, tmp_path):
    assert "unknown node 'why'" in identify("x -> y", "-y", "why", status=1)
    assert "both an exposure and an outcome" in identify("x -> y", "-x", "y", status=1)
    assert "cycle: x --> y --> x" in identify("x -> y -> x", status=1)
    assert "-x names no node" in identify("x -> y", "-x", "", status=1)
    assert "x is latent" in identify("x -> y; x [latent]", status=1)
    (tmp_path / "plain.csv").write_text("from,to\n1,2\n")
    command = ["identify", str(tmp_path / "plain.csv"), "-x", "1"]
    assert "marks no outcome; name it with -y" in CliRunner().invoke(main, command).output
    assert CliRunner().invoke(main, [*command, "-y", "2"]).exit_code == 0


@pytest.mark.parametrize(
    "edges", ['x <- "a, \\"b\\"" -> y', "x -> y; x <-> y", "x -> y -> s; s [selected]"]
)
def test_the_picture(identify, edges):
    dot = identify(edges, "--dot")
    assert parse_graph(dot).roles["exposure"] == {"x"} and "In orange" in dot and "#d55e00" in dot
    if shutil.which("dot"):
        subprocess.run(["dot", "-Tsvg"], input=dot.encode(), check=True, capture_output=True)
