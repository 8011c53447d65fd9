import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal

TETRAD = """Search result

Graph Nodes:
X1;X2;X3;(L1);[S];alone

Graph Edges:
1. X1 --> X2 dd nl
2. X2 o-> X3 [X2 o-> X3]:0.8;[no edge]:0.2;[edge]:0.8
3. X3 <-- L1

4. X1 o-o X3
5. S --o X1
6. X2 ... S [no edge]:0.9
7. (L1) <-> new
8. X2 --- new

Graph Attributes:
BIC: -12.5

Ambiguous triples (i.e. list of triples for which there is ambiguous data):
<X1, X2, X3>
"""


@pytest.mark.parametrize(
    "text", [TETRAD, TETRAD.replace(";", ","), TETRAD.replace("Graph", "GRAPH")]
)
def test_tetrad(text):
    assert facts(parse_graph(text)) == (
        {"X1", "X2", "X3", "L1", "S", "alone", "new"},
        {
            "X1 --> X2",
            "X2 o-> X3",
            "L1 --> X3",
            "X1 o-o X3",
            "X1 o-- S",
            "L1 <-> new",
            "X2 --- new",
        },
        {"latent": {"L1"}, "selected": {"S"}},
    )


@pytest.mark.parametrize(
    "remark", ["", "dd nl", "nil:0.1 ta:0.9", "[no edge]:0.1;[edge]:0.9", "pd  ta:1.0E-4 [x]:1"]
)
def test_tetrad_names_with_blanks(remark):
    text = f"""Graph Nodes:\nage;blood;blood pressure;(weight [kg])\n\nGraph Edges:
        1. age --> blood pressure {remark}
        2. blood pressure o-> weight [kg] {remark}
        3. (weight [kg]) <-> blood {remark}"""
    assert edges(parse_graph(text)) == {
        "age --> blood pressure",
        "blood pressure o-> weight [kg]",
        "blood <-> weight [kg]",
    }


def test_tetrad_nodes_separated_by_blanks():
    graph = parse_graph("Graph Nodes:\na (b) c\n\nGraph Edges:\n1. a --> b")
    assert facts(graph) == ({*"abc"}, {"a --> b"}, {"latent": {"b"}})


def test_tetrad_keeps_a_cycle():
    text = "Graph Nodes:\na,b\n\nGraph Edges:\n1. a --> b\n2. b --> a"
    assert edges(parse_graph(text)) == {"a --> b", "b --> a"}


def test_model_string_lists_parents_in_any_order():
    graph = parse_graph("[C|A:my B][my B|A]\n [A][D]\n")
    assert graph.nodes == ("C", "my B", "A", "D")
    assert edges(graph) == {"A --> C", "my B --> C", "A --> my B"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Graph Nodes:\na;b\n", "`Graph Edges:`"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a --> b c", "line 4"),
        ("Graph Nodes:\na;b\nGraph Edges:\nNote:\n1. a --> b", "line 4"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a -> b", "expected an edge"),
        (TETRAD + TETRAD, "holds 2 graphs"),
        ("[A][B|C]", "'C' has no bracket"),
        ("[A][B|A:]", "'' has no bracket"),
        ("[A]\n[A]", "line 2: the node 'A' has two brackets"),
        ("[A][B] and [C]", "not 'and [C]'"),
        ("[A][B][C|A,B]", "separate parents with `:`"),
        ("[Age][B|age]", "did you mean 'Age'?"),
        ("[A][ |A]", "expected `[node]`"),
        ("[A][B|A", "expected `[node]`"),
    ],
)
def test_bad_text(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "[A] [B | A] [C | A : B]",
        "[A][B|A][C |A: B]",
        '"[A][B|A][C|A:B]"',
        '[1] "[A][B|A][C|A:B]"\n',
    ],
)
def test_model_string_as_typed_or_as_r_prints_it(text):
    assert facts(parse_graph(text)) == ({*"ABC"}, {"A --> B", "A --> C", "B --> C"}, {})


def test_model_string_with_an_accent_in_two_forms():
    assert edges(parse_graph("[\xe9][B|e\u0301]")) == {"\xe9 --> B"}


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("[ age][y| age]", [(" age", "y")]),
        ("[A][B |A]", [("A", "B ")]),
        ("[A ][A|A ]", [("A ", "A")]),
    ],
)
def test_a_model_string_that_is_whole_with_its_blanks_keeps_them(text, arcs):
    with pytest.warns(UserWarning, match="keeps the blanks"):
        assert list(parse_graph(text).edges("-->")) == arcs
