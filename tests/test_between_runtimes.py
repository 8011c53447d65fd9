"""A Graph of any vendored runtime is a Graph to all of ciflyc, with its roles and its kind."""

import importlib
import shutil
import sys

import pytest
from click.testing import CliRunner

import ciflyc
from ciflyc import causal, formats, testing
from ciflyc._cli import main
from ciflyc_primitives import dconnected_admg
from support import DSEP, FROZEN, output_of

EDGES = {"-->": [("u", "x"), ("u", "y"), ("x", "y")]}
NODES = ("y", "x", "u", "alone")
ROLES = {"latent": {"u"}, "mine": {"x"}}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A folder with a vendored package of each release, one of today, and a standalone module."""
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(FROZEN / "0.1" / "frozen_vendored", folder / "shipped_01")
    shutil.copytree(FROZEN / "0.2" / "frozen_vendored_02", folder / "shipped_02")
    shutil.copytree(FROZEN / "0.3" / "frozen_vendored_03", folder / "shipped_03")
    (folder / "dsep.txt").write_text(DSEP)
    command = ["compile", str(folder / "dsep.txt"), "--vendor", "-o", str(folder / "shipped_now")]
    assert CliRunner().invoke(main, command).exit_code == 0
    (folder / "shipped_alone.py").write_text(ciflyc.compile_table(DSEP, standalone=True))
    sys.path.insert(0, str(folder))
    yield folder
    sys.path.remove(str(folder))


@pytest.fixture(params=["shipped_01", "shipped_02", "shipped_03", "shipped_now"])
def foreign(request, project):
    return importlib.import_module(request.param).Graph(EDGES, NODES, ROLES)


def facts(graph):
    return graph.nodes, {sign: graph.edges(sign) for sign in graph.edge_types}, graph.roles


def test_each_graph_class_takes_it(foreign):
    for graph_class in (ciflyc.Graph, importlib.import_module("shipped_now").Graph):
        assert facts(graph_class(foreign)) == (NODES, EDGES, ROLES)


def test_new_modules_take_it(foreign):
    shipped = map(importlib.import_module, ["shipped_now.dsep", "shipped_alone"])
    for module in (dconnected_admg, *shipped):
        assert module.reach(foreign, X="x") == {"u", "x", "y"}
        assert module.reach(foreign, X="alone") == {"alone"}


def test_the_library_takes_it(foreign, tmp_path):
    assert causal.adjustment_set(foreign, "x", "y") is None  # The confounder is latent.
    assert causal.shd(foreign, foreign).mistakes == 0
    assert len(list(testing.paths(foreign, "x", "y"))) == 2
    assert facts(formats.from_networkx(foreign)) == (NODES, EDGES, ROLES)
    formats.write_graph(foreign, tmp_path / "graph.json")
    assert facts(formats.read_graph(tmp_path / "graph.json")) == (NODES, EDGES, ROLES)


@pytest.mark.parametrize("package", ["shipped_02", "shipped_03", "shipped_now"])  # 0.1 has none.
def test_the_kind_passes(package, project, tmp_path):
    mag = importlib.import_module(package).Graph({"-->": [("x", "y")]}, kind="MAG")
    assert ciflyc.Graph(mag).kind == importlib.import_module("shipped_now").Graph(mag).kind == "MAG"
    assert causal.adjustment_set(mag, "x", "y") is None  # In a DAG, the empty set would do.
    formats.write_graph(mag, tmp_path / "graph.json")
    assert formats.read_graph(tmp_path / "graph.json").kind == "MAG"


def test_vendoring_over_the_package_of_0_2_leaves_none_of_its_runtime(project, tmp_path):
    package = tmp_path / "searches"
    shutil.copytree(project / "shipped_02", package)
    command = ["compile", str(project / "dsep.txt"), "--vendor", "-o", str(package)]
    assert CliRunner().invoke(main, [*command, "--check"]).exit_code == 1
    assert CliRunner().invoke(main, command).exit_code == 0

    def sources(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.py")}

    assert sources(package / "_runtime") == sources(project / "shipped_now" / "_runtime")
    code = "from searches import frozen_dsep as old; print(old.reach({'-->': [(0, 1)]}, X=0))"
    assert output_of(code, cwd=tmp_path).strip() == "{0, 1}"


def test_a_vendored_package_has_the_jit_engine(project):
    pytest.importorskip("llvmlite")
    code = """if True:
        import sys
        from shipped_now import dsep, use_engine
        with use_engine("jit"):
            found = dsep.reach({"-->": [(v, v + 1) for v in range(999)]}, X=0, Z=499)
        loaded = ("llvmlite", "shipped_now._runtime._jit.running.search", "ciflyc_runtime")
        print(len(found), *(name in sys.modules for name in loaded))"""
    assert output_of(code, cwd=project).split() == ["500", "False", "True", "False"]
