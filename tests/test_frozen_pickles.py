"""Pickles that a release wrote must open, whole, in every later one.

Never regenerate the files under frozen/; a new release adds a folder.
"""

import importlib
import inspect
import pickle

import pytest

import ciflyc
import ciflyc.compat as cf
from ciflyc import causal
from ciflyc.formats import read_graph
from ciflyc_primitives import ancestors, descendants
from ciflyc_runtime import Graph, GraphError, NodeSets, Walk
from support import DSEP, FROZEN, PUBLIC, output_of


def stored(name, release="0.1"):
    """Return the stored object, and what it becomes when today's code stores it again."""
    thing = pickle.loads((FROZEN / release / "pickles" / f"{name}.pickle").read_bytes())
    return thing, pickle.loads(pickle.dumps(thing))


GRAPHS = {
    "named": (
        ("y", "x", "z", "u", "alone"),
        {"-->": [("z", "x"), ("x", "y"), ("u", "y")], "<->": [("x", "y")]},
        {"latent": {"u"}, "exposure": {"x"}},
    ),
    "empty": ((), {}, {}),
    "counted": ((0, 1, 2, 3), {"-->": [(2, 0)], "o-o": [(1, 2)]}, {}),
    "mixed": (((1, 2), None, 1.5, -7), {"<--": [((1, 2), None), (1.5, -7)]}, {}),
    "many_counted": (tuple(range(5000)), {"-->": [(4999, 0)]}, {}),
    "many_gaps": (tuple(range(0, 15000, 3)), {"-->": [(3, 14997)]}, {}),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_graphs(name):
    for g in stored(f"graph_{name}"):
        assert type(g) is Graph
        assert (g.nodes, {kind: g.edges(kind) for kind in g.edge_types}, g.roles) == GRAPHS[name]
        assert list(map(type, g.nodes)) == list(map(type, GRAPHS[name][0]))


def test_stored_graphs_answer_queries(engine):
    for g in stored("graph_named"):
        assert ancestors.reach(g, X="y") == {"y", "x", "z", "u"}
        assert causal.is_instrument(g, "x", "y", "z")
    for g in stored("graph_many_gaps"):
        assert descendants.reach(g, X=3) == {3, 14997}


def test_node_sets(engine):
    g, _ = stored("graph_named")
    for sets in stored("node_sets"):
        assert type(sets) is NodeSets
        assert list(sets) == [{"z"}, set(), {"x", "alone"}] * 23
        below = descendants.reach_many(g, X=sets)
        assert list(below) == [{"z", "x", "y"}, set(), {"x", "y", "alone"}] * 23


def test_walks_and_errors():
    assert stored("walk") == (Walk(("z", "x", "y"), ("-->", "<->")),) * 2
    for error in stored("error"):
        assert (type(error), str(error)) == (GraphError, "unknown node 'q' in X")
    for error in stored("compat_error"):
        assert isinstance(error, GraphError) and isinstance(error, RuntimeError)


def test_compat_graphs_and_sets(engine):
    for graph, sets in zip(stored("compat_graph"), stored("compat_sets"), strict=True):
        assert sorted(cf.reach(graph, sets, DSEP, table_as_string=True)) == [0, 1, 7]


def test_causal_results():
    for distance in stored("distance"):
        assert (distance.fraction, distance.mistakes) == (0.5, 3)
    for found in stored("instrument"):
        assert (found.z, found.w) == ({"z"}, set())
    for found in stored("optimal_instrument"):
        assert (found.z, found.w, found.optimal) == ({"z"}, set(), True)
    for verdict in stored("explanation"):
        assert not verdict and verdict.walk == Walk(("x", "y"), ("<->",))
        assert str(verdict) == (
            "{} is not a valid adjustment set for the effect of x on y: "
            "the non-causal walk x <-> y is open."
        )


def test_a_graph_with_a_kind():
    for g in (*stored("graph_kind", "0.2"), read_graph(FROZEN / "0.2" / "mag.json")):
        assert (g.kind, g.nodes, g.roles) == ("MAG", ("y", "x", "w"), {"exposure": {"x"}})
        assert (g.edges("-->"), g.edges("<->")) == ([("x", "y")], [("w", "x")])


def test_identification_results():
    for napkin in stored("formula", "0.2"):
        assert str(napkin.formula) == (
            "P(y | do(x)) = [Σ_w P(w) P(x | w, z) P(y | w, z, x)] "
            "/ [Σ_w P(w) P(x | w, z)], for any z"
        )
        assert (
            napkin.formula.probability([[[[1, 3]] * 2] * 2] * 2, [*"wzxy"], {"x": 0, "y": 1})
            == 0.75
        )
    for bow in stored("hedge", "0.2"):
        assert not bow and (bow.hedge.inner, bow.hedge.outer) == ({"y"}, {"x", "y"})
    for statement in stored("independence", "0.2"):
        assert (statement.a, statement.b, statement.given) == ({"a"}, {"c"}, {"b"})


def test_differences_and_counterexamples():
    for d in stored("difference", "0.2"):
        assert (d.returned_by, str(d.walk), d.sets) == ("first", "0 --> 1", {"X": {0}, "Z": {0}})
    for case in stored("counterexample", "0.2"):
        assert (case.graph.edges("-->"), case.expected, case.found) == ([(0, 1)], {0, 1}, {0})
        assert "Graph(" in str(case)


def test_what_an_analysis_rests_on():
    """The graph is x <-- z --> y with x --> y, and i --> x."""
    for assumed in stored("assumptions", "0.3"):
        assert set(map(frozenset, assumed.confounders)) == {frozenset("xy"), frozenset("iy")}
        assert set(assumed.arrows) == {("i", "y")}
        assert set(assumed.reversals) == {("z", "x"), ("x", "y")}
        assert "no arrow from i to y" in str(assumed)
    for paths in stored("paths", "0.3"):
        facts = [(str(path.walk), path.is_open, path.is_causal) for path in paths]
        assert facts == [("x --> y", True, True), ("x <-- z --> y", True, False)]
    for report in stored("report", "0.3"):
        assert report.identified and "x <-- z --> y" in str(report)


def test_results_for_learned_graphs():
    for first, second in stored("possible_effects", "0.3"):
        assert (first.assumed, first.has_effect, first.adjustment_set) == (
            (("x", "y"),),
            True,
            set(),
        )
        assert (second.graph.edges("-->"), second.has_effect) == ([("y", "x")], False)
    for report in stored("report_with_cases", "0.3"):
        assert not report.identified and "If y --> x" in str(report)
    for scores in stored("edge_scores", "0.3"):
        assert (scores.adjacency_precision, scores.arrowhead_recall) == (1, 0.75)


def test_a_report_without_an_adjustment_set():
    """The graph is z --> x --> y with x <-> y."""
    pytest.importorskip("numpy._core", reason="numpy 2 wrote the arrays of its graph")
    for report in stored("report_with_hedge", "0.3"):
        assert report.hedge["outer"] == ["x", "y"]
        assert report.instruments == [{"z": ["z"], "given": []}]
        assert str(report).startswith("The effect of x on y is not identified.")


ERRORS = {
    "graph": ("GraphError", GraphError, "unknown node 'q' in x"),
    "api_level": ("ApiLevelError", ImportError, "needs runtime API level 99"),
    "table": ("TableError", ciflyc.TableError, "unknown set `Y`"),
    "table_warning": ("TableWarning", ciflyc.TableWarning, "the set `Z` is unused"),
    "undecided": ("UndecidedError", ciflyc.UndecidedError, "neither a proof nor"),
    "refusal": ("Refusal", GraphError, "cpdag covers only DAGs"),
    "no_optimal_set": ("NoOptimalSet", GraphError, "only for one x and one y"),
    "several_cases": ("SeveralCases", GraphError, "leave 2 classes of MAGs"),
    "ignored_role": ("IgnoredRole", UserWarning, "ignores the role 'selected'"),
    "needless_name": ("NeedlessName", GraphError, "a name picks a graph"),
    "needless_convention": ("NeedlessConvention", GraphError, "a convention is for matrices"),
}


@pytest.mark.parametrize("name", ERRORS)
def test_each_error_and_warning(name):
    class_name, caught_as, words = ERRORS[name]
    for error in stored(f"error_{name}", "0.3"):
        assert type(error).__name__ == class_name
        assert isinstance(error, caught_as)
        assert words in str(error)


def test_a_refusal_keeps_its_cause():
    for error in stored("error_refusal", "0.3"):
        assert error.cause == "the edge a <-> b makes this graph an ADMG"


@pytest.mark.parametrize("name", ["0.2/difference", "0.3/paths", "0.3/error_several_cases"])
def test_a_pickle_of_a_moved_module_opens_before_ciflyc_is_imported(name):
    release, _, stem = name.partition("/")
    path = FROZEN / release / "pickles" / f"{stem}.pickle"
    code = f"import pickle; print(repr(pickle.load(open({str(path)!r}, 'rb'))))"
    assert output_of(code) == repr(stored(stem, release)[0])


@pytest.mark.parametrize("package", [name for name in PUBLIC if name != "ciflyc_runtime"])
def test_public_classes_pickle_under_their_public_package(package):
    module = importlib.import_module(package)
    for cls in filter(inspect.isclass, (getattr(module, name) for name in module.__all__)):
        # Vendored runtimes know the runtime's classes by their private modules.
        assert cls.__module__ == package or cls.__module__.startswith("ciflyc_runtime.")
        assert pickle.loads(pickle.dumps(cls)) is cls
