from pathlib import Path

import numpy as np
import pytest

from ciflyc.formats import parse_graph, read_graph, write_graph
from formats.facts import facts, refusal

# Written by the first release. Never edit it: every later version must read it.
FROZEN = Path(__file__).with_name("graph_version_1.json")


def test_the_first_version_still_loads():
    graph = read_graph(FROZEN)
    assert graph.nodes == ("z", "x", "Größe", 7, ("t", 1), "alone")
    assert {kind: graph.edges(kind) for kind in graph.edge_types} == {
        "-->": [("z", "x"), ("x", "Größe")],
        "<->": [("x", 7)],
        "likes": [(("t", 1), "z")],
    }
    assert graph.roles == {"exposure": {"x"}, "latent": {7, ("t", 1)}}


def test_the_writer_lays_the_file_out_the_same_way(tmp_path):
    write_graph(read_graph(FROZEN), tmp_path / "g.json")
    assert (tmp_path / "g.json").read_text("utf-8") == FROZEN.read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ('{"-->": [[0, 1]]}', {0, 1}),
        ('{"nodes": [0, 1, "c"], "-->": [[0, 1]], "<->": []}', {0, 1, "c"}),
        ('{"nodes": 3, "edges": {"-->": [[0, 1]]}}', {0, 1, 2}),
    ],
)
def test_short_forms(text, nodes):
    assert facts(parse_graph(text)) == (nodes, {"0 --> 1"}, {})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"-->": [["a", "b"]\n}', "line 3: not JSON"),
        ("[]", "must be a JSON object"),
        ('{"-->": [], "-->": []}', "appears twice"),
        ('{"-->": ["ab"]}', "list of two nodes"),
        ('{"-->": [["a", null]]}', "not None"),
        ('{"-->": [["a", NaN]]}', "not nan"),
        ('{"-->": [[1, true]]}', "not True"),
        ('{"name": "mine"}', "'name' must hold a list"),
        ('{"nodes": ["a"], "-->": [["a", "b"]]}', "'b'"),
        ('{"nodes": -1}', "-1"),
        ('{"roles": {"latent": ["u"]}}', "'u'"),
        ('{"edges": {}, "-->": []}', "unknown key '-->'"),
        ('{"directed": true, "nodes": [], "links": []}', "from_networkx"),
        ('{"version": 3}', "upgrade ciflyc"),
        ('{"kind": "DAG"}', '"kind" is "MAG" or "PAG"'),
        ('{"format": "other"}', "'other'"),
    ],
)
def test_bad_json(text, cause):
    assert cause in refusal(text, format="json")


def test_numpy_numbers_in_a_tuple_are_written_as_numbers(tmp_path):
    write_graph({"-->": [(("x", np.int64(1)), ("y", np.float32(0.5)))]}, tmp_path / "g.json")
    assert read_graph(tmp_path / "g.json").edges("-->") == [(("x", 1), ("y", 0.5))]
