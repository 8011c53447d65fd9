"""Choosing an engine, and what can go wrong as it starts. Most of this needs fresh processes."""

import compileall
import copy
import os
import shutil
import sys
import threading
import time
import zipapp
from importlib.util import find_spec

import pytest

import ciflyc
from ciflyc_primitives import descendants
from ciflyc_runtime import Graph, gencode, use_engine
from ciflyc_runtime._jit import lazy
from ciflyc_runtime._jit.building import blocks
from runtime.engines import (
    AUTO,
    EAGER,
    JIT,
    copy_of_the_runtime,
    imported,
    is_compiled,
    needs_llvmlite,
    warned,
    without_llvmlite,
)
from support import DSEP, ROOT, output_of, python

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and timers")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs the limits of Linux")

QUERY = """
from ciflyc_primitives import descendants
print(sorted(descendants.reach({"-->": [(0, 1), (1, 2)]}, X=1)))
"""
COMPILED = "print(descendants._TABLE.jit.compiled is not None)\n"
COLLIDER = {"-->": [(0, 1), (2, 1)]}


@pytest.fixture
def application(tmp_path):
    """A folder with the runtime and the bundled tables, for which no block is stored."""
    folder = copy_of_the_runtime(tmp_path / "application", with_blocks=False)
    ignore = shutil.ignore_patterns("__pycache__", "__blocks__")
    package = "ciflyc_primitives"
    shutil.copytree(ROOT / "generated" / package, folder / package, ignore=ignore)
    where = "assert 'application' in descendants.__file__\n"
    (folder / "__main__.py").write_text(QUERY + where + COMPILED)
    return folder


@pytest.fixture(params=["loading", "building"])
def start(request):
    """The options for a process in which the engine begins with this step."""
    return {"cwd": request.getfixturevalue("application")} if request.param == "building" else {}


def test_unknown_engines_are_named():
    with pytest.raises(ValueError, match="unknown engine 'fast'"), use_engine("fast"):
        pass
    process = python("-c", QUERY, env={"CIFLYC_ENGINE": "fast"})
    assert "CIFLYC_ENGINE: unknown engine 'fast'" in process.stderr


def test_small_queries_load_no_numpy_and_write_no_file(engine, tmp_path):
    code = """if True:
        import sys
        from ciflyc_primitives import dconnected_admg as m
        from ciflyc_runtime import Graph
        for a, b, c in ("abc", range(3)):
            for g in (Graph({"-->": [(a, b)], "<->": {(b, c)}}), {"-->": [(a, b), (c, b)]}):
                print(len(m.reach(g, X=a)), m.reaches(g, c, X=[a], Z={b}), bool(m.walk(g, b, X=a)))
        print("numpy" in sys.modules, "numba" in sys.modules)"""
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "TMPDIR", "CIFLYC_CACHE_DIR"], str(tmp_path))
    output = output_of(code, env=places | {"CIFLYC_ENGINE": engine}, cwd=tmp_path)
    assert output == "2 True True\n" * 4 + "False False"
    assert not list(tmp_path.iterdir())


def test_a_short_script_never_imports_llvmlite():
    code = QUERY * 50 + "import sys; print('llvmlite' in sys.modules)"
    assert output_of(code, env=AUTO).endswith("False")


@pytest.mark.skipif(os.name == "nt", reason="the clock of a thread is too coarse there")
def test_auto_counts_work_and_not_waiting(monkeypatch):
    monkeypatch.setattr(lazy, "_PROCESS", lazy._Process())
    timed = lazy.LazyCompiled(None, "conversion")._timed
    timed(time.sleep, (0.2,))
    assert lazy._PROCESS.seconds_in_python < 0.1
    before = lazy._PROCESS.seconds_in_python
    timed(sum, (range(10**6),))
    assert lazy._PROCESS.seconds_in_python > before


@needs_llvmlite
def test_auto_compiles_once_that_repays(start):
    assert output_of(EAGER + QUERY * 2 + COMPILED, env=AUTO, **start) == "[1, 2]\n[1, 2]\nTrue"


