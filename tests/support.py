"""What several test files share."""

import os
import random
import subprocess
import sys
import warnings
from functools import cache
from pathlib import Path
from types import ModuleType

import ciflyc
import reference

ROOT = Path(__file__).parents[1]
FROZEN = ROOT / "tests" / "frozen"
RELEASE = FROZEN / "0.1"
FUZZ_EXAMPLES = int(os.environ.get("CIFLYC_FUZZ_EXAMPLES", "150"))
# The tests whose examples cost most take half as many, unless a number is asked for.
COSTLY_EXAMPLES = int(os.environ.get("CIFLYC_FUZZ_EXAMPLES", "75"))
PUBLIC = [
    "ciflyc",
    "ciflyc.compat",
    "ciflyc.causal",
    "ciflyc.formats",
    "ciflyc_runtime",
    "ciflyc.testing",
]

DSEP = """\
EDGES --> <--, <->
SETS X, Z
START <-- AT X
OUTPUT ...
-->, <-> | <--, <-> | current in Z
... | ... | current not in Z
"""
# z --> x <-- u --> y, so z and y are connected if and only if x is given.
COLLIDER = {"-->": [("z", "x"), ("u", "x"), ("u", "y")]}


def quietly(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ciflyc.TableWarning)
        return ciflyc.loads(text)


def standalone_source(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ciflyc.TableWarning)
        return ciflyc.compile_table(text, standalone=True)


@cache
def standalone(text):
    module = ModuleType("table")
    exec(standalone_source(text), vars(module))
    return module


@cache
def random_table(seed):
    spec = reference.random_spec(random.Random(seed))
    return spec, quietly(spec.text)


def table_seeds(engine, count):
    """Compiling a table takes longer than its tests do, so the jit engine gets fewer tables."""
    return range(count * FUZZ_EXAMPLES // (150 if engine == "python" else 450))


def python(*arguments, env=(), executable=sys.executable, **options):
    """Run another Python, and return the finished process."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    command = [executable, *map(str, arguments)]
    return subprocess.run(command, env=os.environ | dict(env), timeout=240, **options)


def output_of(code, **options):
    process = python("-c", code, **options)
    assert process.returncode == 0, process.stderr
    return process.stdout.strip()
