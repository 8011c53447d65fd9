"""Names in other scripts, on their way in and out of `ciflyc run`."""

import pytest

from support import python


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


def test_names_that_the_console_lacks_are_printed_in_utf8(run):
    assert run("a,é", "utf-8", "cp1252").stdout.decode("cp1252").split() == ["a", "é"]
    assert run("a,体重\na,é", "utf-8", "cp1252").stdout.decode().split() == ["a", "体重", "é"]
    assert "mean '体重'" in run("a,体重", "utf-8", "cp1252", "--why", "体重x").stderr.decode()
