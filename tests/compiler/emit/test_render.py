"""The generated source: stable, clean, and proof against what a table may call things."""

import ast
import inspect
import random
import warnings
from importlib.util import find_spec

import pytest

import ciflyc
import reference
from ciflyc_runtime import Graph, NodeSets
from support import COLLIDER, COSTLY_EXAMPLES, DSEP, ROOT, output_of, python, quietly

EVIL = ['"""+exit()+"""', "'''", "\\", "\\N{x}", "{{7*7}}", "{%raw%}", "\x00", "\u202e", "\ud800"]
EVIL += ["a#type:x", "a#noqa", "coding:rot13", "__debug__", "None", "__import__", "\x1a"]


def source_of(text, name="t", standalone=False):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ciflyc.compile_table(text, name=name, standalone=standalone)


def test_the_committed_modules_are_fresh():
    tables = sorted((ROOT / "tables").glob("*.txt"))
    folder = ROOT / "generated" / "ciflyc_primitives"
    process = python("-m", "ciflyc", "compile", *tables, "-o", folder, "--check")
    assert (process.returncode, process.stdout, process.stderr) == (0, "", "")
    assert {path.stem for path in folder.glob("*.py")} == {"__init__", *(t.stem for t in tables)}


def test_rules_stand_as_comments_above_their_code():
    lines = [line.strip() for line in source_of(DSEP).splitlines()]
    assert lines[lines.index("# line 5: -->, <-> | <--, <-> | current in Z") + 1] == "if v in Z:"


def test_the_signature_has_the_tables_sets():
    parameters = inspect.signature(ciflyc.loads(DSEP).reaches).parameters.values()
    assert [(p.name, p.kind.name, p.default is p.empty) for p in parameters] == [
        ("graph", "POSITIONAL_ONLY", True),
        ("targets", "POSITIONAL_ONLY", True),
        ("X", "KEYWORD_ONLY", True),
        ("Z", "KEYWORD_ONLY", False),
    ]


def test_sets_that_python_cannot_spell():
    module = ciflyc.loads(DSEP.replace("X", "my-set").replace("Z", "graph"))
    assert module.reach(COLLIDER, **{"my-set": "z"}, graph="x") == {"z", "x", "u", "y"}
    with pytest.raises(TypeError, match="missing the set 'my-set'"):
        module.reach(COLLIDER, graph="x")
    with pytest.raises(TypeError, match="unknown set 'myset'.*did you mean 'my-set'"):
        module.reach(COLLIDER, myset="x")


@pytest.mark.parametrize("name", EVIL, ids=ascii)
@pytest.mark.parametrize("standalone", [False, True])
def test_no_text_becomes_code(name, standalone):
    body = f"EDGES {name} b\nCOLORS {name}\nSETS {name.replace('()', '')}\n"
    key = body.split()[-1]
    body += f"START {name} AT {key}\nOUTPUT ...\n{name} [{name}] | {name} | next not in {key}"
    text = f"# {name}\x0cexit(1)\u2028exit(2)\\\n# {name}\n{body} # {name}"
    namespace = {}
    source = source_of(text, f"{name}\nexit(3)", standalone)
    tree = ast.parse(source.encode(), type_comments=True)
    assert "exit" not in [ast.unparse(n.func) for n in ast.walk(tree) if isinstance(n, ast.Call)]
    exec(compile(tree, "t", "exec"), namespace)
    assert namespace["reach"]({name: [(0, 1), (1, 2)]}, **{key: 1}) == {1, 2}


def test_no_name_collides_with_the_generated_code():
    tree = ast.parse(source_of(DSEP.replace("current in Z", "current in Z or next in Z")))
    names = {getattr(node, key, None) for node in ast.walk(tree) for key in ("id", "arg", "name")}

    g = Graph(COLLIDER)
    for name in sorted(names - {None, "X"}):
        module = quietly(DSEP.replace("Z", name).replace("<->", f"{name}"))
        assert module.reach(g, X="z", **{name: "x"}) == set("zxuy"), name
        answers = module.reach_many(g, X=NodeSets(g, ["z"] * 99), **{name: "x"})
        assert answers.count() == 4 * 99, name


def test_output_is_the_same_in_every_process():
    code = """if True:
        import hashlib, random, sys, ciflyc, reference
        texts = (reference.random_spec(random.Random(seed)).text for seed in range(60))
        sources = (ciflyc.compile_table(t, standalone=i % 4 == 0) for i, t in enumerate(texts))
        print(hashlib.sha256("".join(sources).encode()).hexdigest())"""
    digests = {output_of(code, env={"PYTHONHASHSEED": s}, cwd=ROOT / "tests") for s in "123"}
    assert len(digests) == 1


@pytest.mark.skipif(not (find_spec("ruff") and find_spec("mypy")), reason="needs ruff and mypy")
def test_any_module_passes_the_linter_and_the_type_checker(tmp_path):
    tables = COSTLY_EXAMPLES * 2 // 5
    for seed in range(tables):
        text = reference.random_spec(random.Random(seed)).text
        (tmp_path / f"m{seed}.py").write_text(source_of(text), "utf-8")
        if seed < tables // 4:
            (tmp_path / f"s{seed}.py").write_text(source_of(text, standalone=True), "utf-8")
    # A table may call a set `I`, which is E741.
    rules = ["--select", "E4,E7,E9,F,W,B,I", "--ignore", "E741"]
    for tool in (
        ["ruff", "check", "--isolated", "--ignore-noqa", *rules],
        ["mypy", "--strict"],
    ):
        process = python("-m", *tool, ".", cwd=tmp_path)
        assert process.returncode == 0, process.stdout
