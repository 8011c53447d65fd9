"""Runs the examples in the docs and the docstrings.

In a page, `python` blocks share a namespace, `console` blocks hold commands with their output,
and a block after "Save this as `name`:" becomes that file. `.ci/run` runs the README's `sh` blocks.
"""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import ciflyc
from ciflyc._cli import main
from ciflyc._cli.shells import PosixShell
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:Save\sthis\sas\s`(\S+)`:\s+)?^```(\w+)\n(.*?)^```$", re.M | re.S)


def blocks(page, *languages):
    found = BLOCK.findall(page.read_text("utf-8"))
    return [
        (name, language, body) for name, language, body in found if name or language in languages
    ]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ciflyc._cli.diff.this_shell", PosixShell)  # as the manual shows it
    monkeypatch.syspath_prepend(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python", "console")], ids=lambda p: p.name
)
def test_examples(page, folder):
    namespace = {}
    if page.name == "estimation.md":  # `.ci/run` installs it with the extra `interop`.
        pytest.importorskip("dowhy")
    if page.name == "README.md":  # Its first command ends with this.
        assert CliRunner().invoke(main, ["compile", "examples/dsep.txt"]).exit_code == 0
    for name, language, body in blocks(page, "python", "console"):
        if name:
            Path(name).write_text(body, "utf-8")
        elif language == "python":
            importlib.invalidate_caches()
            exec(compile(body, page.name, "exec"), namespace)
        else:
            for command, output in re.findall(r"^\$ ciflyc (.*)\n((?:(?!\$).*\n)*)", body, re.M):
                result = CliRunner().invoke(main, shlex.split(command))
                fails = "error:" in output or output.startswith("Only the ")  # as `diff` says it
                assert (result.output, result.exit_code) == (output, int(fails))


def test_the_readme_quotes_its_table_and_its_module():
    table, excerpt = (body for _, _, body in blocks(ROOT / "README.md", "text"))
    text = (ROOT / "examples" / "dsep.txt").read_text("utf-8")
    assert table in text and excerpt in ciflyc.compile_table(text)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_r_recipe(folder, monkeypatch):
    code = "".join(body for _, _, body in blocks(ROOT / "docs" / "r.md", "r"))
    Path("recipe.R").write_text(code + 'cat("finished")')
    monkeypatch.setenv("RETICULATE_PYTHON", sys.executable)
    if sys.version_info >= (3, 12):  # reticulate 1.28 will not start without this removed module
        Path("imp.py").touch()
        monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    process = subprocess.run(["Rscript", "recipe.R"], capture_output=True, text=True, timeout=240)
    assert process.stdout == "finished", process.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("package", ["ciflyc", "ciflyc_runtime"])
def test_docstrings(package):
    modules = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    names = [module.name for module in modules if "._jit" not in module.name]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0