def test_one_small_query_loads_no_machine_code_but_one_large_graph_does():
    loaded = "import sys; print('ciflyc_runtime._jit.running.store' in sys.modules)"
    assert output_of(QUERY + loaded, env=AUTO) == "[1, 2]\nFalse"
    large = "import ciflyc_runtime; ciflyc_runtime.Graph({'-->': [(0, 1)] * 20_000});"
    assert output_of(large + loaded, env=AUTO) == "True"


@pytest.mark.parametrize(
    "text, warning",
    [
        ("raise ModuleNotFoundError('no llvmlite', name='llvmlite')", None),
        ("raise OSError('libllvm is broken')", "libllvm is broken"),
        ("__version__ = '0.44.0'", "0.44.0 is too old"),
    ],
)
def test_a_missing_or_broken_llvmlite(text, warning, application):
    broken = without_llvmlite(application, text)
    process = python("-W", "always", "-c", EAGER + QUERY * 3, env=AUTO | broken, cwd=application)
    assert process.stdout == "[1, 2]\n" * 3
    assert warning in warned(process) if warning else not process.stderr
    asked = "import ciflyc_runtime as rt\nwith rt.use_engine('jit'): pass"
    for code, env in ((QUERY, JIT), (asked, AUTO)):
        process = python("-c", code, env=env | broken, cwd=application)
        assert "ciflyc[jit]" in process.stderr.splitlines()[-1]


@needs_llvmlite
def test_an_unusual_interpreter_stays_in_python():
    process = python("-c", "import sys; sys.maxsize = 2**31 - 1\n" + QUERY * 2 + COMPILED, env=JIT)
    assert process.stdout == "[1, 2]\n[1, 2]\nFalse\n"
    assert "64 bits and the GIL" in warned(process)


@needs_llvmlite
def test_a_python_that_exports_no_symbols():
    code = "import ctypes; ctypes.pythonapi = type('Bare', (), {})()\n" + QUERY * 2 + COMPILED
    process = python("-c", code, env=JIT)
    assert process.stdout == "[1, 2]\n[1, 2]\nFalse\n"
    assert "does not export its C functions" in warned(process)


@linux
@pytest.mark.parametrize("engine", [AUTO, JIT])
def test_a_process_that_may_not_make_memory_executable(engine):
    code = """if True:
        import ctypes, sys
        PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
        if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0))):
            sys.exit(77)\n"""
    process = python("-c", code + EAGER + QUERY * 2 + COMPILED, env=engine)
    if process.returncode == 77:
        pytest.skip("this kernel cannot forbid that")
    assert (process.returncode, process.stdout) == (0, "[1, 2]\n[1, 2]\nFalse\n")
    assert engine is AUTO or "may not run new machine code" in warned(process)


def test_another_interpreter_stays_in_python():
    code = "import _thread; _thread._is_main_interpreter = bool\n" + QUERY + COMPILED
    process = python("-c", code + "import sys; print('ctypes' in sys.modules)", env=JIT)
    assert process.stdout == "[1, 2]\nFalse\nFalse\n"
    assert "main interpreter" in warned(process)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="the pool came with Python 3.14")
def test_a_pool_of_interpreters():
    code = f"""if True:
        from concurrent.futures import InterpreterPoolExecutor
        with InterpreterPoolExecutor(2) as pool:
            for job in [pool.submit(exec, {EAGER + QUERY * 3!r}, {{}}) for _ in range(4)]:
                job.result()"""
    assert output_of(code, env=AUTO).count("[1, 2]") == 12


@needs_llvmlite
@linux
def test_python_answers_if_a_kernel_would_run_out_of_memory():
    """A kernel wants five bytes for each node in each set, and a sweep eight. Python needs none."""
    code = """if True:
        import resource, warnings, ciflyc
        from ciflyc_runtime import Graph, NodeSets, _batch
        warnings.simplefilter("ignore", ciflyc.TableWarning)
        sets = ", ".join(f"S{i}" for i in range(1024))
        rules = "START --> AT S0\\nOUTPUT ...\\n... | --> | true"
        table = ciflyc.loads(f"EDGES --> <--\\nSETS {sets}\\n{rules}")
        g = Graph({"-->": [(0, 1), (1, 2)]}, 10**6)
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        _batch._GRACE = 1e18
        print(table.reach(g, S0=1), list(table.reach_many(g, S0=NodeSets(g, [0, 1, 2]))))
        print(table._TABLE.jit.compiled is not None)"""
    output = output_of(code, env=JIT | {"OPENBLAS_NUM_THREADS": "1"})
    assert output == "{1, 2} [{0, 1, 2}, {1, 2}, {2}]\nTrue"


