import pytest

from ciflyc.formats import parse_graph
from formats.facts import facts, refusal

pytestmark = pytest.mark.filterwarnings("error")

BIF = """// a comment {
network "rain-net" { property url = "http://example.org/{" ; }
variable rain { type discrete [ 2 ] { <5, >=5 }; }
variable hose { type discrete [ 2 ] { on, off }; }
/* variable gone { } */
variable wet { type discrete [ 2 ] { yes, no }; }
variable alone { type discrete [ 1 ] { only }; }
probability ( wet | rain, hose ) { (<5, on) 0.9, 0.1; default 0.5, 0.5; }
probability ( hose | rain ) { table 0.1, 0.9, 0.5, 0.5; }
probability(rain){ table 0.5, 0.5; }
probability ( alone ) { table 1; }
"""
HUGIN = """% a comment {
net { node_size = (80 40); }
node rain { label = "100% \\"wet\\" }"; states = ("no" "yes"); }
discrete node hose
{ states = ("on" "off"); }
continuous node wet { }
node alone { }
potential ( wet | rain hose ) { data = ((normal(0, 1)) % (
); }
potential (hose | rain) { }
potential (rain |){ data = (0.5 0.5); }
"""


@pytest.mark.parametrize(
    "text",
    [
        BIF,
        BIF.replace("wet | rain, hose", '"wet" "rain" "hose"').replace(
            "variable wet", 'variable "wet"'
        ),
        HUGIN,
        HUGIN.replace("net { node_size = (80 40); }", 'class c {\ninputs = ();\nHR = "a;b";')
        + "} % c",
    ],
)
def test_structure(text):
    assert facts(parse_graph(text)) == (
        {"rain", "hose", "wet", "alone"},
        {"rain --> wet", "hose --> wet", "rain --> hose"},
        {},
    )


def test_a_name_with_a_blank_as_pgmpy_writes_it():
    assert "garden hose --> wet" in facts(parse_graph(BIF.replace("hose", "garden hose")))[1]


def test_a_file_that_was_cut_short():
    with pytest.warns(UserWarning, match="'rain' has no probability block"):
        parse_graph(BIF.partition("probability(")[0])
    assert "ends inside a block" in refusal(BIF[:-5])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BIF.replace("| rain,", "| snow,"), "line 8: 'snow' is not declared"),
        (BIF.replace("variable alone", "variable wet"), "line 7: the node 'wet' is declared twice"),
        (BIF.replace("variable alone", "varible alone"), "expected a node or a probability"),
        (BIF + "}", "closes no block"),
        (HUGIN.replace("wet | rain", "wet rain |"), "line 8: expected one node"),
        (HUGIN + "instance a : b (c = d) { }", "not 'instance"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_text(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("text", [BIF, HUGIN], ids=["bif", "hugin"])
def test_an_accent_may_be_composed_in_one_place_and_not_in_another(text):
    text = text.replace("hose", "ho\u0301se", 1).replace("hose", "h\xf3se")
    assert "ho\u0301se --> wet" in facts(parse_graph(text))[1]


def test_a_misspelled_parent():
    assert "did you mean 'rain'?" in refusal(BIF.replace("| rain,", "| Rain,"))


def test_two_blocks_that_give_a_node_different_parents():
    with pytest.warns(UserWarning, match="'hose' has a second block"):
        parse_graph(BIF + "probability ( hose | alone ) { }")
