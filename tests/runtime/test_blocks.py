"""Stored machine code: where it lies, and that no file can cause a crash or a wrong answer."""

import marshal
import os
import py_compile
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ciflyc
from ciflyc_runtime import use_engine
from ciflyc_runtime._jit.running import host, keys, store
from ciflyc_runtime._jit.running.blocks import Recipe
from ciflyc_runtime._jit.running.facts import table_recipe
from cli.calling import cli
from runtime.engines import (
    AUTO,
    EAGER,
    JIT,
    WRITING,
    copy_of_the_runtime,
    imported,
    is_compiled,
    needs_llvmlite,
    warned,
    without_llvmlite,
)
from support import DSEP, output_of, python

pytestmark = needs_llvmlite

# This table has the shape and the length of DSEP, and does not pass the collider.
OTHER = DSEP.replace("current in Z", "current in X")
ASK = """
import sys, dsep
for _ in range(2):
    found = dsep.reach({"-->": [(0, 1), (2, 1)]}, X=0, Z=1)
print(sorted(found), dsep._TABLE.jit.compiled is not None, "llvmlite.binding" in sys.modules)
"""
FROM_A_FILE = "[0, 1, 2] True False"
BUILT_ANEW = "[0, 1, 2] True True"
IN_PYTHON = "[0, 1, 2] False False"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "pycache_prefix", None)
    monkeypatch.delenv("PYTHONPYCACHEPREFIX", raising=False)
    Path("dsep.txt").write_text(DSEP)
    # The shared kernels are stored, even if the install could not build them.
    copy = copy_of_the_runtime(tmp_path / "site", with_blocks=True)
    monkeypatch.setenv("PYTHONPATH", str(copy), prepend=os.pathsep)


def blocks(folder="."):
    return sorted(path for path in Path(folder).rglob("*.block") if "site" not in path.parts)


def compile_table(*options, env=()):
    process = python("-m", "ciflyc", "compile", "dsep.txt", *options, env=env)
    assert (process.returncode, process.stderr) == (0, "")


def test_compile_leaves_a_block_that_needs_no_llvmlite(tmp_path):
    compile_table(env={"PYTHONDONTWRITEBYTECODE": "1"})
    (block,) = blocks()
    assert block.parent == Path("__pycache__")
    assert output_of(ASK, env=JIT | without_llvmlite(tmp_path)) == FROM_A_FILE
    long_script = "import dsep\nfor _ in range(5000): dsep.reach({'-->': [(0, 1)]}, X=0)"
    assert output_of(long_script + ASK, env=AUTO) == FROM_A_FILE


@pytest.mark.parametrize("option", ["--check", "--standalone"])
def test_some_options_build_nothing(option):
    Path("dsep.py").write_text(ciflyc.compile_table(DSEP, "dsep"), "utf-8")
    cli("compile", "dsep.txt", option)
    assert not blocks()


def test_without_llvmlite_a_table_runs_in_python_in_silence(tmp_path):
    plain = without_llvmlite(tmp_path)
    compile_table(env=plain)
    process = python("-W", "always", "-c", EAGER + ASK, env=AUTO | plain)
    assert (process.stdout.strip(), process.stderr, blocks()) == (IN_PYTHON, "", [])
    assert "ciflyc[jit]" in python("-c", ASK, env=JIT | plain).stderr.splitlines()[-1]


def test_compile_loads_neither_numpy_nor_the_formats():
    code = """if True:
        import sys
        from ciflyc._cli import main
        main(["compile", "dsep.txt"], standalone_mode=False)
        print({"numpy", "ciflyc.formats", "ciflyc.causal"} & set(sys.modules))"""
    assert output_of(code) == "set()" and blocks()


def test_a_program_stores_what_it_builds_unless_python_writes_no_bytecode():
    Path("dsep.py").write_text(ciflyc.compile_table(DSEP), "utf-8")
    assert output_of(ASK, env=JIT | {"PYTHONDONTWRITEBYTECODE": "1"}) == BUILT_ANEW
    assert not blocks()
    assert output_of(ASK, env=JIT | WRITING) == BUILT_ANEW
    assert output_of(ASK, env=JIT | WRITING) == FROM_A_FILE


def test_blocks_follow_the_prefix_for_bytecode(tmp_path):
    prefix = {"PYTHONPYCACHEPREFIX": str(tmp_path / "elsewhere")}
    compile_table(env=prefix)
    assert blocks() and not Path("__pycache__").exists()
    assert output_of(ASK, env=JIT | prefix) == FROM_A_FILE


def test_a_folder_that_cannot_be_written_costs_only_time():
    Path("__pycache__").touch()
    compile_table()
    assert output_of(ASK, env=JIT | WRITING) == BUILT_ANEW


