import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('a -> "b" -> c:n; "a" -> b', {"a --> b", "b --> c"}),
        ("a -> b [dir=back]", {"b --> a"}),
        ("a -> b [dir=none]", {"a --- b"}),
        ('a -> b [color=red] [dir="both"]', {"a <-> b"}),
        ("a -> b [dir=both, arrowtail=none, arrowhead=normal]", {"a --> b"}),
        ("a -> b [dir=both, arrowhead=odot]", {"b o-> a"}),
        ("a -> b [arrowtail=none, arrowhead=none]", {"a --- b"}),
        ("a -> b [arrowtail=odot]", {"a --> b"}),
        ("edge [dir=none] a -> b; edge [dir=forward] b -> c", {"a --- b", "b --> c"}),
        ("subgraph s { edge [dir=both] a -> b } b -> c", {"a <-> b", "b --> c"}),
        ("{a b} -> {c -> d}", {"a --> c", "a --> d", "b --> c", "b --> d", "c --> d"}),
        ("a -> b; a -> b [dir=both]", {"a --> b", "a <-> b"}),
        ("a -> b [style=invis]", set()),
        ('/* a -- { */ "x:y" -> "no" + "de" // <-\n', {"x:y --> node"}),
        (r'"\"a\"" -> "\nu"', {'"a" --> \\nu'}),
        ("0 [label=X1] 1 [label=X2] 1 -> 0", {"X2 --> X1"}),
        ("0 [label=X] 1 [label=X] 1 -> 0", {"1 --> 0"}),
        ('U [label="Income"] x [label=<<b>x</b>>] U -> x', {"U --> x"}),
        ("0 [name=a] 1 [name=b] 0 -> 1", {"a --> b"}),
        ("a [label = 'Soil \"type\"'] a -> 'b c' [dir = 'both']", {"a <-> b c"}),
        ("\"it's\" -> 'Ann\\'s' // isn't\n", {"it's --> Ann's"}),
        ("a, b -> c", {"a --> c", "b --> c"}),
        ("-1 -> 2", {"-1 --> 2"}),
        ("a -> b [style=invis, arrowhead=tee]", set()),
    ],
)
def test_dot_edges_are_what_graphviz_draws(body, expected):
    assert edges(parse_graph(f"// a graph\ndigraph G {{ {body} }}")) == expected


def test_what_pydot_reads_and_graphviz_does_not():
    graph = parse_graph("digraph { x.1 -> 2nd -> a.b [weight=1e-05];; 2nd [latent] };")
    assert facts(graph) == (
        {"x.1", "2nd", "a.b"},
        {"x.1 --> 2nd", "2nd --> a.b"},
        {"latent": {"2nd"}},
    )


def test_a_keyword_on_an_edge_is_a_name():
    assert parse_graph("digraph { node; edge -> graph [color=red] }").nodes == ("edge", "graph")


def test_where_graphviz_reads_what_nobody_meant():
    with pytest.warns(UserWarning, match="'-1' is a node of its own"):
        assert edges(parse_graph("digraph { x_t-1 -> x_t }")) == {"-1 --> x_t"}
    with pytest.warns(UserWarning, match="ignores attributes after"):
        assert parse_graph("digraph { {u v} [latent=true] }").roles == {}


def test_undirected_and_strict_dot():
    assert edges(parse_graph("graph { a -- b -- c [] c -- d [dir=forward] }")) == {
        "a --- b",
        "b --- c",
        "c --> d",
    }
    assert edges(parse_graph("strict digraph { a -> b; a -> b [dir=both] }")) == {"a <-> b"}


def test_dot_nodes_and_roles():
    text = 'digraph { rankdir=LR; x [exposure]; {node [observed="no"] u; x} v [latent=false] }'
    assert facts(parse_graph(text)) == ({*"xuv"}, set(), {"exposure": {"x"}, "latent": {"u"}})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("digraph {\n a <-> b }", "line 2: DOT has no"),
        ("digraph { a <- b; c -> d }", "--format dagitty"),
        ("digraph { a -- b }", "digraph's edges are"),
        ("graph { a -> b }", "digraph's edges are"),
        ("digraph {\n a -> b\n c -> \n}", "line 4: DOT does not allow '}'"),
        ("digraph { a } b", "'b' at column 15"),
        ("digraph { a -> b\n", "line 1: the DOT ends before"),
        ("digraph { blood-pressure -> b }", "double quotes"),
        ("Title\ndigraph { a -> b }", "line 1: DOT does not allow 'Title'"),
        ("digraph { a /* b }", "not closed"),
        ("digraph { a [label=<<b>a] }", "HTML needs its `>`"),
        ("digraph { a } digraph { b }", "2 graphs"),
        ('digraph { "a }', "not closed"),
        ("digraph { a -> b [dir=up] }", "dir='up'"),
        ("digraph { a -> b [arrowhead=tee] }", "'tee' is not an edge mark"),
    ],
)
def test_bad_text(text, cause, capsys):
    assert cause in refusal(text)
    assert capsys.readouterr().out == ""