@needs_llvmlite
def test_a_small_query_meets_no_frame_of_the_runtime():
    def frames(ask):
        names = []
        sys.setprofile(lambda frame, event, _: event == "call" and names.append(frame.f_code))
        ask()
        sys.setprofile(None)
        return [code.co_name for code in names[1:]]

    with use_engine("jit"):
        for edges in (COLLIDER, {"-->": [("a", 0)]}):
            descendants.reach(edges, X=0)
            for g in (edges, Graph(edges)):
                assert frames(lambda g=g: descendants.reach(g, X=0)) == ["reach"]
                assert frames(lambda g=g: descendants.reaches(g, [0], X={0})) == ["reaches"]
    with use_engine("python"):
        assert "_step" in frames(lambda: descendants.reach(COLLIDER, X=0))


@needs_llvmlite
@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize("change", ["another table", "no Python", "deleted", "untouched"])
def test_a_source_that_changed_after_the_import_is_not_compiled(change, tmp_path, recwarn):
    path = tmp_path / "table.py"
    module = imported(path, ciflyc.compile_table(DSEP))
    if change == "another table":
        path.write_text(path.read_text().replace("if v in Z", "if v not in Z"))
    elif change == "no Python":
        path.write_bytes(b"\0\xff def (")
    elif change == "deleted":
        path.unlink()
    with use_engine("jit"):
        for _ in range(2):
            assert module.reach(COLLIDER, X=0, Z=1) == {0, 1, 2}
    assert is_compiled(module) == (change == "untouched")
    assert [str(path) in str(w.message) for w in recwarn] == [True] * (change != "untouched")


@needs_llvmlite
def test_an_edited_module_that_leaves_the_subset_stays_in_python(tmp_path):
    source = ciflyc.compile_table(DSEP).replace("if v in Z:", "if v % 9 in Z:")
    module = imported(tmp_path / "table.py", source)
    line = source.partition("v % 9")[0].count("\n") + 1
    with use_engine("jit"), pytest.warns(RuntimeWarning, match=f"table.py, line {line}: .* Mod"):
        assert module.reach(COLLIDER, X=0, Z=1) == {0, 1, 2}


@needs_llvmlite
@pytest.mark.parametrize(
    "before, after",
    [
        ("if v in Z:", "if v in Z and not seen_0[v]:"),
        ("if not seen_1[w]:", "if not seen_1[w] or w in Z:"),
        ("if not seen_1[w]:", "if not seen_0[w]:"),
        ("queue_1.append(w)", "queue_0.append(w)"),
        ("seen_1[w] = True", "seen_1[v] = True"),
        ("seen_1[w] = True", "seen_1[w] = True; queues[0].append(v)"),
    ],
)
def test_an_edited_use_of_the_marks_stays_in_python(before, after, tmp_path):
    module = imported(tmp_path / "table.py", ciflyc.compile_table(DSEP).replace(before, after, 1))
    with use_engine("jit"), pytest.warns(RuntimeWarning, match="this use of (seen|queue)"):
        assert module.reach(COLLIDER, X=0) == {0, 1}
    assert not is_compiled(module)


@needs_llvmlite
@pytest.mark.parametrize("is_stored", [True, False])
def test_a_vendored_package_that_searches_while_it_is_imported(is_stored, tmp_path):
    (tmp_path / "dsep.txt").write_text(DSEP)
    python("-m", "ciflyc", "compile", "dsep.txt", "--vendor", "-o", "app/tables", cwd=tmp_path)
    for block in [] if is_stored else list(tmp_path.rglob("*.block")):
        block.unlink()
    (tmp_path / "app" / "__init__.py").write_text(
        "from .tables import Graph, NodeSets, dsep\n"
        "g = Graph({'-->': [(0, 1)]})\n"
        "print(dsep.reach(g, X=0), dsep.reach_many(g, X=NodeSets(g, [0] * 99)).count())\n"
    )
    assert output_of("import app", env=JIT, cwd=tmp_path) == "{0, 1} 198"


