"""The vendored package of an earlier release: `--vendor` over it, and testing its modules."""

import compileall
import importlib
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from ciflyc._cli import main
from ciflyc.testing import find_counterexample
from ciflyc_primitives import dconnected_admg
from support import RELEASE, output_of

OWN = {"notes.py": "mine = 1\n", "_runtime/patch.py": "mine = 2\n", "_runtime/data.txt": "3"}


def vendor(folder, *options):
    table = str(RELEASE / "frozen_dsep.txt")
    return CliRunner().invoke(main, ["compile", table, "--vendor", "-o", folder, *options])


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in files}


@pytest.fixture(autouse=True)
def old_package(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(RELEASE / "frozen_vendored", "frozen_vendored")


def test_it_gives_what_vendoring_afresh_does_and_keeps_the_users_files():
    assert vendor("fresh").exit_code == 0
    for folder in ("fresh", "frozen_vendored"):
        for name, text in OWN.items():
            Path(folder, name).write_text(text)
    compileall.compile_dir("frozen_vendored", quiet=1)
    assert vendor("frozen_vendored").exit_code == 0
    assert contents("frozen_vendored") == contents("fresh")
    assert not list(Path("frozen_vendored").rglob("_jit_*"))
    assert vendor("frozen_vendored", "--check").exit_code == 0


def test_check_sees_an_orphan_and_leaves_it():
    vendor("fresh")
    orphan = Path("fresh/_runtime/_gone/_cache.py")
    orphan.parent.mkdir()
    shutil.copy("frozen_vendored/_runtime/_cache.py", orphan)
    result = vendor("fresh", "--check")
    assert result.exit_code == 1 and f"stale: {orphan};" in result.output and orphan.exists()
    vendor("fresh")
    assert not orphan.parent.exists()


def test_the_old_packages_modules_and_pickles_outlive_it():
    shutil.copy("frozen_vendored/frozen_dsep.py", "frozen_vendored/earlier.py")
    vendor("frozen_vendored")
    code = f"""if True:
        import pickle, sys
        import frozen_vendored as package
        from frozen_vendored import earlier
        print(earlier.reach({{"-->": [(0, 1)]}}, X=0), "numpy" in sys.modules)
        with open({str(RELEASE / "pickles" / "vendored.pickle")!r}, "rb") as file:
            g, sets, walk, error = pickle.load(file)
        assert (type(sets), type(error)) == (package.NodeSets, package.GraphError)
        assert "NodeSets" in dir(package)
        print(g.edges("-->"), dict(g.roles), list(sets), walk, error)"""
    assert output_of(code).splitlines() == [
        "{0, 1} False",
        "[('a', 'b')] {'latent': frozenset({'a'})} [{'b'}, set()] a --> b no",
    ]


def test_a_module_names_its_table():
    vendor("fresh")
    assert '# Table: "frozen_dsep"' in Path("fresh/frozen_dsep.py").read_text().splitlines()[:3]


@pytest.fixture
def old_module(monkeypatch):
    monkeypatch.syspath_prepend(RELEASE)
    return importlib.import_module("frozen_vendored.frozen_dsep")


def search(candidate, reference, kind="ADMG", **options):
    sets = {"X": "one", "Z": "many"}
    return find_counterexample(candidate, reference, kind, sets, exhaustive=2, samples=9, **options)


@pytest.mark.parametrize("kind", ["ADMG", "MAG"])
def test_a_vendored_module_can_be_tested(kind, old_module, tmp_path, monkeypatch):
    vendor(f"fresh_{kind}")
    monkeypatch.syspath_prepend(tmp_path)
    fresh = importlib.import_module(f"fresh_{kind}.frozen_dsep")
    for module in (old_module, fresh):
        assert search(module.reach, dconnected_admg.reach, kind) is None
        assert search(dconnected_admg.reach, module.reach, kind, where=module.reach) is None
    assert search(old_module.reach, fresh.reach, kind) is None


def test_a_function_that_calls_a_vendored_module_can_be_tested(old_module):
    def walk_of(module):
        return lambda g, X, Z: module.walk(g, X, X=X, Z=Z)

    assert search(walk_of(old_module), walk_of(dconnected_admg)) is None
    found = search(lambda g, X, Z: old_module.reach(g, X=X), dconnected_admg.reach)
    assert (len(found.graph.nodes), found.found) == (2, {0, 1})
    found = search(old_module.reach, lambda g, X, Z: {X}, ["---"])
    assert "'---' edges" in str(found.found)


def test_a_function_that_calls_two_old_runtimes_is_an_error(old_module, tmp_path, monkeypatch):
    shutil.copytree("frozen_vendored", "another_vendored")
    monkeypatch.syspath_prepend(tmp_path)
    another = importlib.import_module("another_vendored.frozen_dsep")
    with pytest.raises(TypeError, match="two runtimes"):
        search(lambda g, X, Z: old_module.reach(g, X=X) & another.reach(g, X=X), old_module.reach)


def test_no_jit_removes_the_engine_and_its_blocks_and_draws_no_warning():
    assert vendor("small", "--no-jit").output == ""
    assert vendor("full").exit_code == 0
    assert bool(list(Path("full").rglob("*.block"))) == bool(importlib.util.find_spec("llvmlite"))
    compileall.compile_dir("full/_runtime/_jit/running", quiet=1)
    assert "_jit" in vendor("full", "--no-jit", "--check").output
    for folder in ("full", "frozen_vendored"):
        assert vendor(folder, "--no-jit").output == ""
        assert contents(folder) == contents("small")
        assert vendor(folder, "--no-jit", "--check").exit_code == 0
    assert not [*Path().rglob("*.block"), *Path().rglob("_jit")]
    code = """if True:
        import warnings
        warnings.simplefilter("error")
        from full import frozen_dsep
        print(frozen_dsep.reach({"-->": [(0, 1)]}, X=0))
        print(frozen_dsep.reach_many({"-->": [(0, 1)]}, X=0)[0])"""
    assert output_of(code, env={"CIFLYC_ENGINE": "jit"}) == "{0, 1}\n{0, 1}"


def test_no_jit_needs_vendor():
    result = CliRunner().invoke(main, ["compile", "ancestors", "--no-jit"])
    assert result.exit_code == 2 and "needs --vendor" in result.output
