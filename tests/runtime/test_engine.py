"""Choosing an engine, and the cache of compiled kernels. Most of this needs fresh processes."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest

from ciflyc_runtime import _engine, gencode, use_engine
from support import DSEP, output_of, python

needs_numba = pytest.mark.skipif(not find_spec("numba"), reason="numba is not installed")

QUERY = """
from ciflyc_primitives import descendants
print(sorted(descendants.reach({"-->": [(0, 1), (1, 2)]}, X=1)))
"""
# Makes all work look dear, as a long script's would become.
EAGER = (
    "from ciflyc_runtime import _engine; _engine._START = _engine._LOAD = _engine._COMPILE = 0\n"
)
LOADED = "import sys; print(sys.modules.get('numba') is not None)"
AUTO = {"CIFLYC_ENGINE": "auto"}


def jit(cache):
    return {"CIFLYC_ENGINE": "jit", "CIFLYC_CACHE_DIR": str(cache)}


def test_unknown_engines_are_named():
    with pytest.raises(ValueError, match="unknown engine 'fast'"), use_engine("fast"):
        pass
    process = python("-c", QUERY, env={"CIFLYC_ENGINE": "fast"})
    assert "CIFLYC_ENGINE: unknown engine 'fast'" in process.stderr


def test_a_short_script_never_imports_numba():
    assert output_of(QUERY * 50 + LOADED, env=AUTO).endswith("False")


def test_time_that_threads_share_is_charged_once(monkeypatch):
    monkeypatch.setattr(_engine, "perf_counter", lambda: 12.0)
    monkeypatch.setattr(_engine._Numba, "forgone", 0.0)
    monkeypatch.setattr(_engine._Numba, "charged_until", 0.0)
    for _ in range(8):
        _engine.Compilable("searcher", print).charge(began=10.0)
    assert _engine._Numba.forgone == 2


@needs_numba
def test_auto_changes_to_numba_once_that_repays():
    assert output_of(EAGER + QUERY * 2 + LOADED, env=AUTO) == "[1, 2]\n[1, 2]\nTrue"


@pytest.mark.parametrize("fault", ["ImportError('no numba')", "OSError('libllvm is broken')"])
def test_a_missing_or_broken_numba(fault, tmp_path):
    (tmp_path / "numba.py").write_text(f"raise {fault}")
    assert output_of(EAGER + QUERY * 3, env=AUTO, cwd=tmp_path) == "[1, 2]\n[1, 2]\n[1, 2]"
    asked = "import ciflyc_runtime as rt\nwith rt.use_engine('jit'): pass"
    for code, env in ((QUERY, {"CIFLYC_ENGINE": "jit"}), (asked, AUTO)):
        assert "ciflyc[jit]" in python("-c", code, env=env, cwd=tmp_path).stderr.splitlines()[-1]


@needs_numba
def test_the_cache_is_shared_reused_and_repaired(tmp_path):
    command, env = [sys.executable, "-c", QUERY], os.environ | jit(tmp_path)
    rivals = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in "abc"]
    assert [rival.communicate(timeout=240)[0] for rival in rivals] == ["[1, 2]\n"] * 3

    log = output_of(QUERY, env=jit(tmp_path) | {"NUMBA_DEBUG_CACHE": "1"})
    assert "data loaded" in log
    assert "data saved" not in log

    for path in tmp_path.glob("*/__pycache__/*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert output_of(QUERY, env=jit(tmp_path)) == "[1, 2]"
    assert not any(path.stat().st_size == 100 for path in tmp_path.glob("*/__pycache__/*.nbc"))


@needs_numba
def test_tables_of_one_name_never_share_a_kernel(tmp_path):
    """The second table differs in a rule, and the third only in what it outputs."""
    texts = [
        DSEP,
        DSEP.replace("current in Z", "current in X"),
        DSEP.replace("OUTPUT ...", "OUTPUT <--"),
    ]
    ask = "print(sorted(ciflyc.loads({!r}).reach({{'-->': [(0, 1), (2, 1)]}}, X=0, Z=1)))\n"
    expected = ["[0, 1, 2]", "[0, 1]", "[0, 2]"]
    for order in ([0], [1, 2], [2, 0, 1]):
        code = "import ciflyc\n" + "".join(ask.format(texts[i]) for i in order)
        assert output_of(code, env=jit(tmp_path)).splitlines() == [expected[i] for i in order]


@needs_numba
def test_no_place_for_a_cache(tmp_path):
    (tmp_path / "file").touch()
    assert output_of(QUERY, env=jit(tmp_path / "file" / "cache")) == "[1, 2]"


@pytest.mark.parametrize("level, cure", [(0, "compile the table again"), (2, "upgrade ciflyc")])
def test_a_module_for_another_api_level_is_refused(level, cure):
    with pytest.raises(ImportError, match=f"'dsep' needs runtime API level {level}.*{cure}"):
        gencode.require_api(level, "dsep")
