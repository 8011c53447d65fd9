"""Modules that import only the standard library."""

import ast
import importlib
import inspect
import random
import textwrap

import numpy as np
import pytest

import ciflyc
import reference
from support import COLLIDER, DSEP, FUZZ_EXAMPLES, RELEASE, ROOT, python, standalone
from support import standalone_source as source_of


def random_queries():
    for seed in range(FUZZ_EXAMPLES // 2):
        rng = random.Random(seed)
        spec = reference.random_spec(rng)
        for p in (3, 8, 20):
            yield spec, reference.random_edges(rng, spec, p), reference.random_sets(rng, spec, p), p


def test_random_tables_follow_algorithm_1():
    for spec, edges, sets, p in random_queries():
        module = standalone(spec.text)
        expected = reference.reach(spec, edges, sets)
        assert module.reach(edges, **sets) == expected
        assert module.reach(ciflyc.Graph(edges, p), **sets) == expected
        assert {v for v in range(p) if module.reaches(edges, v, **sets)} == expected


def test_random_tables_get_ciflypys_answers():
    ciflypy = pytest.importorskip("ciflypy")
    for spec, edges, sets, _ in random_queries():
        lists = {name: sorted(nodes) for name, nodes in sets.items()}
        expected = ciflypy.reach(edges, lists, spec.text, table_as_string=True)
        assert standalone(spec.text).reach(edges, **sets) == set(expected)


def test_it_is_short_and_runs_without_any_package(tmp_path):
    source = source_of((ROOT / "tables" / "dconnected_admg.txt").read_text("utf-8"))
    assert len(source.splitlines()) < 230
    (tmp_path / "alone.py").write_text(source)
    code = f"import alone; print(*sorted(alone.reach({COLLIDER}, X='z', Z='x')))"
    process = python("-S", "-E", "-c", code, cwd=tmp_path)
    assert process.stdout == "u x y z\n", process.stderr


def test_the_docstring_has_the_table_and_the_comments_have_the_rules():
    text = f"# Who is connected.\n{DSEP}"
    assert standalone(text).__doc__.startswith("Who is connected.\n")
    assert textwrap.dedent(inspect.getdoc(standalone(text)).split("\n\n")[2]) + "\n" == DSEP
    lines = [line.strip() for line in source_of(text).splitlines()]
    assert lines[lines.index("# line 6: -->, <-> | <--, <-> | current in Z") + 1] == "if v in Z:"


@pytest.mark.parametrize("label", ["ab", b"ab", (1, 2), (), frozenset("ab"), None, 1.5, True])
@pytest.mark.parametrize("form", [dict, ciflyc.Graph])
def test_any_hashable_is_one_node(label, form):
    g = form({"-->": [("p", label), (label, "q")]})
    reach = standalone(DSEP).reach
    assert reach(g, X="p") == reach(g, X=label) == {"p", label, "q"}
    assert reach(g, X="p", Z=label) == reach(g, X=("p",), Z=iter([label])) == {"p", label}


@pytest.mark.parametrize("form", [iter, tuple, np.array, lambda pairs: list(map(list, pairs))])
def test_forms_of_edges(form):
    edges = {"-->": form([(0, 1), (2, 1)]), "o->": []}
    assert standalone(DSEP).reach(edges, X=np.int64(0), Z=np.array([1])) == {0, 1, 2}


def test_a_node_on_no_edge_is_isolated_but_a_graph_knows_its_nodes():
    module = standalone(DSEP)
    assert module.reach(COLLIDER, X="w") == module.reach({}, X="w", Z="v") == {"w"}
    assert not module.reaches(COLLIDER, "w", X="z")
    assert module.reach(ciflyc.Graph({}, nodes=[(0, 1), 0, 1]), X=(0, 1)) == {(0, 1)}
    with pytest.raises(ValueError, match="unknown node 'w'"):
        module.reach(ciflyc.Graph(COLLIDER), X="w")


def test_the_graph_of_an_earlier_vendored_runtime(monkeypatch):
    monkeypatch.syspath_prepend(RELEASE)
    g = importlib.import_module("frozen_vendored").Graph(COLLIDER, nodes=[*"zxuyw"])
    assert standalone(DSEP).reach(g, X=["z", "w"], Z="x") == set("zxuyw")


@pytest.mark.parametrize(
    "graph, message",
    [
        ({"---": [(0, 1)]}, "has '---' edges, but .* declares only '-->', '<--', '<->'"),
        ({"-->": [(0, 1, 2)]}, r"malformed '-->' edge \(0, 1, 2\)"),
        ({"-->": ["ab"]}, "malformed '-->' edge 'ab'"),
        ({"-->": [{0, 1}]}, "ordered pair"),
        ({"-->": (0, 1)}, "malformed '-->' edge 0"),
        ({"-->": [(0, [1])]}, "malformed .* unhashable"),
        ({"-->": None}, "must be pairs of nodes"),
        ([(0, 1)], "expected a dict"),
    ],
)
def test_a_bad_graph_is_refused(graph, message):
    with pytest.raises(ValueError, match=message):
        standalone(DSEP).reach(graph, X=0)


def test_bad_sets_are_refused():
    with pytest.raises(ValueError, match="mask of booleans"):
        standalone(DSEP).reach({"-->": [(0, 1)]}, X=np.array([False, True]))
    awkward = standalone(DSEP.replace("X", "my-set"))
    with pytest.raises(TypeError, match="missing the set 'my-set'"):
        awkward.reach(COLLIDER, Z="x")
    with pytest.raises(TypeError, match="unknown set 'myset'"):
        awkward.reach(COLLIDER, myset="x")


def test_no_name_collides_with_the_generated_code():
    tree = ast.parse(source_of(DSEP))
    names = {getattr(node, key, None) for node in ast.walk(tree) for key in ("id", "arg", "name")}
    for name in sorted(names - {None, "X"}):
        module = standalone(DSEP.replace("Z", name).replace("<->", name))
        assert module.reach(COLLIDER, X="z", **{name: "x"}) == set("zxuy"), name
        assert module.reaches(COLLIDER, "y", X="z", **{name: "x"}), name


def test_the_most_sets():
    names = [f"S{i}" for i in range(1024)]
    text = f"EDGES e\nSETS {', '.join(names)}\nSTART e AT S0\nOUTPUT e\ne | e | "
    module = standalone(text + " and ".join(f"next not in {name}" for name in names))
    assert module.reach({"e": [(0, 1), (1, 2), (2, 3)]}, S0=0, S1023=2) == {0, 1}
