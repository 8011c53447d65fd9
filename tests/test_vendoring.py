"""`--vendor` over the package of an earlier release."""

import compileall
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from ciflyc._cli import main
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
