"""The names at the top of `ciflyc`: what they take, and what they say of a likely mix-up."""

import html
from pathlib import Path

import pytest

import ciflyc
import ciflyc_runtime
from support import COLLIDER, DSEP, output_of


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_runtimes_classes_are_offered_but_not_loaded():
    for name in ("Graph", "GraphError", "NodeSets", "Walk"):
        assert getattr(ciflyc, name) is getattr(ciflyc_runtime, name)
    assert not hasattr(ciflyc, "Graf")
    code = """if True:
        import sys, ciflyc
        print("ciflyc_runtime" in sys.modules, "NodeSets" in dir(ciflyc))
        ciflyc.load("ancestors").reach(ciflyc.Graph({}, 1), X=0)
        print("numpy" in sys.modules)"""
    assert output_of(code).split() == ["False", "True", "False"]


def test_load_takes_a_bundled_name_unless_there_is_such_a_file():
    assert ciflyc.load("dconnected_admg").reach(COLLIDER, X="z") == {"z", "x"}
    assert ciflyc.load("ancestors").reach(COLLIDER, X="z") == {"z"}
    with pytest.raises(FileNotFoundError, match="did you mean 'ancestors'"):
        ciflyc.load("ancestor")
    with pytest.raises(FileNotFoundError):
        ciflyc.load(Path("ancestors"))
    Path("ancestors").write_text(DSEP)
    assert ciflyc.load("ancestors").reach(COLLIDER, X="z") == {"z", "x"}


@pytest.mark.parametrize("name", ["causal", "compat", "formats", "testing"])
def test_a_subpackage_is_imported_on_first_use(name):
    assert output_of(f"import ciflyc; print(ciflyc.{name}.__name__)") == f"ciflyc.{name}"


def test_compare_tables_takes_bundled_names():
    assert ciflyc.compare_tables(DSEP, "dconnected_admg") is None
    assert ciflyc.compare_tables("ancestors", "descendants") is not None
    Path("ancestors").write_text(DSEP)
    with pytest.raises(ciflyc.TableError, match="for a file, pass"):
        ciflyc.compare_tables("ancestors", DSEP)


def test_compare_tables_takes_paths():
    Path("a.txt").write_text(DSEP)
    Path("b.txt").write_text(DSEP.replace("current in Z", "false"))
    assert ciflyc.compare_tables(Path("a.txt"), DSEP) is None
    assert ciflyc.compare_tables(Path("b.txt"), Path("a.txt")).returned_by == "second"


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: ciflyc.compare_tables("a.txt", "b.txt"), ciflyc.TableError, "texts or `Path`s"),
        (lambda: ciflyc.compare_tables(DSEP, "ancestor"), ciflyc.TableError, "texts or `Path`s"),
        (lambda: ciflyc.loads("my table.txt"), ciflyc.TableError, "call `ciflyc.load`"),
        (lambda: ciflyc.loads(Path("a.txt")), TypeError, "call `ciflyc.load`"),
        (lambda: ciflyc.compile_table("a.txt"), ciflyc.TableError, "read_text"),
        (lambda: ciflyc.load(DSEP * 9), OSError, "call `ciflyc.loads`"),
    ],
)
def test_a_name_for_a_text_or_a_text_for_a_name(call, error, message):
    with pytest.raises(error, match=message) as caught:
        call()
    assert "\n" not in str(caught.value)


def test_a_loaded_module_keeps_its_source():
    assert ciflyc.loads(DSEP, "t").__source__ == ciflyc.compile_table(DSEP, "t")


def test_a_notebook_shows_the_rules_as_text():
    text = f"# </pre><script> &amp;\n{DSEP}".strip()
    shown = ciflyc.loads(text)._repr_html_().removeprefix("<pre>").removesuffix("</pre>")
    assert "<" not in shown and html.unescape(shown) == text
