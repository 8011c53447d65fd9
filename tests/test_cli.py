"""The command line, in process where it can be and as a child where it must."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import ciflyc
from ciflyc._cli import main
from support import COLLIDER, DSEP, ROOT, output_of, python

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("dsep.txt").write_text(DSEP)
    Path("g.json").write_text(json.dumps(COLLIDER))
    return tmp_path


def cli(*arguments, status=0):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    assert "a fault in ciflyc" not in result.output
    return result.output


def snapshot():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_version():
    assert python("-m", "ciflyc", "--version").stdout == f"ciflyc {ciflyc.__version__}\n"


@pytest.mark.parametrize(
    "file, module",
    [("my-table.txt", "my_table"), ("2 a.b.txt", "table_2_a_b"), ("class", "class_"), ("é.t", "é")],
)
def test_compile_writes_an_importable_module(file, module):
    Path(file).write_text(DSEP)
    cli("compile", file)
    assert output_of(f"import {module} as m; print(m.reaches({COLLIDER}, 'y', X='z'))") == "False"


def test_compile_to_a_folder_or_standard_output():
    cli("compile", "dsep.txt", "./dsep.txt", "ancestors", "-o", "a/b")
    assert sorted(os.listdir("a/b")) == ["ancestors.py", "dsep.py"]
    source = ciflyc.compile_table(DSEP, name="dsep")
    assert cli("compile", "dsep.txt", "-o", "-") == Path("a/b/dsep.py").read_text() == source
    alone = ciflyc.compile_table(DSEP, name="dsep", standalone=True)
    cli("compile", "dsep.txt", "--standalone", "-o", "a/b")
    assert cli("compile", "dsep.txt", "--standalone", "-o", "-") == alone != source
    assert Path("a/b/dsep.py").read_text() == alone


@pytest.mark.parametrize("options", [(), ("--vendor", "-o", "package"), ("--standalone",)])
def test_check_writes_nothing_and_shows_what_is_stale(options):
    before = snapshot()
    assert "stale" in cli("compile", "dsep.txt", *options, "--check", status=1)
    assert snapshot() == before
    cli("compile", "dsep.txt", *options)
    assert cli("compile", "dsep.txt", *options, "--check") == ""
    Path("dsep.txt").write_text(DSEP.replace("current in Z", "next in Z"))
    assert "-            if v in Z:" in cli("compile", "dsep.txt", *options, "--check", status=1)
    cli("compile", "dsep.txt", *options)
    cli("compile", "dsep.txt", *options, "--check")


def test_a_vendored_runtime_carries_its_licence():
    cli("compile", "dsep.txt", "--vendor", "-o", "p")
    assert Path("p/_runtime/LICENSE").read_text().endswith((ROOT / "LICENSE").read_text())


def test_a_file_that_we_did_not_write_needs_force():
    Path("dsep.py").write_text("precious")
    assert "--force" in cli("compile", "ancestors", "dsep.txt", status=1)
    assert Path("dsep.py").read_text() == "precious"
    assert not Path("ancestors.py").exists()
    cli("compile", "dsep.txt", "--force")
    assert "def reach(" in Path("dsep.py").read_text()


@pytest.mark.parametrize(
    "files, options, message",
    [
        (["a-b.txt", "a_b.txt"], [], "would both become a_b.py"),
        (["ab.txt", "AB.table"], [], "would both become"),
        (["numpy.txt"], [], "would shadow `numpy`"),
        (["scipy.txt"], [], "would shadow `scipy`"),
        (["typing.txt"], [], "would shadow `typing`"),
        (["ciflyc_runtime.txt"], [], "would shadow"),
        (["__init__.txt"], [], "would shadow"),
        (["_runtime.txt"], ["--vendor", "-o", "p"], "would shadow `_runtime`"),
        (["Graph.txt"], ["--vendor", "-o", "p"], "would shadow `Graph`"),
        (["t.txt"], ["--vendor", "-o", "numpy"], "would shadow `numpy`"),
        (["t.txt"], ["--vendor", "-o", "my-package"], "could not be imported"),
        (["t.py"], ["--force"], "is a table"),
        (["t.txt"], ["-o", "g.json"], "g.json"),
    ],
)
def test_output_that_would_do_harm_is_refused(files, options, message):
    for file in files:
        Path(file).write_text(DSEP)
    before = snapshot()
    assert message in cli("compile", *files, *options, status=1)
    assert snapshot() == before


def test_every_bad_table_is_reported_and_nothing_is_written():
    Path("bad.txt").write_text(DSEP + "a | b")
    output = cli("compile", "bad.txt", "dsep.txt", "ancestor", ".", status=1)
    assert "bad.txt:7:6: error" in output
    assert "ancestor: no such file or bundled table; did you mean 'ancestors'?" in output
    assert "is a folder" in output
    assert not list(Path().glob("*.py"))


@pytest.mark.parametrize(
    "arguments",
    [
        "compile",
        "compile dsep.txt --vendor",
        "compile dsep.txt --vendor --standalone -o p",
        "compile dsep.txt -o out.py",
        "compile dsep.txt -o - --check",
        "compile dsep.txt ancestors -o -",
        "run dsep.txt g.json -s X",
        "run dsep.txt g.json --format nonsense",
        "nonsense",
    ],
)
def test_bad_usage(arguments):
    assert "Usage:" in cli(*arguments.split(), status=2)


def test_check_and_strict():
    assert cli("check", "--strict", "dsep.txt") == ""
    Path("dsep.txt").write_text(DSEP + "... | ... | true")
    assert "dsep.txt:7:1: warning" in cli("check", "dsep.txt")
    cli("check", "--strict", "dsep.txt", status=1)


def test_the_bundled_tables_are_listed_and_clean():
    lines = [line.split(maxsplit=1) for line in cli("tables").splitlines()]
    assert [name for name, _ in lines] == sorted(p.stem for p in (ROOT / "tables").glob("*.txt"))
    assert cli("check", "--strict", *(name for name, _ in lines)) == ""


def test_the_list_of_tables_is_whole_and_wraps_on_a_terminal(monkeypatch, capsys):
    (line,) = (line for line in cli("tables").splitlines() if line.startswith("conditions_admg"))
    assert " Y, X, Z " in line and line.endswith("(Shpitser and Pearl, 2006).")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "60")
    main.commands["tables"].callback()
    shown = capsys.readouterr().out
    assert "conditions_admg  (sets Y, X, Z)\n    The nodes" in shown
    assert max(map(len, shown.splitlines())) <= 60


def test_help_has_whole_summaries():
    shown = " ".join(cli("--help").split())
    for name, command in main.commands.items():
        first_sentence = " ".join(command.help.split()).split(". ")[0]
        assert f"{name} {first_sentence}" in shown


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


def test_explain():
    Path("t.txt").write_text(
        "EDGES --> <--, <->\nCOLORS a, b\nSETS X, Z\nSTART <-- [a] AT X\nOUTPUT ... [a]\n"
        "-->, <-> [a] | <--, <-> [a] | current in Z\n... [a] | ... [a] | current not in Z\n"
        "... [a] | --> [b] | true"
    )
    text = cli("explain", "t.txt")
    assert "current in Z\n    from --> [a] to <-- [a], <-> [a]\n" in text
    assert "turned 6 states into 2" in text
    assert "no walk gets there: <-- [b], <-> [b]" in text
    assert "no output follows: --> [b]" in text
    assert "behave alike: --> [a], <-> [a]" in text
    assert "to state 1 along <-- if current in Z (line 6)" in text


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_the_state_diagram_keeps_names_as_text():
    Path("t.txt").write_text(DSEP.replace("<->", '"\\N{&amp;').replace("Z", 'Z";\\'))
    source = cli("explain", "t.txt", "--dot")
    drawn = json.loads(subprocess.check_output(["dot", "-Tjson"], input=source, text=True))
    texts = {
        op.get("text")
        for part in drawn["objects"] + drawn["edges"]
        for op in part.get("_ldraw_", ())
    }
    assert len(drawn["objects"]) == 3
    assert {'"\\N{&amp;', '<-- if current in Z";\\'} <= texts


@posix
def test_a_full_disk_leaves_earlier_output_whole():
    import resource

    cli("compile", "dsep.txt", "--vendor", "-o", "p")
    Path("dsep.txt").write_text(DSEP.replace("current in Z", "next in Z"))
    before = snapshot()
    process = python(
        *"-B -m ciflyc compile dsep.txt ancestors --vendor -o p".split(),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (process.returncode, process.stderr) == (1, "error: p/dsep.py: File too large\n")
    assert snapshot() == before


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), PermissionError(13, "Permission denied")])
def test_an_interrupt_or_an_unwritable_folder_leaves_earlier_output_whole(failure, monkeypatch):
    cli("compile", "dsep.txt")
    Path("dsep.txt").write_text(DSEP.replace("current in Z", "next in Z"))
    before, calls = snapshot(), []

    def fail_the_second_file(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise failure

    monkeypatch.setattr(os, "fsync", fail_the_second_file)
    output = cli("compile", "dsep.txt", "ancestors", status=1)
    assert output.strip() in ("Aborted!", "error: ancestors.py: Permission denied")
    assert snapshot() == before


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", ["tables", "compile dsep.txt -o -", "--help"])
def test_output_that_cannot_be_written(arguments, unbuffered):
    command, env = ("-m", "ciflyc", *arguments.split()), {"PYTHONUNBUFFERED": unbuffered}
    reader, writer = os.pipe()
    os.close(reader)
    process = python(*command, stdout=writer, env=env)
    os.close(writer)
    assert (process.returncode, process.stderr) == (1, "")
    if os.path.exists("/dev/full"):
        with open("/dev/full", "w") as full:
            process = python(*command, stdout=full, env=env)
        assert process.stderr == "error: cannot write the output: No space left on device\n"
        assert process.returncode == 1


@posix
def test_ctrl_c():
    os.mkfifo("slow.txt")
    command = [sys.executable, "-m", "ciflyc", "compile", "slow.txt"]
    child = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open("slow.txt", "w"):  # returns once the child is reading
        child.send_signal(signal.SIGINT)
    assert (child.communicate(timeout=60)[1].strip(), child.returncode) == ("Aborted!", 1)


def test_a_warning_is_one_plain_line():
    Path("g.gml").write_text(
        'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]'
    )
    pytest.importorskip("networkx")
    process = python("-m", "ciflyc", "run", "possible_descendants", "g.gml", "-s", "X=b")
    assert process.stdout == "a\nb\n"
    assert process.stderr.startswith("warning: ")
    assert process.stderr.count("\n") == 1
