"""What users stored with a release must work, unchanged, in every later one.

Never regenerate the files under frozen/; a new release adds a folder.
"""

import importlib
import random
from dataclasses import replace

import pytest

import ciflyc
import reference
from ciflyc_runtime import Graph, NodeSets
from support import FROZEN

# It has a merged state, deferred and mixed tests, a state with no exit, and unspellable names.
AWKWARD = reference.Spec(
    edges=[("o->", "<-o"), ("---",)],
    colors=["a", "b"],
    sets=["my-set", "graph", "Z"],
    starts=[((["---"], ["a"]), ["my-set"])],
    outputs=[(None, ["b"])],
    rules=[
        ((None, ["a"]), (["o->", "---"], ["a"]), ("next", "not in", "graph")),
        (
            (None, ["a"]),
            (None, ["b"]),
            ("chain", ("current", "in", "Z"), [("or", ("next", "not in", "Z"))]),
        ),
    ],
)
DSEP = reference.Spec(
    edges=[("-->", "<--"), ("<->",)],
    colors=[],
    sets=["X", "Z"],
    starts=[((["<--"], None), ["X"])],
    outputs=[(None, None)],
    rules=[
        ((["-->", "<->"], None), (["<--", "<->"], None), ("current", "in", "Z")),
        ((None, None), (None, None), ("current", "not in", "Z")),
    ],
)
DESCENDANTS = reference.Spec(
    [("-->", "<--")], [], ["X"], [((["-->"], None), ["X"])], [(None, None)],
    [((["-->"], None), (["-->"], None), True)],
)  # fmt: skip
# Its module takes the sets by position, since there are more than 64.
BOTH = ("chain", ("current", "not in", "C63"), [("and", ("next", "not in", "C64"))])
MANY_SETS = replace(
    DESCENDANTS,
    sets=["X", *(f"C{i}" for i in range(65))],
    rules=[((["-->"], None), (["-->"], None), ("chain", ("next", "not in", "C0"), [("or", BOTH)]))],
)
SPECS = {"frozen_awkward": AWKWARD, "frozen_dsep": DSEP, "frozen_descendants": DESCENDANTS}
SPECS["frozen_many_sets"] = MANY_SETS


def check(spec, module, graph_class=Graph, batch_class=NodeSets):
    rng = random.Random(0)
    for p in (8, 8, 8, 30, 9000):
        edges = reference.random_edges(rng, spec, p, degree=4)
        sets = reference.random_sets(rng, spec, p) | {spec.sets[0]: set(range(1 + p // 9))}
        g, expected = graph_class(edges, p), reference.reach(spec, edges, sets)
        assert module.reach(g, **sets) == expected
        assert module.reaches(g, p - 1, **sets) == (p - 1 in expected)
        walk = module.walk(g, p - 1, **sets)
        assert bool(walk) == (p - 1 in expected)
        assert not walk or reference.accepts(spec, edges, sets, walk.nodes, walk.edges)
        batch = {name: batch_class(g, [nodes] * 70) for name, nodes in sets.items()}
        assert module.reach_many(g, **batch)[69] == expected


@pytest.fixture(autouse=True)
def release_on_the_path(monkeypatch):
    for release in FROZEN.glob("[0-9]*"):
        monkeypatch.syspath_prepend(release)


@pytest.mark.filterwarnings("ignore:(?s).*is unused")
@pytest.mark.parametrize("name", SPECS)
def test_stored_tables(name):
    check(SPECS[name], ciflyc.load(next(FROZEN.glob(f"*/{name}.txt"))))


@pytest.mark.parametrize("name", SPECS)
def test_stored_modules(name, engine):
    module = importlib.import_module(name)
    check(SPECS[name], module)
    if engine == "jit":
        assert module._TABLE.jit.compiled
        assert module._TABLE._batches.with_vectors.jit.compiled


def test_a_stored_module_of_the_third_release(engine):
    check(DSEP, importlib.import_module("frozen_dsep_03"))


@pytest.mark.parametrize("name, spec", [("dsep", DSEP), ("awkward", AWKWARD)])
def test_stored_standalone_modules_take_todays_graphs(name, spec):
    module, rng = importlib.import_module(f"frozen_standalone_{name}"), random.Random(0)
    for _ in range(20):
        edges = reference.random_edges(rng, spec, 9, degree=4)
        sets = reference.random_sets(rng, spec, 9) | {spec.sets[0]: {0, 1}}
        expected = reference.reach(spec, edges, sets)
        for g in (edges, Graph(edges, 9)):
            assert module.reach(g, **sets) == expected
            assert module.reaches(g, 8, **sets) == (8 in expected)


def test_a_vendored_package_works_beside_todays_runtime(engine):
    """Each has its own runtime, and neither may disturb the other or misread its graphs."""
    package = importlib.import_module("frozen_vendored")
    module = importlib.import_module("frozen_vendored.frozen_dsep")
    today = importlib.import_module("frozen_dsep")
    for _ in range(2):
        check(DSEP, module, package.Graph, package.NodeSets)
        check(DSEP, today)
    check(DSEP, today, package.Graph)
    with pytest.raises(package.GraphError, match="not a ciflyc_runtime.Graph"):
        module.reach(Graph({"-->": [(0, 1)]}), X=0)


def test_the_vendored_package_of_the_third_release(engine):
    package = importlib.import_module("frozen_vendored_03")
    module = importlib.import_module("frozen_vendored_03.frozen_dsep")
    with package.use_engine(engine):
        check(DSEP, module, package.Graph, package.NodeSets)
        assert module.reach(Graph({"-->": [(0, 1)]}), X=0) == {0, 1}
    check(DSEP, importlib.import_module("frozen_dsep"), package.Graph)
