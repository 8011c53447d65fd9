"""What we write into someone's project passes that project's checks, and its tools leave it be."""

import os
import shutil
import venv
from importlib.util import find_spec

import pytest
from click.testing import CliRunner

from ciflyc._cli import main, vendoring
from support import DSEP, python

PROGRAM = """\
import searches
from alone import dsep
from searches import ancestors
from small import ancestors as small_ancestors

edges = {"-->": [("a", "b")]}
graph = searches.Graph(edges)
above: set[str] = ancestors.reach(graph, X="b")
connected: set[str] = dsep.reach(graph, X="a", Z=above)
is_open: bool = dsep.reaches(edges, "b", X=["a"])
children = {"a": ["b"], "b": []}
above = ancestors.reach({"-->": children.__getitem__, "<--": lambda v: []}, X="b")
above = small_ancestors.reach(edges, X="b")
is_open = dsep.reaches({"-->": children.__getitem__, "<--": lambda v: []}, "b", X="a")
"""
# The runtime may come to hold anything, and each of these lines offends some tool.
UNTIDY = '''\
"""A file of the runtime."""
import os, missing_package
# fmt: off
spaced = [ 1,2 ]
# fmt: on
number: int   =  'text'
def untyped(x): return undefined
'''
COMMANDS = [
    "compile dsep.txt awkward.txt --standalone -o alone",
    "compile ancestors awkward.txt --vendor -o searches",
    "compile ancestors --vendor --no-jit -o small",
]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "dsep.txt").write_text(DSEP)
    (folder / "awkward.txt").write_text(DSEP.replace("X", "my-set").replace("Z", "I"))
    (folder / "program.py").write_text(PROGRAM)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for command in COMMANDS:
            assert CliRunner().invoke(main, command).exit_code == 0
    (folder / "alone" / "__init__.py").touch()
    (folder / "searches" / "untidy.py").write_text(vendoring.copy_of(UNTIDY))
    return folder


def run(folder, tool, *arguments):
    if not find_spec(tool):
        pytest.skip(f"{tool} is not installed")
    # The host has no ciflyc, and pyright is not to ask the network for a newer version of itself.
    env = {"PYTHONPATH": "", "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    process = python("-m", tool, *arguments, cwd=folder, env=env)
    return process.returncode, process.stdout + process.stderr


@pytest.mark.parametrize("command", ["ruff check --fix .", "ruff format .", "black ."])
def test_linters_and_formatters_pass_and_change_nothing(command, project, tmp_path):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*.py")}

    shutil.copytree(project, tmp_path, dirs_exist_ok=True)
    before = contents()
    status, output = run(tmp_path, *command.split())
    assert status == 0, output
    assert contents() == before


@pytest.mark.parametrize(
    "command", ["mypy --strict . --python-executable", "pyright . --pythonpath"]
)
def test_type_checkers_find_only_the_hosts_own_mistakes(command, project, tmp_path):
    """The host has neither numpy nor llvmlite. Its mistakes show that the types are still seen."""
    venv.create(tmp_path / "bare", symlinks=os.name != "nt")
    interpreter = tmp_path / "bare" / ("Scripts" if os.name == "nt" else "bin") / "python"
    folder = shutil.copytree(project, tmp_path / "project")
    (folder / "mistakes.py").write_text(f"{PROGRAM}dsep.reach(1, X=1)\nancestors.reach(1, X=1)\n")
    _, output = run(folder, *command.split(), interpreter)
    reports = [line for line in output.splitlines() if " error:" in line or " warning:" in line]
    assert ["mistakes.py:" in line for line in reports] == [True, True], output


def test_every_file_is_marked_as_generated(project):
    files = [*project.glob("alone/[!_]*.py"), *project.glob("searches/**/*.py")]
    assert all("@generated" in "".join(path.read_text("utf-8").splitlines()[:2]) for path in files)
    assert "linguist-generated" in (project / "searches/_runtime/.gitattributes").read_text()
