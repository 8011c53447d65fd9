"""What the tests of the jit engine share."""

import os
import shutil
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from support import ROOT, output_of

needs_llvmlite = pytest.mark.skipif(not find_spec("llvmlite"), reason="llvmlite is not installed")

AUTO = {"CIFLYC_ENGINE": "auto"}
JIT = {"CIFLYC_ENGINE": "jit"}
WRITING = {"PYTHONDONTWRITEBYTECODE": ""}
# Makes all work look dear, as a long script's would become.
EAGER = """from ciflyc_runtime._jit import lazy
lazy._LOAD_AFTER = lazy._BUILD_AFTER = lazy._Threshold(0, 0)
"""


def is_compiled(module):
    return module._TABLE.jit.compiled is not None


def warned(process):
    """Return the one warning of a process that went well."""
    assert process.returncode == 0, process.stderr
    (line,) = (line for line in process.stderr.splitlines() if "RuntimeWarning: " in line)
    return line


def imported(path, source=None):
    if source:
        path.write_text(source, "utf-8")
    spec = spec_from_file_location(path.stem, path)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def without_llvmlite(folder, text="raise ModuleNotFoundError('no llvmlite', name='llvmlite')"):
    """Return the variables for a process in which importing llvmlite runs this text."""
    hiding = folder / "hiding"
    hiding.mkdir(exist_ok=True)
    (hiding / "llvmlite.py").write_text(text)
    return {"PYTHONPATH": os.pathsep.join([str(hiding), os.environ.get("PYTHONPATH", "")])}


def copy_of_the_runtime(folder, *, with_blocks):
    """Copy the runtime with no blocks, or with just those that single queries share."""
    if with_blocks:
        return shutil.copytree(Path(_with_shared_blocks().name), folder)
    ignore = shutil.ignore_patterns("__pycache__", "__blocks__")
    shutil.copytree(ROOT / "runtime/ciflyc_runtime", folder / "ciflyc_runtime", ignore=ignore)
    return folder


@cache
def _with_shared_blocks():
    temporary = TemporaryDirectory()
    folder = copy_of_the_runtime(Path(temporary.name), with_blocks=False)
    code = "import ciflyc; ciflyc.load('parents').reach({}, X=[])"
    variables = JIT | WRITING | {"PYTHONPYCACHEPREFIX": ""}
    output_of(code, env=variables, cwd=folder)
    engine = folder / "ciflyc_runtime/_jit"
    (engine / "__blocks__").mkdir()
    for block in engine.glob("__pycache__/*.block"):
        block.rename(engine / "__blocks__" / block.name)
    return temporary