@needs_llvmlite
def test_finalizers_that_search_and_threads_with_a_small_stack(start):
    code = """if True:
        import threading
        from ciflyc_primitives import ancestors, descendants, parents
        threading.stack_size(65536)
        class Searching:
            def __init__(self, table):
                self.cycle, self.reach, self.thread = self, table.reach, threading.get_ident
            def __del__(self, main=threading.get_ident(), print=print):
                print(self.reach({"-->": [(0, 1)]}, X=1) >= {0}, self.thread() == main)
        at_exit = Searching(parents)
        Searching(ancestors)
        descendants.reach({}, X=[])"""
    assert output_of(code, env=JIT, **start) == "True True\nTrue True"


@needs_llvmlite
def test_a_zipapp_is_compiled(application):
    zipapp.create_archive(application)
    process = python(application.with_suffix(".pyz"), env=JIT)
    assert (process.stdout, process.stderr) == ("[1, 2]\nTrue\n", "")


@needs_llvmlite
def test_a_program_without_source_stays_in_python(application):
    assert compileall.compile_dir(application, legacy=True, quiet=1)
    for source in application.rglob("*.py"):
        source.unlink()
    process = python("-W", "always", application, env=JIT)
    assert process.stdout == "[1, 2]\nFalse\n"
    assert "cannot be read" in warned(process)


@needs_llvmlite
def test_tables_of_one_name_never_share_a_kernel():
    """The second table differs in a rule, and the third only in what it outputs."""
    texts = [DSEP, DSEP.replace("current in Z", "current in X")]
    texts.append(DSEP.replace("OUTPUT ...", "OUTPUT <--"))
    modules = list(map(ciflyc.loads, texts))
    with use_engine("jit"):
        answers = [module.reach(COLLIDER, X=0, Z=1) for module in modules * 2]
    assert answers == [{0, 1, 2}, {0, 1}, {0, 2}] * 2
    assert all(map(is_compiled, modules))


@needs_llvmlite
@posix
@pytest.mark.parametrize("error", ["TimeoutError", "ImportError", "RuntimeError"])
def test_an_exception_from_a_signal_handler_is_the_users(error, start):
    """Time limits strike again and again, in the imports, the files, the lowering and LLVM."""
    code = f"""if True:
        import gc, signal
        from ciflyc_primitives import descendants
        struck = caught = 0
        def strike(*_):
            global struck
            struck += 1
            raise {error}("time is up")
        signal.signal(signal.SIGALRM, strike)
        while descendants._TABLE.jit.compiled is None:
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.001)
                while True:
                    descendants.reach({{"-->": [(0, 1)]}}, X=0)
            except {error} as error:
                caught += str(error) == "time is up"
        print(struck == caught > 1 and gc.isenabled())"""
    process = python("-c", EAGER + code + QUERY, env=AUTO, **start)
    assert (process.stdout, process.stderr) == ("True\n[1, 2]\n", "")


@needs_llvmlite
def test_the_callers_thread_runs_no_code_that_could_lose_a_handlers_exception(start):
    """Imports swallow an OSError, and an exception inside `Thread.start` spoils the thread."""
    code = """if True:
        import os, sys
        from ciflyc_primitives import descendants
        files = set()
        sys.setprofile(lambda frame, *_: files.add(os.path.basename(frame.f_code.co_filename)))
        descendants.reach({"-->": [(0, 1)]}, X=0)
        sys.setprofile(None)
        assert "apart.py" in files
        print([name for name in files if "importlib" in name or name == "threading.py"])\n"""
    assert output_of(code + COMPILED, env=JIT, **start) == "[]\nTrue"


