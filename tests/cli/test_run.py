"""`ciflyc run`."""

import json
from pathlib import Path

import pytest

from cli.calling import cli
from support import python

pytestmark = pytest.mark.usefixtures("dsep_folder")


def test_run():
    assert cli("run", "dsep.txt", "g.json", "-s", "X=z") == "z\nx\n"
    assert (
        cli("run", "dsep.txt", "g.json", "-s", "X=z", "-s", "Z=", "-s", "X= y, x") == "z\nx\nu\ny\n"
    )
    assert cli("run", "ancestors", "g.json", "-s", "X=y", "--json") == '["u", "y"]\n'


def test_run_says_why():
    query = ("run", "dsep.txt", "g.json", "-s", "X=z", "--why", "y")
    assert cli(*query, "-s", "Z=x") == "z --> x <-- u --> y\n"
    assert json.loads(cli(*query, "-s", "Z=x", "--json"))["edges"] == ["-->", "<--", "-->"]
    assert cli(*query) == "y is not reached\n"
    assert cli(*query, "--json") == "null\n"


def test_run_with_awkward_labels():
    Path("g.json").write_text(json.dumps({"-->": [[1, "a,b"], ["a,b", "c\nd"], ["07", 7]]}))
    run = ("run", "descendants", "g.json", "-s")
    assert cli(*run, "X=1") == '1\na,b\n"c\\nd"\n'
    assert json.loads(cli(*run, "X=a,b", "--json")) == ["a,b", "c\nd"]
    assert json.loads(cli(*run, 'X="a,b",7', "--json")) == ["a,b", "c\nd", 7]
    assert json.loads(cli(*run, "X=07", "--json")) == ["07", 7]


def test_run_reads_edge_lists_and_matrices():
    Path("g.csv").write_text("from,to,type\nz,x,-->\nx,y,<->\n")
    assert cli("run", "dsep.txt", "g.csv", "-s", "X=z", "-s", "Z=x") == "z\nx\ny\n"
    Path("m.data").write_text(",a,b\na,0,1\nb,0,0\n")
    query = ("run", "descendants", "m.data", "-s", "X=b", "--format", "csv")
    assert "--convention" in cli(*query, status=1)
    assert cli(*query, "--convention", "column-to-row") == "a\nb\n"


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("g.json -s X=zz", "unknown node 'zz' in X; did you mean 'z'?"),
        ("g.json -s X=z --why q", "unknown node 'q' in --why"),
        ("g.json -s x=z", "unknown set 'x': the table has 'X', 'Z'; did you mean 'X'?"),
        ("g.json -s Z=z", "give it with -s X="),
        ("none.json -s X=z", "none.json: No such file"),
    ],
)
def test_run_names_the_culprit(arguments, message):
    assert message in cli("run", "dsep.txt", *arguments.split(), status=1)


@pytest.fixture
def run(tmp_path):
    def run(rows, saved_as, console, *options):
        (tmp_path / "g.csv").write_bytes(f"from,to\n{rows}".encode(saved_as))
        command = ("-m", "ciflyc", "run", "descendants", tmp_path / "g.csv", "-s", "X=a", *options)
        return python(*command, env={"PYTHONIOENCODING": console}, text=False)

    return run


def test_the_encoding_of_the_graph(run):
    assert b"--encoding" in run("a,вес", "cp1251", "utf-8").stderr
    process = run("a,вес", "cp1251", "utf-8", "--encoding", "cp1251")
    assert (process.stdout.decode().split(), process.stderr) == (["a", "вес"], b"")


def test_a_pipe_gets_utf8_whatever_the_code_page(run):
    assert run("a,é", "utf-8", "cp1252").stdout.decode().split() == ["a", "é"]
    assert run("a,体重\na,é", "utf-8", "cp1252").stdout.decode().split() == ["a", "体重", "é"]
    assert "mean '体重'" in run("a,体重", "utf-8", "cp1252", "--why", "体重x").stderr.decode()


@pytest.mark.parametrize(
    "label, alone, in_a_walk",
    [
        ("a\x1b[2J", r"a\x1b[2J", r"a\x1b[2J"),
        ("a\nb", r'"a\nb"', "a b"),
        ("a\u2028\x9bb", r'"a\u2028\u009bb"', r"a \x9bb"),
    ],
)
def test_a_label_cannot_control_the_terminal(label, alone, in_a_walk):
    Path("g.json").write_text(json.dumps({"-->": [["p", label]]}))
    run = ("run", "descendants", "g.json", "-s")
    assert cli(*run, "X=p") == f"p\n{alone}\n"
    assert cli(*run, "X=p", "--why", label) == f"p --> {in_a_walk}\n"
    assert cli(*run, "X=", "--why", label) == f"{in_a_walk} is not reached\n"
