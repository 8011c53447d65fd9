"""The distribution, installed away from the checkout, and vendored output away from ciflyc."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from runtime.engines import imported
from support import COLLIDER, DSEP, ROOT, python

pytestmark = pytest.mark.skipif(not find_spec("hatchling"), reason="hatchling is not installed")

DEFAULT = ("lark", "jinja2", "markupsafe", "click", "numpy")
USE_TWO_PACKAGES = f"""
import importlib.util, pickle
import first.dsep, outer.second.dsep
for package in (first, outer.second):
    g = pickle.loads(pickle.dumps(package.Graph({COLLIDER})))
    batch = package.dsep.reach_many(g, X="z", Z=package.NodeSets(g, [[], "x"] * 99))
    print(package.dsep.reaches(g, "y", X="z", Z="x"), batch.count())
print(importlib.util.find_spec("ciflyc_runtime"), importlib.util.find_spec("lark"))
"""
USE_THE_LIBRARY = """
from ciflyc import causal, testing
from ciflyc_primitives import ancestors
g = testing.random_graph("CPDAG", 200, 3, 0)
for v in range(5000):
    ancestors.reach({"-->": [(0, 1)]}, X=1)
is_valid = causal.is_adjustment_set({"-->": [(0, 1)]}, 0, 1, [])
print(is_valid, causal.parent_aid(g, g).mistakes, ancestors._TABLE.jit.compiled is not None)
"""
ANSWERS = "True 594\nFalse 396\nNone None\n"


def run(*arguments, **options):
    process = python(*arguments, **options)
    assert process.returncode == 0, process.stderr
    return process.stdout


def link(folder, packages):
    """Make a site folder with just these packages. Python run with -S sees no others."""
    folder.mkdir(exist_ok=True)
    for name in packages:
        location = Path(find_spec(name).origin).parent
        for path in location.parent.glob(f"{name}*"):  # with its metadata and shared libraries
            (folder / path.name).symlink_to(path)
    return {"PYTHONPATH": str(folder)}


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source"
    ignore = shutil.ignore_patterns("__pycache__", "__blocks__")
    for name in ("ciflyc", "runtime", "generated", "tables"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignore)
    for name in ("pyproject.toml", "LICENSE", "hatch_build.py", "build_blocks.py"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    run("-m", "hatchling", "build", "-t", "wheel", cwd=source)
    return next(source.glob("dist/*.whl"))


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-C", source]
    for command in ("init -q", "add .", "commit -q --no-gpg-sign --no-verify -m test"):
        subprocess.run([*git, *command.split()], check=True, capture_output=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("requirement", [wheel, git_url])
def test_install_compile_and_vendor(requirement, source, tmp_path, monkeypatch):
    """The wheel has blocks, and the other install is pure. Neither can see llvmlite."""
    has_blocks = requirement is wheel and bool(find_spec("llvmlite"))
    monkeypatch.setenv("CIFLYC_PURE_PYTHON", "" if has_blocks else "1")
    site, work = tmp_path / "site", tmp_path / "work"
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    run("-m", "pip", "install", *offline, "--target", site, requirement(source))
    shutil.rmtree(source)
    packages = {path.parent.name for path in site.glob("*/py.typed")}
    assert packages == {"ciflyc", "ciflyc_runtime", "ciflyc_primitives"}
    assert {path.name for path in site.iterdir() if "." not in path.name} == {*packages, "bin"}

    description = next(site.glob("ciflyc-*/METADATA")).read_text("utf-8").partition("\n\n")[2]
    assert "rule tables" in description and "](" not in description

    work.mkdir()
    here = {"cwd": work, "env": link(site, DEFAULT)}
    ciflyc = ("-S", site / "bin" / "ciflyc")
    assert ("none-any" not in next(site.glob("ciflyc-*/WHEEL")).read_text()) == has_blocks
    assert bool(list(site.rglob("*.block"))) == has_blocks
    for engine in ("auto", "jit") if has_blocks else ("auto",):
        env = here["env"] | {"CIFLYC_ENGINE": engine}
        output = run("-S", "-W", "error", "-c", USE_THE_LIBRARY, cwd=work, env=env)
        assert output == f"True 0 {has_blocks}\n"
    (work / "dsep.txt").write_text(DSEP)
    (work / "g.dagitty").write_text("dag { a -> b }")
    assert run(*ciflyc, "run", "ancestors", "g.dagitty", "-s", "X=b", **here) == "a\nb\n"
    run(*ciflyc, "compile", "dsep.txt", "--vendor", "-o", "first", **here)
    (work / "dsep.txt").write_text(DSEP.replace("current in Z", "false"))
    run(*ciflyc, "compile", "dsep.txt", "--vendor", "-o", "outer/second", **here)

    only_numpy = link(tmp_path / "bare", ["numpy"]) | {"CIFLYC_ENGINE": "auto"}
    assert run("-S", "-c", USE_TWO_PACKAGES, cwd=work, env=only_numpy) == ANSWERS
    if requirement is wheel and find_spec("llvmlite"):
        jit = link(tmp_path / "bare", ["llvmlite"]) | {"CIFLYC_ENGINE": "jit"}
        assert run("-S", "-c", USE_TWO_PACKAGES, cwd=work, env=jit) == ANSWERS


@pytest.mark.parametrize("failure", ["raise ImportError('no llvmlite')", "import os; os.abort()"])
def test_a_build_that_fails_or_crashes_gives_a_pure_wheel(failure, source):
    (source / "runtime/ciflyc_runtime/_jit/building/machine.py").write_text(failure)
    left_over = source / "generated/ciflyc_primitives/__blocks__/old.block"
    left_over.parent.mkdir()
    left_over.touch()
    built = wheel(source)
    assert built.name.endswith("-py3-none-any.whl")
    with ZipFile(built) as archive:
        assert not [name for name in archive.namelist() if "__blocks__" in name]


@pytest.mark.parametrize(
    "system, machine, version, python, requirement",
    [
        ("linux", "x86_64", ("glibc", "2.36"), (3, 11), "llvmlite<0.51"),
        ("linux", "aarch64", ("glibc", "2.28"), (3, 14), "llvmlite<0.51"),
        ("linux", "x86_64", ("glibc", "2.17"), (3, 11), None),
        ("linux", "x86_64", ("", ""), (3, 11), None),
        ("linux", "x86_64", ("glibc", "2.36"), (3, 16), None),
        ("linux", "s390x", ("glibc", "2.36"), (3, 11), None),
        ("darwin", "x86_64", ("13.1",), (3, 13), "llvmlite<0.46"),
        ("darwin", "x86_64", ("13.1",), (3, 14), None),
        ("darwin", "arm64", ("14.0",), (3, 14), "llvmlite<0.51"),
        ("win32", "amd64", (), (3, 10), "llvmlite<0.51"),
        ("win32", "arm64", (), (3, 11), None),
    ],
)
def test_the_build_asks_for_llvmlite_only_where_it_has_a_wheel(
    system, machine, version, python, requirement
):
    hook = imported(ROOT / "hatch_build.py")
    hook.sys = SimpleNamespace(**vars(sys) | {"platform": system, "version_info": python})
    hook.platform = SimpleNamespace(
        machine=lambda: machine, libc_ver=lambda: version, mac_ver=lambda: version
    )
    hook.sysconfig = SimpleNamespace(get_config_var={}.get, get_platform=lambda: f"win-{machine}")
    assert hook.llvmlite_with_a_wheel() == requirement
