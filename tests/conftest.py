import os
from importlib.util import find_spec

import pytest

# Set before ciflyc is imported. Left on "auto", the engine would depend on the machine's speed.
os.environ.setdefault("CIFLYC_ENGINE", "python")


@pytest.fixture(params=["python", "jit"])
def engine(request):
    """Run the test once on each engine."""
    from ciflyc_runtime import use_engine

    if request.param == "jit" and not find_spec("llvmlite"):
        pytest.skip("llvmlite is not installed")
    with use_engine(request.param):
        yield request.param
