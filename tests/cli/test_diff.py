"""`ciflyc diff`."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ciflyc._cli import diff
from ciflyc._cli.shells import PosixShell, PowerShell
from ciflyc._compiler import budget
from cli.calling import cli
from support import DSEP

HEAD = "EDGES --> <--\nSETS X, Z\nSTART --> AT X\nOUTPUT ...\n... | --> | "


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text(HEAD + "next not in Z")
    Path("b.txt").write_text(HEAD + "next not in Z and current not in Z")


def test_equal():
    assert cli("diff", "a.txt", "a.txt", status=0).endswith("every graph, for all sets\n")
    text = cli("diff", "a.txt", "b.txt", "--disjoint", "X, Z", status=0)
    assert text.startswith("equal") and text.endswith("whenever X, Z are disjoint\n")


def test_edge_types_that_are_left_out():
    tables = "dconnected_admg", "dconnected_cpdag"
    assert "only one table declares them: <->, --- edges" in cli("diff", *tables, status=0)
    result = json.loads(cli("diff", *tables, "--json", status=0))
    assert result == {"result": "equal", "left_out": ["<->", "---"]}


def test_json():
    assert json.loads(cli("diff", "b.txt", "a.txt", "--json", status=1)) == {
        "result": "different",
        "graph": {"nodes": 2, "edges": {"-->": [[0, 1]]}},
        "sets": {"X": [0], "Z": [0]},
        "node": 1,
        "returned_by": "second",
        "walk": {"nodes": [0, 1], "edges": ["-->"]},
        "left_out": [],
    }


def test_undecided_never_reads_as_equal(monkeypatch):
    monkeypatch.setattr(budget, "STEPS", 100)
    text = cli("diff", "a.txt", "b.txt", status=1)
    assert text.startswith("undecided") and "equal" not in text
    assert json.loads(cli("diff", "a.txt", "b.txt", "--json", status=1))["result"] == "undecided"


def test_bad_input():
    assert "no such file" in cli("diff", "a.txt", "missing.txt", status=1)
    assert "unknown set 'Y'" in cli("diff", "a.txt", "b.txt", "--disjoint", "X,Y", status=1)
    assert "two sets or more" in cli("diff", "a.txt", "b.txt", "--disjoint", "X", status=1)


AWKWARD = "EDGES nodes, '\\n$x\nSETS -s, a=b, $é'\nSTART nodes AT -s, a=b\nOUTPUT ...\n"


@pytest.mark.parametrize("shell", ["sh", "pwsh"])
@pytest.mark.parametrize(
    "first, second, answers",
    [
        (AWKWARD + "nodes | '\\n$x | next in $é'", AWKWARD, ["0\n1\n", "0\n"]),
        (DSEP.replace("X", "Y").replace("OUTPUT ...", "OUTPUT -->"), DSEP, ["", "0\n"]),
    ],
)
def test_the_printed_commands_show_the_difference(first, second, answers, shell, monkeypatch):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    monkeypatch.setattr(diff, "this_shell", PosixShell if shell == "sh" else PowerShell)
    Path("it's.txt").write_text(first, "utf-8")
    Path("-b c.txt").write_text(second, "utf-8")
    text = cli("diff", "--", "it's.txt", "-b c.txt", status=1)
    function = f'ciflyc() {{ {shlex.quote(sys.executable)} -m ciflyc "$@"; }}; '
    if shell == "pwsh":
        function = f"function ciflyc {{ & '{sys.executable}' -m ciflyc @args }}; "
    outputs = [
        subprocess.run([shell, "-c", function + line], capture_output=True, text=True, check=True)
        for line in re.findall(r"^  ((?:printf|Set-Content|ciflyc) .*)", text, re.M)
    ]
    assert [process.stdout for process in outputs] == ["", *answers]


def test_disjoint_is_advised_only_if_it_would_rule_the_example_out():
    head = "EDGES --> <--\nSETS X, Z\nSTART --> AT X\nOUTPUT ...\n... | --> | "
    Path("a.txt").write_text(head + "current not in Z")
    Path("b.txt").write_text(head + "current not in Z or current in X")
    Path("c.txt").write_text(head + "next not in Z")
    assert "--disjoint" in cli("diff", "a.txt", "b.txt", status=1)
    assert "--disjoint" not in cli("diff", "a.txt", "c.txt", "--disjoint", "X,Z", status=1)


def test_sets_with_other_names():
    Path("c.txt").write_text(Path("b.txt").read_text().replace("X", "B").replace("Z", "C=D"))
    text = cli("diff", "c.txt", "b.txt", status=1)
    assert "only the first table has B, C=D; only the second table has X, Z" in text
    assert "--rename B=X" in text
    result = json.loads(cli("diff", "c.txt", "b.txt", "--json", status=1))
    assert result["unshared"] == {"first": ["B", "C=D"], "second": ["X", "Z"]}
    text = cli("diff", "c.txt", "b.txt", "--rename", "B=X, C=D=Z")
    assert text.endswith("whenever the first's B is X and the first's C=D is Z\n")
    # Each table is run with its own names.
    text = cli("diff", "c.txt", "a.txt", "--rename", "B=X", "--rename", "C=D=Z", status=1)
    assert "c.txt counterexample.json -s B=0 -s C=D=0\n" in text
    assert "a.txt counterexample.json -s X=0 -s Z=0\n" in text
    assert "--rename" not in text


def test_a_subset_never_reads_as_equal():
    text = cli("diff", "b.txt", "a.txt", "--subset")
    assert text.startswith("subset: the second table returns all nodes of the first on every graph")
    assert json.loads(cli("diff", "b.txt", "a.txt", "--subset", "--json"))["result"] == "subset"
    assert "Only the first" in cli("diff", "a.txt", "b.txt", "--subset", status=1)


def test_ignore():
    Path("c.txt").write_text(HEAD + "current not in Z")
    cli("diff", "b.txt", "c.txt", status=1)
    assert "the same nodes outside Z on" in cli("diff", "b.txt", "c.txt", "--ignore", "Z")


def test_bad_renaming():
    assert "pairs such as A=X" in cli("diff", "a.txt", "b.txt", "--rename", "X", status=2)
    assert "two new names" in cli("diff", "a.txt", "b.txt", "--rename", "X=X,X=Z", status=2)
    assert "unknown set 'Y'" in cli("diff", "a.txt", "b.txt", "--rename", "X=Y", status=1)
