import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dag { a -> b <- c <-> d }", {"a --> b", "c --> b", "c <-> d"}),
        ("PDAG g{a--b;b->c}", {"a --- b", "b --> c"}),
        (
            "pag { a @-> b <-@ c @-- d --@ e @-@ f }",
            {"a o-> b", "c o-> b", "c o-- d", "e o-- d", "e o-o f"},
        ),
        ("dag { {a b} -> {c d} }", {"a --> c", "a --> d", "b --> c", "b --> d"}),
        ("dag { a -> {b -> c} }", {"a --> b", "a --> c", "b --> c"}),
        ("dag { g {a} -> b }", {"a --> b"}),
        ("a -> b b -> c", {"a --> b", "b --> c"}),
        ("dag { a -> b a -> b a <-> b b <-> a }", {"a --> b", "a <-> b"}),
        ("dag { a -> b b -> a a -> a }", {"a --> b", "b --> a", "a --> a"}),
        ("dag { 1 -> EDN1.3 -> -2 }", {"1 --> EDN1.3", "EDN1.3 --> -2"}),
        ("dag { e -> o\no -> b; o->c }", {"e --> o", "o --> b", "o --> c"}),
        ("dag{o->a\no->b c<-o\nd<-o}", {"o --> a", "o --> b", "o --> c", "o --> d"}),
        ('dag { mag -> pag -> c "dag" {a} -> b }', {"mag --> pag", "pag --> c", "a --> b"}),
        (r'dag { "a \"b\"" -> "c" + "%20\d" }', {'a "b" --> c%20\\d'}),
        ('dag { "lo\\\nng" -> "x" "y" -> "z" }', {"long --> x", "y --> z"}),
        ('dag "my g" { bb="0,0,1,1" a [pos="1e-3,2"] a -> b [beta=-.5] }', {"a --> b"}),
        (
            'dag { graph [bb="0,0,1,1"] a -> b [beta=1e-05] b -> c [beta=-2.5E+3] }',
            {"a --> b", "b --> c"},
        ),
        ("""dag 'g' { 'a b' [pos='1,2'] 'a b'->"it's" }""", {"a b --> it's"}),
    ],
)
def test_edges(text, expected):
    assert edges(parse_graph(text)) == expected


def test_roles_and_isolated_nodes():
    graph = parse_graph(
        """dag { x [exposure, pos="1,2"] x2 [e] y [target; a] {u v} [unobserved] s [s]
        alone [unknown=1] x -> w }"""
    )
    assert graph.nodes == ("x", "x2", "y", "u", "v", "s", "alone", "w")
    assert graph.roles == {
        "exposure": {"x", "x2"},
        "outcome": {"y"},
        "adjusted": {"y"},
        "latent": {"u", "v"},
        "selected": {"s"},
    }


def test_a_role_after_an_edge_is_pointed_out():
    with pytest.warns(UserWarning, match=r"line 2: \[latent\] follows an edge"):
        assert parse_graph("dag {\nu -> x [latent] }").roles == {}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dag { a o-> b }", "spells edges"),
        ("dag { a <-o b }", "spells edges"),
        ("dag{a o->b}", "spells edges"),
        ("dag{a<-o b}", "spells edges"),
        ("dag{{a b}  o--c}", "spells edges"),
        ('dag{a--o"b"}', "spells edges"),
        ("x -> y\ndag { a -> b }", "line 2: `dag` starts a graph"),
        ("x -> y\ndag g { a -> b }", "line 2: `dag` starts a graph"),
        ("Smoking study dag { a -> b }", "`dag` starts a graph"),
        ("Smoking study\ncpdag { a -> b }", "line 2: DAGitty has no graph type"),
        ("dag { a o-- b }", "spells edges"),
        ("dag { a o-o b }", "spells edges"),
        ("dag { a---b }", "spells edges"),
        ("dag {\n\n a-->b }", "line 3"),
        ("dag { a-b -> c }", "double quotes"),
        ("dag { a' -> c' }", "double quotes"),
        ('dag { "a -> c }', "closing quote"),
        ("dag { a, b }", "blanks"),
        ("dag { a -> b // why\n}", "no comments"),
        ("dag { a [exposure=false] }", "ignores the value"),
        ("dag { b [latent=0] }", "ignores the value"),
        ("admg{a<->b}", "no graph type 'admg'"),
        ("cpdag{a--b}", "pdag (also for a CPDAG)"),
        ("strict digraph{a->b}", "--format dot"),
        ("digraph { a -> b [dir=both] }", "--format dot"),
        ("digraph { edge [color=red] a -> b }", "--format dot"),
        ("digraph { node [shape=box] }", "--format dot"),
        ("digraph { subgraph s { a } }", "--format dot"),
        ("dag { a ->", "ends inside"),
        ("dag { a } b", "follows the closing brace"),
        ('dag { "" }', "empty name"),
    ],
)
def test_what_dagitty_misreads_is_refused(text, cause):
    assert cause in refusal(text, format="dagitty")