@needs_llvmlite
@posix
def test_forking_while_another_thread_compiles(start):
    code = f"""if True:
        import gc, os, signal, sys, threading, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        import ciflyc_primitives.descendants
        thread = threading.Thread(target=exec, args=({QUERY!r}, {{}}))
        thread.start()
        while thread.is_alive() and "ciflyc_runtime._jit.running.store" not in sys.modules:
            pass
        if not os.fork():
            signal.alarm(100)
            exec({QUERY + COMPILED!r})
            os._exit(not gc.isenabled())
        print("child:", os.wait()[1])"""
    output = output_of(code, env=JIT | {"PYTHONUNBUFFERED": "1"}, **start)
    assert output.count("[1, 2]") == 2 and "True" in output and "child: 0" in output


@needs_llvmlite
def test_threads_that_all_ask_first_compile_once(monkeypatch):
    module, built, answers = ciflyc.loads(DSEP), [], []
    barrier, build = threading.Barrier(6), blocks.new_block
    monkeypatch.setattr(
        blocks, "new_block", lambda recipe: built.append(recipe.unit) or build(recipe)
    )

    def ask():
        with use_engine("jit"):
            barrier.wait()
            answers.append(module.reach(COLLIDER, X=0, Z=1))

    threads = [threading.Thread(target=ask) for _ in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (built.count("step"), answers) == (1, [{0, 1, 2}] * 6)


@needs_llvmlite
@pytest.mark.parametrize("function", ["_thread.start_new_thread", "threading.Thread.start"])
def test_a_first_query_without_a_thread_to_spare(function, monkeypatch):
    def refuse(*arguments):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(function, refuse)
    module = ciflyc.loads(DSEP)
    with use_engine("jit"):
        assert module.reach(COLLIDER, X=0) == {0, 1}
    assert is_compiled(module)


@needs_llvmlite
def test_a_first_query_while_a_module_is_imported_or_the_process_ends(tmp_path):
    (tmp_path / "study.py").write_text(QUERY + COMPILED)
    at_exit = f"import atexit, ciflyc_runtime; atexit.register(exec, {QUERY + COMPILED!r}, {{}})"
    for code in ("import study", at_exit):
        assert output_of(code, env=JIT, cwd=tmp_path) == "[1, 2]\nTrue"


@pytest.mark.skipif(not find_spec("numba"), reason="numba is not installed")
@pytest.mark.parametrize("order", [1, -1])
def test_numba_in_the_same_process(order):
    theirs = "import numba; print([1, numba.njit(lambda x: x + 1)(1)])\n"
    assert output_of("".join([theirs, QUERY, theirs, QUERY][::order]), env=JIT).count("[1, 2]") == 4


@pytest.mark.parametrize("level, cure", [(0, "compile the table again"), (2, "upgrade ciflyc")])
def test_a_module_for_another_api_level_is_refused(level, cure):
    with pytest.raises(ImportError, match=f"'dsep' needs runtime API level {level}.*{cure}"):
        gencode.require_api(level, "dsep")


@pytest.mark.parametrize("is_used", [False, True])
def test_a_loaded_table_can_be_copied_and_sent_to_a_worker(is_used, engine):
    cloudpickle = pytest.importorskip("cloudpickle")
    module = ciflyc.loads(DSEP)
    if is_used:
        module.reach(COLLIDER, X=0)
    assert copy.deepcopy(module._TABLE).reach(COLLIDER, 0, 1) == {0, 1, 2}
    with use_engine("python"):  # The copy has no source from which to build a block.
        assert cloudpickle.loads(cloudpickle.dumps(module.reach))(COLLIDER, X=0) == {0, 1}


@needs_llvmlite
@linux
def test_a_fork_after_the_first_query_finds_no_thread_of_the_engine():
    """From Python 3.12 on, such a thread would draw a warning."""
    code = """if True:
        import os, time
        naps, sleep = [], time.sleep
        time.sleep = lambda seconds: naps.append(seconds) or sleep(0.5)
        for _ in range(2):
            if not os.fork():
                os._exit(0)
            print(len(os.listdir("/proc/self/task")), len(naps))"""
    output = output_of("import warnings; warnings.simplefilter('ignore')" + QUERY + code, env=JIT)
    assert output == "[1, 2]\n1 1\n1 1"
