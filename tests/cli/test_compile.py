"""`ciflyc compile`, and the pre-commit hook that calls it."""

import os
import re
import signal
from pathlib import Path

import pytest

import ciflyc
from cli.calling import cli, posix
from support import COLLIDER, DSEP, ROOT, output_of, python

pytestmark = pytest.mark.usefixtures("dsep_folder")


def snapshot():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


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
    assert set(os.listdir("a/b")) - {"__pycache__"} == {"ancestors.py", "dsep.py"}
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
    # A wheel may take only the `.py` files.
    comments = re.findall("^# (.*)", Path("p/_runtime/__init__.py").read_text(), re.M)
    assert " ".join((ROOT / "LICENSE").read_text().split()) in " ".join(comments)


@pytest.mark.parametrize("options", [(), ("--vendor",), ("--standalone",)])
def test_files_state_the_version_and_the_licence_and_check_ignores_the_version(options):
    command = ("compile", "dsep.txt", "-o", "p", *options)
    cli(*command)
    written = snapshot()
    version = f"# Version: ciflyc {ciflyc.__version__}\n"
    for path in Path("p").rglob("*.py"):
        text = path.read_text("utf-8")
        assert f"{version}# Licence: MIT" in text
        path.write_text(text.replace(version, "# Version: ciflyc 0.0.1\n"), "utf-8")
    assert cli(*command, "--check") == ""
    cli(*command)
    assert all(snapshot()[name] == data for name, data in written.items() if name.endswith(".py"))


@pytest.mark.parametrize(
    "own, options",
    [
        ("dsep/__init__.py", []),
        ("p/_runtime.py", ["--vendor", "-o", "p"]),
        ("p/dsep/__init__.py", ["--vendor", "-o", "p"]),
        ("p.py", ["--vendor", "-o", "p"]),
    ],
)
def test_a_module_and_a_package_may_not_share_a_name(own, options):
    Path(own).parent.mkdir(parents=True, exist_ok=True)
    Path(own).write_text("mine = 1")
    before = snapshot()
    assert "would hide" in cli("compile", "dsep.txt", *options, status=1)
    assert snapshot() == before


def test_hiding_other_code_draws_a_warning():
    Path("click.txt").write_text(DSEP)
    assert "hides the installed `click`" in cli("compile", "click.txt", "--standalone")
    assert "installed `lark`" in cli("compile", "dsep.txt", "--vendor", "--no-jit", "-o", "lark")
    assert cli("compile", "click.txt", "--standalone", "-o", "lark") == ""  # It is in a package.
    Path("dsep").mkdir()
    assert cli("compile", "dsep.txt", "--standalone") == ""
    Path("dsep/mine.py").touch()
    assert "hides the modules in the folder dsep" in cli("compile", "dsep.txt", "--standalone")


def test_replacing_the_module_of_another_table_draws_a_warning():
    for file in ("my-t.txt", "my_t.txt"):
        Path(file).write_text(DSEP)
    assert cli("compile", "my-t.txt", "--standalone") == ""
    assert cli("compile", "my-t.txt") == ""
    assert "my_t.py came from a table of another name" in cli("compile", "my_t.txt")


@posix
@pytest.mark.parametrize("option", ["--check", "--force"])
def test_a_pipe_in_a_modules_place_is_refused(option):
    os.mkfifo("dsep.py")
    assert "dsep.py is not a regular file" in cli("compile", "dsep.txt", option, status=1)


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_ends_the_command_and_leaves_no_draft(name):
    command = ["compile", "dsep.txt", "--vendor", "--no-jit", "-o", "p"]
    code = f"""if True:
        import os, signal
        from ciflyc._cli import main
        signal.signal(signal.{name}, signal.SIG_DFL)
        os.fsync = lambda _: signal.raise_signal(signal.{name})
        main({command})"""
    assert python("-c", code).returncode == -getattr(signal, name)
    assert not list(Path().rglob("*.tmp"))
    cli(*command, "--check")


@posix
def test_a_read_only_file_is_not_replaced():
    Path("g.json").chmod(0o444)
    Path().chmod(0o777)
    before = snapshot()
    code = """if True:
        import os
        from ciflyc import Graph, formats
        formats.write_graph(Graph({}), os.devnull, format="json")  # It imports all that is needed.
        if os.getuid() == 0:  # Root may write any file.
            os.path.realpath = str
            os.setuid(65534)
        formats.write_graph(Graph({}), "new.json")
        os.remove("new.json")
        formats.write_graph(Graph({}), "g.json")"""
    assert python("-c", code).stderr.endswith("Permission denied: 'g.json'\n")
    assert snapshot() == before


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


def test_the_hook_fails_just_when_output_is_stale():
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")
    entry = re.search(r"^  entry: ciflyc (.*)", hook, re.M)[1].split()
    cli("compile", "dsep.txt", "-o", "out")
    cli(*entry, "dsep.txt", "-o", "out")
    Path("dsep.txt").write_text(DSEP.replace("current in Z", "next in Z"))
    assert "stale" in cli(*entry, "dsep.txt", "-o", "out", status=1)