@pytest.mark.parametrize(
    "title", ["Smoking study", "Smoking", "Cause, effect", "Figure 1: Ann's DAG\n-----\n"]
)
def test_a_title_is_skipped(title):
    assert facts(parse_graph(f"{title}\ndag {{ a -> b }}")) == ({"a", "b"}, {"a --> b"}, {})
    assert parse_graph(f"{title}\ndag g\n{{ a }}").nodes == ("a",)


def test_legacy_lists():
    text = "X E @0,1\nY O @2,1\nmy%20var AU @1,0\nw 1\n\nmy%20var X Y\nX Y @1,1.5 w\nw X\nY\n"
    assert facts(parse_graph(text)) == (
        {"X", "Y", "my var", "w"},
        {"my var --> X", "my var --> Y", "X --> Y", "X <-> w"},
        {"exposure": {"X"}, "outcome": {"Y"}, "adjusted": {"my var"}, "latent": {"my var"}},
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", [None, "dagitty"])
@pytest.mark.parametrize("nodes", ["x\ny\nz", "x 1\ny\nz", "x\ny 1\nz @1,2", "x @0,0\ny\nz"])
@pytest.mark.parametrize("arcs", ["z x y\nx y", "0 1 0\n0 0 0\n1 1 0"])
def test_legacy_nodes_need_no_status(nodes, arcs, format):
    graph = parse_graph(f"{nodes}\n\n{arcs}\n", format)
    assert facts(graph) == ({*"xyz"}, {"z --> x", "z --> y", "x --> y"}, {})


@pytest.mark.parametrize(
    "text", ["x\ny\nz\nz x y", "Title\n\nx\ny\n\nx y", "My title\nx E\ny O\n\nx y", "a b\nb c"]
)
def test_damaged_legacy_text_is_no_list_of_isolated_nodes(text):
    assert "repeats names but has no edge" in refusal(text, format="dagitty")


def test_bare_names_above_modern_edges_stay_modern():
    assert edges(parse_graph("x\ny\n\nx -> y")) == {"x --> y"}


def test_legacy_matrix_runs_row_to_column_and_keeps_a_two_cycle():
    text = "a E\nb O\nc 1\n\n0 1 1\n0 0 0\n1 0 0\n"
    assert edges(parse_graph(text)) == {"a --> b", "a --> c", "c --> a"}


def test_legacy_list_of_nodes_named_like_matrix_entries():
    assert edges(parse_graph("0 E\n1 O\n10 1\n\n1 0\n")) == {"1 --> 0"}
    assert "could be a matrix" in refusal("0 E\n1 O\n\n0 1\n1 0\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a E\nb O\n\na c b\n", "line 4: 'c' is not among the nodes"),
        ("a E\na O\n\na\n", "declared twice"),
        ("a E @0,0\nb O @0,1\na b\n", "line 3"),
        ("a E\nb O\n\n0 1\n", "2 rows of 2"),
        ("a%ff E\n\na\n", "percent escapes"),
    ],
)
def test_bad_legacy_text(text, cause):
    assert cause in refusal(text)
