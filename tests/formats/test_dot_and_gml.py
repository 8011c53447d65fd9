import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal

pytest.importorskip("pydot")
pytest.importorskip("networkx")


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
        ('U [label="Unobserved"] x [label=<<b>x</b>>] U -> x', {"U --> x"}),
    ],
)
def test_dot_edges_are_what_graphviz_draws(body, expected):
    assert edges(parse_graph(f"// a graph\ndigraph G {{ {body} }}")) == expected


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
        ("digraph {\n a -> b\n c -> \n}", "line 3: pydot cannot read"),
        ("digraph { a } b", "pydot cannot read"),
        ("digraph{a,b->c}", "blanks, not commas"),
        ("digraph{a->{b,c}}", "blanks, not commas"),
        ("digraph{-1->2}", "quotes around names"),
        ("Title\ndigraph { a -> b }", "line 1: pydot cannot read"),
        ("digraph{subgraph s{a b} subgraph s{c} x->subgraph s{}}", "'s' appears twice"),
        ('digraph{subgraph "s"{edge[dir=both]} subgraph s{a->b}}', "'s' appears twice"),
        ("digraph { a } digraph { b }", "2 graphs"),
        ('digraph { "a }', "not closed"),
        ("digraph { a -> b [dir=up] }", "dir='up'"),
        ("digraph { a -> b [arrowhead=tee] }", "'tee' is no edge mark"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "undefined target"),
        ("graph [ node 1 ]", "not valid GML"),
        ('graph [ node [ id 0 label "a" ] node [ id 1 label "a" ] ]', "2 nodes have the label"),
    ],
)
def test_bad_text(text, cause, capsys):
    assert cause in refusal(text)
    assert capsys.readouterr().out == ""


def test_gml():
    body = """node[id "u" label "U" observed "no"] node [ id 1 label "X" ] node [ id 2 ]
              edge [ source "u" target 1 ] ]"""
    assert facts(parse_graph(f"graph [ directed 1 {body}")) == (
        {"U", "X", "2"},
        {"U --> X"},
        {"latent": {"U"}},
    )
    with pytest.warns(UserWarning, match="without `directed 1`"):
        assert edges(parse_graph(f'Creator "igraph"\nVersion 1\ngraph\n[ {body}')) == {"U --- X"}
