import os
from importlib.util import find_spec
from pathlib import Path

import pytest

# Set before ciflyc is imported. Left on "auto", the engine would depend on the machine's speed.
os.environ.setdefault("CIFLYC_ENGINE", "python")
os.environ.setdefault("CIFLYC_CACHE_DIR", str(Path(__file__).parents[1] / ".pytest_cache" / "jit"))


@pytest.fixture(params=["python", "jit"])
def engine(request):
    """Run the test once on each engine."""
    from ciflyc_runtime import use_engine

    if request.param == "jit" and not find_spec("numba"):
        pytest.skip("numba is not installed")
    with use_engine(request.param):
        yield request.param