def test_a_full_disk_leaves_no_file(monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    module = imported(Path("dsep.py").absolute(), ciflyc.compile_table(DSEP))
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    monkeypatch.setattr(os, "replace", refuse)
    with use_engine("jit"):
        assert module.reach({"-->": [(0, 1)]}, X=0) == {0, 1}
    assert is_compiled(module) and not list(Path("__pycache__").glob("*block*"))


def test_many_processes_may_build_at_once():
    Path("dsep.py").write_text(ciflyc.compile_table(DSEP), "utf-8")
    options = {"env": os.environ | JIT | WRITING, "stdout": subprocess.PIPE, "text": True}
    workers = [subprocess.Popen([sys.executable, "-c", ASK], **options) for _ in range(4)]
    assert {worker.communicate()[0].strip() for worker in workers} <= {BUILT_ANEW, FROM_A_FILE}
    assert not list(Path().rglob("*.tmp"))
    assert output_of(ASK, env=JIT) == FROM_A_FILE


def test_a_damaged_block_is_passed_over():
    cli("compile", "dsep.txt")
    (path,) = blocks()
    whole = path.read_bytes()
    program = imported(Path("dsep.py").absolute())._TABLE.program
    recipe = table_recipe("step", program)
    assert store.read(str(path), recipe)
    for position in range(len(whole)):
        flipped = whole[:position] + bytes([whole[position] ^ 1]) + whole[position + 1 :]
        for content in (flipped, whole[:position]):
            path.write_bytes(content)
            assert store.read(str(path), recipe) is None
    assert output_of(ASK, env=JIT | WRITING) == BUILT_ANEW
    assert output_of(ASK, env=JIT) == FROM_A_FILE
    path.unlink()
    path.mkdir()
    assert output_of(ASK, env=JIT | WRITING) == BUILT_ANEW


def test_the_block_of_another_table_is_passed_over():
    Path("dsep.txt").write_text(OTHER)
    cli("compile", "dsep.txt")
    Path("dsep.py").write_text(ciflyc.compile_table(DSEP, "dsep"), "utf-8")
    assert output_of(ASK, env=JIT) == BUILT_ANEW


@pytest.mark.filterwarnings("ignore:ciflyc runs in Python")
@pytest.mark.parametrize("has_bytecode", [False, True])
def test_a_module_that_was_imported_before_its_table_changed(has_bytecode, monkeypatch):
    """The new file has the same size and second, so that even Python trusts its bytecode."""
    monkeypatch.setattr(sys, "dont_write_bytecode", not has_bytecode)
    path = Path("dsep.py").absolute()
    old = imported(path, ciflyc.compile_table(DSEP, "dsep"))
    before = path.stat()
    path.write_text(path.read_text("utf-8").replace("    _, Z = sets", "    Z, _ = sets"), "utf-8")
    second, _ = divmod(before.st_mtime_ns, 10**9)
    os.utime(path, ns=(before.st_atime_ns, second * 10**9 + 999_999_000))
    if has_bytecode:
        os.utime(old.__spec__.cached, ns=(before.st_atime_ns, second * 10**9))
    # Another process stores the block of the new source.
    run_the_source = "exec(compile(open('dsep.py').read(), 'dsep.py', 'exec')); reach({}, X=[])"
    output_of(f"__file__ = {str(path)!r}; {run_the_source}", env=JIT | WRITING)
    assert blocks()
    with use_engine("jit"):
        for _ in range(2):
            assert old.reach({"-->": [(0, 1), (2, 1)]}, X=0, Z=1) == {0, 1, 2}
    assert not is_compiled(old)


@pytest.mark.parametrize("is_stored", [True, False])
def test_bytecode_from_another_patch_release_of_python(is_stored):
    """Such a file is valid, but today's compiler would not give the same instructions."""
    compile_table()
    if not is_stored:
        shutil.rmtree("__pycache__")
    os.utime("dsep.py", (1e9, 1e9))
    bytecode = Path(py_compile.compile("dsep.py"))
    other = Path("dsep.py").read_text("utf-8").replace("if v not in Z:", "if v not in Z or 0:")
    bytecode.write_bytes(
        bytecode.read_bytes()[:16] + marshal.dumps(compile(other, "dsep.py", "exec"))
    )
    assert output_of(ASK, env=JIT) == (FROM_A_FILE if is_stored else BUILT_ANEW)


LOOP = """
import helpers
LIMIT = 3
def body(size, edges, arrays):
    return helpers.twice(size) + LIMIT + helpers.Sizes.SMALL
"""
HELPERS = "class Sizes:\n    SMALL = 1\ndef twice(n):\n    return 2 * n\n"


def test_the_key_covers_all_that_the_code_depends_on(monkeypatch):
    def key(loop=LOOP, helpers=HELPERS, shape=(1, 1), width=1, change=lambda _: None):
        monkeypatch.setitem(sys.modules, "helpers", imported(Path("helpers.py"), helpers))
        module = imported(Path("loops.py"), loop)
        change(module)
        return keys.key_of(Recipe("loop", module.body, shape, width))

    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    assert key() == key()
    found = [
        key(),
        key(loop=LOOP.replace("+ LIMIT", "- LIMIT")),
        key(helpers=HELPERS.replace("2 * n", "3 * n")),
        key(change=lambda module: setattr(module, "LIMIT", 4)),
        key(change=lambda module: setattr(module.helpers.Sizes, "SMALL", 2)),
        key(shape=(1, 2)),
        key(width=2),
    ]
    for owner, name, value in [
        (host, "target", lambda: "another"),
        (keys, "engine_digest", lambda: b"another"),
        (sys.implementation, "cache_tag", "cpython-399"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, value)
            found.append(key())
    assert len(set(found)) == len(found)


def test_a_change_to_the_engine_makes_its_blocks_stale(tmp_path):
    compile_table()
    with open("site/ciflyc_runtime/_jit/building/kernels/rows.py", "a") as file:
        file.write("# changed\n")
    assert output_of(EAGER + ASK, env=AUTO | without_llvmlite(tmp_path)) == IN_PYTHON


def test_an_engine_that_changes_while_it_runs_builds_nothing():
    Path("dsep.py").write_text(ciflyc.compile_table(DSEP), "utf-8")
    code = """from ciflyc_runtime import Graph; Graph({})
with open("site/ciflyc_runtime/_jit/building/units.py", "a") as file: file.write("# changed")"""
    process = python("-c", code + ASK, env=JIT | WRITING)
    assert "files have changed" in warned(process) and not blocks()


def test_a_block_that_fails_its_trial_is_not_used_or_stored():
    """This compiler takes every node for seen."""
    Path("dsep.py").write_text(ciflyc.compile_table(DSEP), "utf-8")
    spoil = "from ciflyc_runtime._jit.building.kernels import containers as c\n"
    spoil += "c.Queue.append = c.Queue.__contains__\n"
    process = python("-c", spoil + EAGER + ASK, env=AUTO | WRITING)
    assert process.stdout == "[0, 1, 2] False True\n"
    assert "made a wrong kernel" in warned(process)
    assert "made a wrong kernel" in python("-c", spoil + ASK, env=JIT).stderr.splitlines()[-1]
    assert not blocks()


@pytest.mark.parametrize("is_killed", [False, True])
def test_new_kernels_can_have_their_first_trial_in_a_child(is_killed):
    for folder in list(Path("site").rglob("__blocks__")):
        shutil.rmtree(folder)
    code = f"""if True:
        from ciflyc_runtime import Graph
        from ciflyc_runtime._conversion import convert
        from ciflyc_runtime._jit.building import blocks
        blocks._FIRST_TRIAL_IN_A_CHILD = True
        if {is_killed}:
            build = blocks.new_block
            blocks.new_block = lambda recipe: build(recipe)._replace(code=bytes([255]) * 20000)
        print(Graph({{"-->": [(0, 1)]}}).nodes, convert.jit.compiled is not None)"""
    process = python("-c", code, env=JIT)
    assert process.stdout == f"(0, 1) {not is_killed}\n"
    assert "in a child process" in warned(process) if is_killed else not process.stderr


def test_a_vendored_package_gets_blocks_that_git_ignores(tmp_path):
    Path("app").mkdir()
    Path("app/__init__.py").write_text("import os; assert 'MAY_IMPORT' in os.environ")
    compile_table("--vendor", "-o", "app/tables")
    assert {path.parent.name for path in blocks("app")} == {"__pycache__"}
    code = ASK.replace("import sys, dsep", "import sys; from app.tables import dsep")
    env = JIT | without_llvmlite(tmp_path) | {"MAY_IMPORT": "1"}
    assert output_of(code, env=env) == FROM_A_FILE
    if shutil.which("git"):
        subprocess.run(["git", "init", "-q", "app"], check=True)
        listed = subprocess.check_output(["git", "-C", "app", "status", "-s", "-uall"], text=True)
        assert "tables/dsep.py" in listed and ".block" not in listed


def test_vendoring_again_finds_nothing_stale():
    compile_table("--vendor", "-o", "tables")
    written = [path.stat().st_mtime_ns for path in blocks()]
    compile_table("--vendor", "-o", "tables", "--check")
    compile_table("--vendor", "-o", "tables")
    assert [path.stat().st_mtime_ns for path in blocks()] == written


def test_the_runtime_works_without_the_engine():
    shutil.rmtree("site/ciflyc_runtime/_jit")
    compile_table()
    code = """if True:
        import dsep
        from ciflyc import causal
        from ciflyc_runtime import Graph, NodeSets, use_engine
        g = Graph({"-->": [(v, v + 1) for v in range(199)]})
        print(len(dsep.reach(g, X=0, Z=9)), dsep.reach_many(g, X=NodeSets.singletons(g)).count())
        print(causal.is_adjustment_set(g, 1, 2, []))
        with use_engine("jit"):
            pass"""
    process = python("-W", "error", "-c", code, env=AUTO)
    assert process.stdout == "10 40000\nTrue\n"
    assert "does not include the jit engine" in process.stderr.splitlines()[-1]
