"""New virtual environments with ciflyc and its peers, as `pip install` leaves them."""

from __future__ import annotations

import atexit
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

ROOT = Path(__file__).parents[1]
PLAIN = "."
WITH_JIT = ".[jit]"
LAST_RELEASE = "3c82613"  # 0.3.0

_PEERS = ("ciflypy==0.1.3", "gadjid==0.1.0", "networkx", "scipy", "pydot")


@dataclass(frozen=True)
class Install:
    python: Path
    folder: Path  # It has the benchmarks and the tables, and no source that would hide the install.
    has_llvmlite: bool

    def variables(self) -> dict[str, str]:
        """Return the environment of a user who has set nothing."""
        unset = ("CIFLYC_", "PYTHON")
        return {name: value for name, value in os.environ.items() if not name.startswith(unset)}


@cache
def install(requirement: str) -> Install:
    """Install `.`, which is this folder, or else a commit. Either may have extras, as in .[jit]."""
    commit, bracket, extras = requirement.partition("[")
    home = Path(mkdtemp())
    atexit.register(shutil.rmtree, home)
    source = ROOT
    if commit != ".":
        source = home / "source"
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, source], check=True)
        subprocess.run(["git", "-C", source, "checkout", "-q", commit], check=True)
    subprocess.run([sys.executable, "-m", "venv", home / "venv"], check=True)
    python = home / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    command = [python, "-m", "pip", "install", f"{source}{bracket}{extras}", *_PEERS]
    subprocess.run(command, check=True, capture_output=True)
    for name in ("benchmarks", "tables"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / name, home / "work" / name, ignore=ignore)
    return Install(python, home / "work", has_llvmlite="jit" in extras)
