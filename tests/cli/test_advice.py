"""What a message of the command advises can be done with the command."""

import re
from pathlib import Path

import numpy as np
import pytest

from cli.calling import cli
from formats.facts import refusal

pytestmark = [pytest.mark.usefixtures("dsep_folder"), pytest.mark.filterwarnings("default")]

PYTHON = re.compile(r"\w= |(format|encoding|name|edge_type)=|from_\w+|read_graph|Graph\(|pass the ")
QUERY = ("run", "descendants", "graph", "-s", "X=a")
OPPOSITE = """graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]
    edge [ source 0 target 1 {0} ] edge [ source 1 target 0 {0} ] ]"""


@pytest.mark.parametrize(
    ("data", "options", "advice"),
    [
        (b"\x93NUMPY\x01\x00", "", "save it as CSV, and read that with --convention"),
        (b"\x80\x04\x95", "", "GraphML"),
        (b"PAR1\x15", "", "save it as CSV"),
        (b"<BIF></BIF>", "", "save it as BIF"),
        (b"*Vertices 2\n", "", "save it as GraphML"),
        (b'{"edgesSet": 1}', "", "with --kind"),
        (b'{"nodes": [], "links": []}', "", "save GraphML"),
        (b"0,1\n0,0", "", "give --convention as one of: row-to-column"),
        (b"0,7\n0,0", "--convention gadjid", "give --convention as one of"),
        (b"some words", "", "as in --format dagitty"),
        (b"digraph { a <- b }", "", "--format dagitty"),
        (b"digraph { a -- b }", "", "--format dagitty"),
        (b"strict digraph { a -> b }", "--format dagitty", "--format dot"),
        (b"a -> b", "--encoding none", "as in --encoding cp1251"),
        (b"mag { a -> b }", "--kind PAG", "leave --kind out"),
        (b"dag { a -> b }", "--convention gadjid", "leave --convention out"),
        (b"d <- dagify(b ~ a)\ne <- dagify(a ~ b)", "", "as in --name e"),
        (b"dag { a -> b } dag { b -> a }", "", "as in --name 2"),
        (b'{"-->": [["x", "y"]]}', "", "unknown node 'a' in X; the nodes are 'x', 'y'"),
    ],
)
def test_errors(data, options, advice):
    Path("graph").write_bytes(data)
    output = cli(*QUERY, *options.split(), status=1)
    assert advice in output
    assert not PYTHON.search(output)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (OPPOSITE.format(""), "the attribute `edge_type` with the value `---`"),
        ("digraph { a -> b [note=bidirected] }", "the attribute `edge_type` with the value `<->`"),
        ("d <- dagify(b ~ a)\ne <- control_for(d, 'a')", "; --name picks one"),
        ("[a][b]", "name its format with --format"),
    ],
    ids=["opposite arcs", "likely type", "copy in R", "no edge"],
)
def test_warnings(text, advice):
    if text.startswith("graph"):
        pytest.importorskip("networkx")
    Path("graph").write_text(text)
    output = cli(*QUERY)
    assert advice in output
    assert not PYTHON.search(output)


def test_the_advice_on_opposite_arcs_works():
    pytest.importorskip("networkx")
    Path("graph").write_text(OPPOSITE.format('edge_type "-->"'))
    assert cli(*QUERY) == "a\nb\n"


def test_the_advice_on_two_graphs_works():
    Path("graph").write_text("dag { a -> b } dag { a -> c }")
    assert cli(*QUERY, "--name", "2") == "a\nc\n"


def test_an_archive_of_numpy_is_not_taken_for_a_workbook():
    with open("graph", "wb") as file:
        np.savez(file, np.eye(2))
    assert "an archive of numpy arrays" in cli(*QUERY, status=1)


@pytest.mark.parametrize("other", ["g.json", "edges.csv"])
def test_one_matrix_among_the_files_of_distance(other):
    Path("edges.csv").write_text("from,to\n0,1")
    Path("m.csv").write_text("0,1\n0,0")
    output = cli("distance", other, "m.csv", "--convention", "gadjid", status=1)
    assert f"{other} is not a matrix" in output
    assert "--guess-convention" in output


def test_python_gets_its_own_advice_after_a_command_has_failed():
    Path("graph").write_text("0,1\n0,0")
    cli(*QUERY, status=1)
    assert "convention=" in refusal("0,1\n0,0")


@pytest.mark.parametrize(("short", "full"), [("->", "-->"), ("<-", "<--"), ("--", "---")])
def test_a_short_sign_as_an_edge_type(short, full):
    Path("edges.csv").write_text(f"from,to,type\na,b,{short}")
    output = cli("identify", "edges.csv", "-x", "a", "-y", "b", status=1)
    assert f"write {short} as {full}" in output
