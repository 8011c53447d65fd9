"""Choosing an engine, and the cache of compiled kernels. Most of this needs fresh processes."""

import compileall
import os
import random
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from ciflyc_runtime import _engine, gencode, use_engine
from support import DSEP, ROOT, output_of, python

needs_numba = pytest.mark.skipif(not find_spec("numba"), reason="numba is not installed")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and fork")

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


@pytest.mark.parametrize("label", ["int", "str"])
def test_small_queries_need_only_the_standard_library(label):
    code = f"""if True:
        import sys
        from ciflyc_primitives import dconnected_admg as m
        from ciflyc_runtime import Graph
        a, b, c = map({label}, range(3))
        for g in (Graph({{"-->": [(a, b)], "<->": {{(b, c)}}}}), {{"-->": [(a, b), (c, b)]}}):
            print(len(m.reach(g, X=a)), m.reaches(g, c, X=[a], Z={{b}}), bool(m.walk(g, b, X=a)))
        print("numpy" in sys.modules)"""
    assert output_of(code, env=AUTO) == "2 True True\n2 True True\nFalse"


def test_a_short_script_never_imports_numba():
    assert output_of(QUERY * 50 + LOADED, env=AUTO).endswith("False")


def test_time_that_threads_share_is_charged_once(monkeypatch):
    monkeypatch.setattr(_engine, "perf_counter", lambda: 12.0)
    monkeypatch.setattr(_engine._Numba, "forgone", 0.0)
    monkeypatch.setattr(_engine._Numba, "charged_until", 0.0)
    for _ in range(8):
        _engine.Compilable(print, python).charge(began=10.0)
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


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that three processes filled at once."""
    folder = tmp_path_factory.mktemp("filled") / "new"
    command, env = [sys.executable, "-c", QUERY], os.environ | jit(folder)
    rivals = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in "abc"]
    assert [rival.communicate(timeout=240)[0] for rival in rivals] == ["[1, 2]\n"] * 3
    return folder


@pytest.fixture
def cache(filled, tmp_path, monkeypatch):
    monkeypatch.setenv("CIFLYC_CACHE_DIR", str(tmp_path / "cache"))
    return Path(shutil.copytree(filled, tmp_path / "cache"))


def compiles(cache, before="", **env):
    """Return whether a new process would have to compile the query."""
    refuse = "from ciflyc_runtime._jit import compiler\n"
    refuse += "compiler._copy = lambda *_: exit('compiling')\n"
    process = python("-c", before + refuse + QUERY, env=jit(cache) | env)
    assert (process.stdout, process.stderr) in (("[1, 2]\n", ""), ("", "compiling\n"))
    return bool(process.returncode)


@needs_numba
def test_the_cache_is_private_and_reused(cache, tmp_path):
    assert not compiles(cache, NUMBA_CACHE_DIR=str(tmp_path / "other"))
    assert [path.suffix for path in cache.iterdir()] == [".kernel"] * 3
    if os.name == "posix":
        assert not any(path.stat().st_mode & 0o077 for path in (cache, *cache.iterdir()))


@needs_numba
def test_a_table_without_a_file_is_cached_too(cache):
    code = f"import ciflyc; print(ciflyc.loads({DSEP!r}).reach({{'-->': [(0, 1)]}}, X=1))"
    refuse = "from ciflyc_runtime._jit import compiler; compiler._copy = None\n"
    assert output_of(code, env=jit(cache)) == output_of(refuse + code, env=jit(cache)) == "{0, 1}"


@needs_numba
def test_another_numba_has_kernels_of_its_own(cache):
    assert compiles(cache, before="import numba; numba.__version__ += '.1'\n")


@needs_numba
def test_no_damage_to_a_kernel_goes_unnoticed(cache):
    from ciflyc_runtime._jit import cache as store

    path, other, _ = cache.iterdir()
    whole, rng = path.read_bytes(), random.Random(0)
    assert store.read(path.stem) == whole[32:]
    flips = [(0, 1), *((rng.randrange(len(whole)), 1 << rng.randrange(8)) for _ in range(50))]
    flipped = (whole[:i] + bytes([whole[i] ^ bit]) + whole[i + 1 :] for i, bit in flips)
    for data in (*flipped, b"", whole[:100], whole[:-512] + bytes(512), other.read_bytes()):
        path.write_bytes(data)
        assert store.read(path.stem) is None


@needs_numba
def test_a_damaged_kernel_is_replaced(cache):
    path = min(cache.iterdir(), key=lambda path: path.stat().st_size)
    path.write_bytes(path.read_bytes()[:-4096] + bytes(4096))
    assert output_of(QUERY, env=jit(cache)) == "[1, 2]"
    assert not compiles(cache)


@needs_numba
@posix
def test_nothing_is_read_or_written_where_others_could_write(cache, monkeypatch):
    from ciflyc_runtime._jit import cache as store

    path = next(cache.iterdir())
    for loose, mode in ((cache, 0o777), (cache, 0o770), (path, 0o666)):
        assert store.read(path.stem)
        loose.chmod(mode)
        assert store.read(path.stem) is None
        loose.chmod(0o700)
    monkeypatch.setattr(os, "geteuid", lambda: cache.stat().st_uid + 1)
    store.write("new", b"kernel")
    assert store.read(path.stem) is None
    assert len(list(cache.iterdir())) == 3


@needs_numba
def test_a_package_of_bytecode_keeps_one_set_of_kernels(tmp_path):
    package = tmp_path / "ciflyc_runtime"
    shutil.copytree(ROOT / "runtime" / package.name, package)
    assert compileall.compile_dir(package, legacy=True, quiet=1)
    for source in package.rglob("*.py"):
        source.unlink()
    code = "import ciflyc_runtime as rt; rt.Graph({}); print(rt.__file__[-4:])"
    for _ in range(2):
        assert output_of(code, env=jit(tmp_path / "cache"), cwd=tmp_path) == ".pyc"
        assert len(list((tmp_path / "cache").iterdir())) == 1


@needs_numba
@posix
def test_forking_while_another_thread_compiles(cache):
    min(cache.iterdir(), key=lambda path: path.stat().st_size).unlink()
    code = f"""if True:
        import os, signal, threading, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        from ciflyc_runtime import _engine
        threading.Thread(target=exec, args=({QUERY!r}, {{}})).start()
        while _engine._Numba.lock.acquire(blocking=False):
            _engine._Numba.lock.release()
        if not os.fork():
            signal.alarm(100)
            exec({QUERY!r})
            os._exit(0)
        print("child:", os.wait()[1])"""
    output = output_of(code, env=jit(cache) | {"PYTHONUNBUFFERED": "1"})
    assert output.count("[1, 2]") == 2 and "child: 0" in output


@needs_numba
def test_a_wrong_kernel_is_not_trusted(cache):
    """This numba gives kernels that do nothing."""
    spoil = "from ciflyc_runtime._jit import search; search.kernel = lambda *a: lambda *a: 0\n"
    env = jit(cache)
    assert output_of(spoil + EAGER + QUERY * 3, env=env | AUTO) == "[1, 2]\n[1, 2]\n[1, 2]"
    assert "made a wrong kernel" in python("-c", spoil + QUERY, env=env).stderr


@needs_numba
def test_auto_loads_a_kernel_sooner_than_it_would_compile_one(cache, tmp_path):
    code = EAGER.replace(" = _engine._COMPILE = 0", " = 0") + QUERY * 3
    code += "print(descendants._TABLE._twin.choose() is not None)"
    assert output_of(code, env=jit(cache) | AUTO).endswith("True")
    assert output_of(code, env=jit(tmp_path / "empty") | AUTO).endswith("False")


@needs_numba
def test_an_unusual_interpreter_stays_in_python(tmp_path):
    code = "import sysconfig; sysconfig.get_config_vars()['Py_GIL_DISABLED'] = 1\n"
    code = "import numba\n" + code + QUERY + "print(descendants._TABLE._twin.choose())"
    assert output_of(code, env=jit(tmp_path)) == "[1, 2]\nNone"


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
