"""`ciflyc identify`."""

import json
import re
import shutil
import subprocess
from dataclasses import asdict

import pytest
from click.testing import CliRunner

from ciflyc import causal
from ciflyc._cli import main
from ciflyc.formats import parse_graph
from support import python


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
        "The effect of x on y is identified by adjustment.\n"
        "Graph: DAG, 5 nodes, 5 edges\n\n"
        "Adjust for one of these minimal sets:\n  {b}\n  {a}\n"
        "The most precise set in a linear model: {b, p}\n\n"
        "Open paths that bias the estimate without adjustment:\n  x <-- a <-- b --> y\n\n"
        "Adjusting for {b} assumes\n"
        "  no hidden common cause of x and y (no set could remove that bias)\n"
        "  no hidden common cause of any of {x, a} and any of {y, p}\n"
        "  no arrow from p to x or a\n"
        "  no arrow from a to y or p\n"
        "  the direction x --> y\n"
        "No other single change to an edge makes the set invalid, but two changes together may.\n\n"
        "To test the graph, check these statements in your data:\n"
        "  x is independent of p\n  a is independent of p\n  b is independent of p\n"
        "  x is independent of b given {a}\n  y is independent of a given {x, b}\n"
    )


def test_marked_nodes(identify):
    kept = identify("x <- a <- b -> y; x -> y; p -> y; p [adjusted]", "--json")
    assert kept["minimal_sets"] == [["b", "p"], ["a", "p"]]
    assert kept["adjusted"]["reason"] == "the non-causal walk x <-- a <-- b --> y is open"
    text = identify("x -> m -> y; m [adjusted]")
    assert "{m} is not valid: m is forbidden, since it lies on the causal path" in text
    assert "No adjustment is needed. Leave your set out." in text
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
        ("pdag", "a -> x <- b; x -> y; a -- c", "CPDAG", True, "The most precise set"),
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
    assert "Your set {no set is}" in identify('x -> "no set is" -> y; "no set is" [adjusted]')


def test_marked_nodes_get_a_verdict_unless_the_graph_is_not_amenable(identify):
    assert "Your set" not in identify("x -- y; a [adjusted]", kind="pdag").split("cases")[0]
    assert "Your set {a} is not valid" in identify("x -> y -> s; s [selected]; a [adjusted]")
    assert "Your set {a} is not valid" in identify("x -> y; x <-> y; a [adjusted]")


