"""A MAG or a PAG stays one, on the way in and on the way out."""

import json
import warnings

import pytest

from ciflyc import causal
from ciflyc.formats import (
    from_matrix,
    from_networkx,
    parse_graph,
    read_graph,
    to_matrix,
    to_networkx,
    write_graph,
)
from ciflyc_runtime import Graph
from formats.facts import WRITABLE, refusal

EDGES = {"-->": [("x", "y")]}
MAG = Graph(EDGES, kind="MAG")


@pytest.mark.parametrize("kind", ["MAG", "PAG", None])
@pytest.mark.parametrize("format", WRITABLE)
def test_files_keep_the_kind_or_the_writer_warns(format, kind, tmp_path, recwarn):
    write_graph(Graph(EDGES, kind=kind), tmp_path / "g", format)
    is_lost = kind is not None and format in ("csv", "tsv")
    assert read_graph(tmp_path / "g").kind == (None if is_lost else kind)
    assert any("cannot say that the graph is" in str(w.message) for w in recwarn) == is_lost


@pytest.mark.parametrize(
    "text, kind",
    [
        ("mag { x -> y }", "MAG"),
        ("PAG { x @-> y }", "PAG"),
        ("dag { x -> y }", None),
        ('digraph { graph [kind="mag"]; x -> y }', "MAG"),
        ("digraph { subgraph { kind=MAG; x -> y } }", None),
        ("digraph { kind=survey; x -> y }", None),
        ('{"kind": "MAG", "-->": [["x", "y"]]}', "MAG"),
        ('{"kind": [["x", "y"]]}', None),
    ],
)
def test_what_a_text_states(text, kind):
    g = parse_graph(text)
    assert (g.kind, g.nodes) == (kind, ("x", "y"))


def test_the_caller_states_what_the_text_does_not():
    text = "Graph Nodes:\nx;y\n\nGraph Edges:\n1. x --> y"
    assert [parse_graph(text, kind=kind).kind for kind in (None, "PAG", "mag")] == [
        None,
        "PAG",
        "MAG",
    ]
    assert parse_graph("0,2\n3,0", convention="pcalg-pag", kind="PAG").kind == "PAG"
    assert parse_graph("mag { x -> y }", kind="MAG").kind == "MAG"
    assert "says that it is a MAG, and not a PAG" in refusal("mag { x -> y }", kind="PAG")
    assert "as one of: MAG, PAG" in refusal(text, kind="DAG")


def test_a_mag_from_a_file_gets_no_set_that_only_its_dag_would_allow():
    assert causal.adjustment_set(parse_graph("mag { x -> y }"), "x", "y") is None


def test_only_a_graph_with_a_kind_needs_the_second_version_of_json(tmp_path):
    for g, keys in ((Graph(EDGES), {"version": 1}), (MAG, {"version": 2, "kind": "MAG"})):
        write_graph(g, tmp_path / "g.json")
        document = json.loads((tmp_path / "g.json").read_text())
        assert {key: document[key] for key in ("version", "kind") if key in document} == keys


def test_pcalgs_matrix_holds_both_kinds():
    assert from_matrix(to_matrix(MAG, "pcalg-pag"), "pcalg-pag").kind == "MAG"
    assert from_matrix([[0, 1], [1, 0]], "pcalg-pag").kind == "PAG"


def test_a_kind_is_not_lost_in_silence(tmp_path):
    with pytest.warns(UserWarning, match="an edge list cannot say that the graph is a MAG"):
        write_graph(MAG, tmp_path / "g.csv")
    with pytest.warns(UserWarning, match="a causal-learn matrix cannot say"):
        to_matrix(MAG, "causal-learn")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        write_graph(causal.pag(MAG), tmp_path / "g.csv")
    assert causal.graph_class(read_graph(tmp_path / "g.csv")) == "PAG"


def test_networkx_and_its_files_keep_the_kind():
    nx = pytest.importorskip("networkx")
    g = to_networkx(MAG)
    assert from_networkx(g).kind == "MAG"
    for generate in (nx.generate_gml, nx.generate_graphml):
        assert parse_graph("\n".join(generate(g))).kind == "MAG"


def test_dot_keeps_the_kind_through_networkx(tmp_path):
    nx, _ = pytest.importorskip("networkx"), pytest.importorskip("pydot")
    write_graph(MAG, tmp_path / "g.dot")
    assert from_networkx(nx.nx_pydot.read_dot(tmp_path / "g.dot")).kind == "MAG"
