"""The distribution, installed away from the checkout, and vendored output away from ciflyc."""

import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pytest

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
    for name in ("ciflyc", "runtime", "generated", "tables"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "LICENSE"):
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
def test_install_compile_and_vendor(requirement, source, tmp_path):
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