@pytest.mark.parametrize(
    "kind, edges, knowledge, words",
    [
        ("pag", "a @-> x -> y", ["x --> y", "a o-> x"], "background knowledge"),
        ("pdag", "a -> x -- y", ["a --> x"], "background knowledge: a --> x Please check"),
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
    assert "is always best): {s}" in identify("x -> y; s <-> y")
    assert "is always best): {s}" in identify("x -> y; s <- u -> y; u [latent]")
    assert "several exposures or outcomes" in identify("x -> y; v -> y; s <-> y", "-x", "x,v")
    assert "cannot affect every outcome" in identify("x -> y; v", "-y", "y,v")


def test_selection_names_the_sets_that_were_not_tried(identify):
    """Here {c} is valid for someone who knows P(c) in the whole population."""
    assert "population. That was not tried" in identify("x <- c -> y; x -> y; c -> s; s [selected]")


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


def test_the_command_prints_the_report(identify):
    edges = "x <- a <- b -> y; x -> m -> y; m [adjusted]"
    found = causal.report(parse_graph(f"dag {{ x [exposure]; y [outcome]; {edges} }}"))
    assert identify(edges) == f"{found}\n"
    assert identify(edges, "--json") == asdict(found)


def test_the_json_keeps_the_released_keys(identify):
    released = """
        graph_class node_count edge_count exposure outcome latent selected has_causal_path
        identified method why_no_adjustment minimal_sets more_minimal_sets most_precise_set adjusted
        frontdoor_set formula hedge instruments not_applicable implications more_implications
    """
    assert {*released.split()} <= {*identify("x -> y", "--json")}


def test_adjust_replaces_the_marks_of_the_file(identify):
    edges = "x <- a -> c <- b -> y; x -> y; a [adjusted]"
    text = identify(edges, "--adjust", "c")
    assert "Your set {c} is not valid" in text and "with your nodes kept:\n  {c, b}\n" in text
    assert "bias the estimate with your set:\n  x <-- a --> c <-- b --> y\n" in text
    text = identify(edges, "--adjust", "a,b", "--adjust", "c")
    assert "Your set {a, c, b} is valid" in text and "Adjusting for {a, c, b} assumes" in text
    assert "Open paths" not in text
    assert "Your set {} is valid" in identify(edges, "--adjust", "")
    assert "Your set {} is not valid" in identify("x <- c -> y", "--adjust", "")


def test_latent_adds_to_the_marks_of_the_file(identify):
    edges = "x <- a <- b -> y; x -> y; a [latent]"
    report = identify(edges, "--latent", "b", "--json")
    assert (report["latent"], report["identified"]) == (["a", "b"], False)
    assert parse_graph(identify(edges, "--latent", "b", "--dot")).roles["latent"] == {"a", "b"}


@pytest.mark.parametrize(
    "edges, identified, words",
    [
        ("x -> m -> y; x -> y", True, "Adjust for this minimal set: {m}"),
        ("x -> m -> y; m [latent]", True, "in a linear model is zero. No arrow leads"),
        ("z -> x -> y; x <-> y", None, "if the model is linear: z"),
        ("z -> x -> y; x -> m -> y; x <-> y", None, "do not cover a direct effect"),
    ],
)
def test_a_direct_effect(identify, edges, identified, words):
    assert identify(edges, "--effect", "direct", "--json")["identified"] is identified
    text = " ".join(identify(edges, "--effect", "direct").split())
    assert text.startswith("The direct effect of x on y") and words in text


def test_all_lists_a_thousand(identify):
    """Each of n back doors has two nodes, so there are n paths and 2**n minimal sets."""

    def doors(n):
        return "x -> y; " + "; ".join(f"x <- a{i} <- b{i} -> y" for i in range(n))

    usual, whole = identify(doors(6), "--json"), identify(doors(6), "--json", "--all")
    # Of the 91 pairs of nodes, 19 have an edge.
    for key, count in (("minimal_sets", 64), ("biasing_paths", 6), ("implications", 72)):
        assert (len(usual[key]), usual[f"more_{key}"]) == (5, True)
        assert (len(whole[key]), whole[f"more_{key}"]) == (count, False)
    text = identify(doors(10))
    assert "see --all" in text and " more}" in text and len(text.splitlines()) < 50
    text = identify(doors(10), "--all")
    assert text.count("\n  {") == 1000 and "minimal sets (there are more):" in text
    assert " more}" not in text


def test_the_cases_of_a_graph_that_is_not_amenable(identify):
    triangle = "a -- x -- y -- a"
    assert (
        "  If x --> y and x --> a: no adjustment is needed.\n"
        "  If x --> y and a --> x: adjust for {a}.\n"
        "  If y --> x: the effect is zero.\n"
    ) in identify(triangle, kind="pdag")
    text = identify(triangle, "--adjust", "a", kind="pdag")
    assert "needed. Your set {a} is not valid." in text and "{a}. Your set {a} is valid." in text
    assert "a --> x: no adjustment set is valid." in identify(triangle, "--latent=a", kind="pdag")


def test_many_cases_are_cut(identify):
    """In a complete graph, each set of other nodes can be the parents of x."""
    nodes = "xyabcd"
    edges = "; ".join(f"{a} -- {b}" for i, a in enumerate(nodes) for b in nodes[:i])
    usual, whole = (identify(edges, "--json", *more, kind="pdag") for more in ([], ["--all"]))
    assert (len(usual["possible_effects"]), usual["more_possible_effects"]) == (10, True)
    assert (len(whole["possible_effects"]), whole["more_possible_effects"]) == (2**4 + 1, False)


@pytest.mark.parametrize(
    "kind, edges, options, words",
    [
        ("dag", "x -> y; age", ["--adjust", "Age"], "'Age' in --adjust; did you mean 'age'?"),
        ("dag", "x -> y", ["--latent", "soil"], "'soil' in --latent; the nodes are 'x', 'y'"),
        ("dag", "x -> y", ["--adjust", "y"], "y cannot be both an outcome and in --adjust"),
        ("dag", "x -> y", ["--latent", "y"], "y is latent"),
        ("dag", "x -> y -> x", [], "draw one node for each point in time"),
        ("dag", "x -> y; v", ["--effect=direct", "-x", "x,v"], "one node each"),
        ("dag", "x -> y; s [selected]", ["--effect=direct"], "do not cover selection"),
        ("pdag", "x -- y", ["--effect=direct"], "direct effect covers only DAGs and ADMGs"),
        ("pdag", "x -- y -- a -- b -- x", [], "no DAG fits the graph"),
        ("pag", "x @-@ y @-@ a @-@ b @-@ x", [], "no MAG fits the graph"),
        ("pag", "x -- y", [], "selection bias"),
        ("mag", "x -> a -> y <-> x", [], "do not declare the graph a MAG"),
    ],
)
def test_a_refusal_names_its_cause_and_no_python(identify, kind, edges, options, words):
    message = identify(edges, *options, kind=kind, status=1)
    assert words in message
    assert not re.search(r"\w\(|\w_\w|\w=|ciflyc\.", message)


@pytest.mark.parametrize(
    "written, nodes",
    [("{a, b}", ["a", "b"]), ("{a}", ["a"]), ("{}", []), ("{c},{d}", ["{c}", "{d}"])],
)
def test_a_set_can_be_copied_from_the_report(identify, written, nodes):
    found = identify('x -> y; a; b; "{c}"; "{d}"', "--adjust", written, "--json")
    assert found["adjusted"]["nodes"] == nodes


def test_a_misspelt_node_in_braces_is_named_without_them(identify):
    assert "'Age' in --adjust" in identify("x -> y; age", "--adjust", "{Age}", status=1)


def test_your_set_is_judged_also_in_a_case_without_an_effect(identify):
    text = identify("a -- x -- y -- a", "--adjust", "a", kind="pdag")
    assert "If y --> x: the effect is zero. Your set {a} is not valid." in text
    text = identify("x -- a -- y", "--adjust", "a", kind="pdag")
    assert "If a --> x: the effect is zero. Your set {a} is valid." in text


def test_nobody_is_told_to_draw_an_arrow_that_is_there(identify):
    invisible = identify("x -> y", kind="pag")
    assert "draw it as -->" not in invisible
    assert "draw each as <-> in a graph that is not a PAG" in invisible
    assert "draw it as -->" in identify("x @-> y", kind="pag")


@pytest.mark.parametrize("kind", ["mag", "pag"])
def test_the_advice_on_an_invisible_edge_works(identify, kind):
    assert "a cause of x that has no edge with y, draw its arrow" in identify("x -> y", kind=kind)
    assert identify("w -> x -> y", "--json", kind=kind)["minimal_sets"] == [[]]


def test_a_graph_without_nodes(tmp_path):
    path = tmp_path / "empty.csv"
    path.write_text("from,to\n", "utf-8")
    for options in ([], ["-x", "a", "-y", "b"]):
        result = CliRunner().invoke(main, ["identify", str(path), *options])
        assert (result.exit_code, result.output) == (1, f"error: {path} has no nodes\n")


def test_data(identify, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("id;x;y;a;BMI\n1;2,5;3;4;5\n", "utf-8-sig")
    text = identify("x <- a <- bmi -> y; x -> y", "--data", str(data))
    assert "'bmi' is taken as unobserved, but the data have the column 'BMI'" in text
    assert "Not in the data, so taken as unobserved: bmi" in text and "set:\n  {a}" in text
    error = identify("x -> y -> z", "-y", "z", "--data", str(data), status=1)
    assert "the outcome 'z' is not a column of the data" in error


def test_markdown(identify):
    g = parse_graph("dag { x [exposure]; y [outcome]; x <- c -> y; x -> y }")
    assert identify("x <- c -> y; x -> y", "--markdown") == causal.report(g).markdown()
    assert (
        "--json or --markdown"
        in CliRunner().invoke(main, ["identify", "g", "--markdown", "--json"]).output
    )


def test_a_cut_list_of_instruments_is_marked(identify):
    edges = "z1 -> x; z2 -> x; z3 -> x; z4 -> x; x -> y; x <-> y"
    usual, in_full = identify(edges, "--json"), identify(edges, "--json", "--all")
    assert (len(usual["instruments"]), usual["more_instruments"]) == (3, True)
    assert (len(in_full["instruments"]), in_full["more_instruments"]) == (4, False)
    assert "is linear (there are more; see --all):" in identify(edges)


def test_a_forbidden_node_that_would_block_the_walk(identify):
    why = identify("x -> l -> m -> y; l -> y", "-x", "x,m", "--json")["why_no_adjustment"]
    assert why.endswith("is open; l would block it, but is forbidden, since x affects it")


@pytest.mark.parametrize("edges", ["y -> x", "x <- u -> y; u [latent]"])
def test_an_effect_of_zero_is_the_verdict(identify, edges):
    text = identify(edges)
    assert text.startswith("The effect of x on y is zero.\nNo causal path")
    assert not re.search("adjustment|Formula|instrument", text)
    assert identify(edges, "--json")["identified"]


def test_a_direct_effect_needs_a_linear_model(identify):
    edges = "x -> l -> m -> y; l -> y; x -> m; x -> y"
    text = identify(edges, "--effect", "direct")
    assert "in a linear model" in text.splitlines()[0] and "--mediators" in text
    assert "in a linear model" in identify(edges, "--effect", "direct", "--dot")


@pytest.mark.parametrize(
    "kind, edges, legend",
    [
        ("pag", "x @-@ y", "A mark o is unknown."),
        (
            "pag",
            "a @-> x <-> y <-@ b",
            "An edge <-> is a hidden common cause. A mark o is unknown.",
        ),
        ("mag", "x -> y", "An edge --> may hide a common cause."),
    ],
)
def test_only_marks_that_occur_are_explained(identify, kind, edges, legend):
    assert re.search(f"edges?\\. {legend}\n", identify(edges, kind=kind))


@pytest.mark.parametrize(
    "options, warns",
    [([], True), (["--latent", "Unobserved_0"], False), (["--data", "d.csv"], False)],
)
def test_a_name_that_says_latent_is_not_doubted_if_an_option_decides(options, warns, tmp_path):
    (tmp_path / "g.csv").write_text("from,to\nUnobserved_0,x\nUnobserved_0,y\nx,y\n")
    (tmp_path / "d.csv").write_text("x,y\n1,2\n")
    process = python("-m", "ciflyc", "identify", "g.csv", "-xx", "-yy", *options, cwd=tmp_path)
    assert ("despite its name" in process.stderr, process.returncode) == (warns, 0)
