"""`ciflyc distance`, on chains and forks whose distances are easily counted."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from causal.samples import graph
from ciflyc._cli import main
from ciflyc.formats import write_graph

AIDS = ["parent_aid", "ancestor_aid", "oset_aid"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("chain.csv").write_text("from,to\na,b\nb,c\n")


def distance(*arguments, status=0):
    result = CliRunner().invoke(main, ["distance", *arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def saved(text, **roles):
    write_graph(graph(text, **roles), "other.json")
    return "other.json"


def test_the_first_file_is_the_truth():
    full = saved("a --> b --> c <-- a", adjusted="b")
    assert distance(full, "chain.csv") == (
        "shd           0.333333  1 of 3 pairs  differ in their edge\n"
        "parent_aid    0.166667  1 of 6 pairs  get a wrong effect by adjusting for parents\n"
        "ancestor_aid  0.000000  0 of 6 pairs  get a wrong effect by adjusting for ancestors\n"
        "oset_aid      0.166667  1 of 6 pairs  get a wrong effect by adjusting for the optimal "
        "set\n"
        "sid           0.166667  1 of 6 pairs  as parent_aid, for two DAGs\n"
        "For a distance, lower is better.\n"
        "\n"
        "              precision  recall     F1\n"
        "adjacencies   1.000000   0.666667   0.800000\n"
        "arrowheads    1.000000   0.666667   0.800000\n"
        "For a score, higher is better.\n"
    )
    report = json.loads(distance("chain.csv", full, "--json"))
    assert report["not_applicable"] == {}
    assert report["distances"]["shd"] == {"fraction": 1 / 3, "mistakes": 1, "pairs": 3}
    assert report["distances"]["sid"] == {"fraction": 0, "mistakes": 0, "pairs": 6}


@pytest.mark.parametrize(
    ("text", "applicable", "cause"),
    [
        ("a --- b --- c", ["shd", *AIDS], "a --- b"),
        ("a --> b <-> c", ["shd"], "b <-> c"),
        ("a o-> b <-> c", ["shd"], "a o-> b"),
        ("a --> b --> c --> a", ["shd"], "cycle"),
        ("a --> b --- c", ["shd"], "b --- c"),
    ],
)
def test_a_distance_that_does_not_apply_names_the_file_and_the_cause(text, applicable, cause):
    for files in (["chain.csv", saved(text)], [saved(text), "chain.csv"]):
        report = json.loads(distance(*files, "--json"))
        found = report["distances"]
        reasons = report["not_applicable"]
        assert [*found] == applicable and [*found, *reasons] == ["shd", *AIDS, "sid"]
        assert all(why.startswith("in other.json, ") and cause in why for why in reasons.values())


def test_one_line_serves_distances_with_the_same_reason():
    assert distance("chain.csv", saved("a --> b <-> c")).splitlines()[1:3] == [
        "Cannot compute parent_aid, ancestor_aid, oset_aid, sid: in other.json, the edge b <-> c "
        "makes this graph an ADMG",
        "For a distance, lower is better.",
    ]


def test_a_score_without_a_value_is_null_in_json():
    other = saved("a --- b --- c --- a")
    assert "arrowheads    undefined  0.000000   0.000000\n" in distance("chain.csv", other)
    assert json.loads(distance("chain.csv", other, "--json"))["edge_scores"] == {
        "adjacency_precision": 2 / 3,
        "adjacency_recall": 1,
        "adjacency_f1": 0.8,
        "arrowhead_precision": None,
        "arrowhead_recall": 0,
        "arrowhead_f1": 0,
    }


def test_names_that_differ_in_case_are_pointed_out():
    output = distance("chain.csv", saved("a --> B --> d"), status=1)
    assert output.endswith("these differ only in case: 'b', 'B'\n")


def test_validation_can_be_waived():
    output = distance("chain.csv", saved("a --> b --- c"), "--no-validate", "--json")
    assert [*json.loads(output)["distances"]] == ["shd", *AIDS]


def test_graph_options():
    Path("rows.csv").write_text(",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n")
    Path("columns.csv").write_text(",a,b,c\na,0,0,0\nb,1,0,0\nc,0,1,0\n")
    Path("old.txt").write_text("from,to\nя,b\n", "cp1251")

    def shd(line):
        return json.loads(distance(*line.split(), "--json"))["distances"]["shd"]["mistakes"]

    both = "rows.csv columns.csv --convention row-to-column"
    assert shd(both) == 2
    assert shd(f"{both} --guess-convention column-to-row") == 0
    assert shd("rows.csv chain.csv --true-convention row-to-column") == 0
    output = distance("old.txt", "chain.csv", "--encoding=cp1251", "--format=csv", status=1)
    assert "only old.txt has 'я'; only chain.csv has 'a', 'c'" in output


def test_errors():
    assert "only chain.csv has 'c'. In an edge" in distance("chain.csv", saved("a --> b"), status=1)
    output = distance("chain.csv", saved("a --> b; c --> c"), status=1)
    assert output == "error: in other.json, the edge c --> c is a loop\n"
    assert distance("chain.csv", "none.csv", status=1).startswith("error: none.csv: ")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar():
    ours, theirs = os.openpty()
    with open(ours, "rb", buffering=0) as screen, open(theirs, "wb") as terminal:
        command = [sys.executable, "-m", "ciflyc", "distance", "chain.csv", "chain.csv"]
        output = subprocess.check_output(command, stderr=terminal, text=True)
        os.set_blocking(ours, False)
        assert b"100%" in screen.read(10_000)
    assert output == distance("chain.csv", "chain.csv") and "%" not in output


@pytest.mark.parametrize(
    "text, helps",
    [("a --> b --- c", True), ("a --- b --- c", False), ("a --> b --> c --> a", False)],
)
def test_no_validate_is_named_only_where_it_helps(text, helps):
    for files in (["chain.csv", saved(text)], [saved(text), "chain.csv"]):
        assert ("--no-validate" in distance(*files)) == helps
        assert "--no-validate" not in distance(*files, "--no-validate")
