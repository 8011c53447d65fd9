"""`report`, against the definitions. tests/cli/test_identify.py has its wording."""

import pickle
import shutil
import warnings
from dataclasses import asdict, fields, make_dataclass, replace

import pytest

from causal.families import questions
from causal.oracle import is_directed, minimal, subsets
from causal.samples import graph, queries, some
from ciflyc import causal
from ciflyc.causal._report import Question, examine
from ciflyc.causal._report.sections import find_sections
from ciflyc_runtime import GraphError

pytestmark = pytest.mark.filterwarnings("error")


def in_full(g, X, Y, W=None, effect="total"):
    return examine(Question.of(g, X, Y, effect, W), most=1000)


def as_sets(sets):
    return set(map(frozenset, sets))


def listed_paths(found):
    return {(tuple(path["nodes"]), tuple(path["edges"])) for path in found.biasing_paths}


def proper_paths(d, X, Y):
    return {(nodes, edges) for nodes, edges in d.paths(X, Y) if not Y & set(nodes[:-1])}


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_sets_paths_and_assumptions(kind):
    for rng, d, X, Y, rest in queries(kind, 20):
        W = some(rng, rest)
        found = in_full(d.graph, X, Y, W)
        valid = [S for S in subsets(rest - d.latent) if d.is_adjustment_set(X, Y, S)]
        assert found.adjusted["valid"] is (W in valid)
        keeping = [S for S in valid if W <= S]
        assert as_sets(found.minimal_sets) == as_sets(minimal(keeping or valid))
        biasing = {path for path in proper_paths(d, X, Y) if not is_directed(path[1])}
        assert listed_paths(found) == {path for path in biasing if d.is_open(path, W)}
        if valid:
            first = W if W in valid else set(found.minimal_sets[0])
            assert set(found.assumptions["adjustment_set"]) == first
            assert (
                str(causal.assumptions(d.graph, X, Y, first)).split()[:9]
                == (str(found).split("\n\n")[-2].split()[:9])
            )
        else:
            assert found.assumptions is None and found.why_no_adjustment


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_direct_effects(kind):
    for _, d, X, Y, rest in queries(kind, 20, most=1):
        found = in_full(d.graph, X, Y, effect="direct")
        has_arrow = (*X, *Y) in d.directed
        others = {path for path in proper_paths(d, X, Y) if path[1] != ("-->",)}
        usable = rest - d.latent - (d.descendants(Y) if has_arrow else set())
        valid = [S for S in subsets(usable) if not any(d.is_open(path, S) for path in others)]
        assert as_sets(found.minimal_sets) == as_sets(minimal(valid))
        assert listed_paths(found) == {path for path in others if d.is_open(path, set())}
        assert found.has_effect is has_arrow
        assert found.identified is (True if valid or not has_arrow else None)


def test_each_member_fits_one_case_and_its_set():
    for rng, family, X, Y, rest in questions("MPDAG", 15):
        W = some(rng, rest)
        found = in_full(family.graph, X, Y, W)
        assert bool(found.possible_effects) is not family.amenable(X, Y)
        for d in family.members if found.possible_effects else ():
            (case,) = (
                case
                for case in found.possible_effects
                if set(map(tuple, case["assumed"])) <= d.directed
            )
            assert case["has_effect"] is bool(d.descendants(X) & Y)
            assert case["adjusted_is_valid"] is d.is_adjustment_set(X, Y, W)
            if case["adjustment_set"] is not None:
                assert d.is_adjustment_set(X, Y, set(case["adjustment_set"]))


def test_roles_give_the_defaults_and_draw_no_warning():
    g = graph("x <-- c --> y <-- x; s", ["x", "c", "y", "s"], Exposures="x", outcome="y")
    assert causal.report(g) == causal.report(g, "x", "y") != causal.report(g, "c")
    g = graph("x <-- c --> y <-- x <-- s", adjusted="c", selected="s")
    assert causal.report(g, "x", "y").adjusted["valid"]
    with pytest.raises(GraphError, match="marks no outcome; name it with y="):
        causal.report(g, "x")
    with pytest.raises(ValueError, match="effect is 'total' or 'direct'"):
        causal.report(g, "x", "y", effect="indirect")


def test_a_misspelled_role_draws_one_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        causal.report(graph("x <-- c --> y", latnet="c"), "x", "y")
    assert ["did you mean 'latent'" in str(each.message) for each in caught] == [True]


def test_a_report_can_be_pickled():
    found = causal.report(graph("x <-- c --> y <-- x"), "x", "y")
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, copy._repr_html_()) == (found, found._repr_html_())


def test_a_notebook_shows_the_text_and_the_picture(monkeypatch):
    found = causal.report(graph("x <-- <b> --> y <-- x"), "x", "y")
    html = found._repr_html_()
    assert "{&lt;b&gt;}" in html and "<b>" not in html
    if shutil.which("dot"):
        assert "<svg" in html and "#d55e00" in html and "In orange" in html
    monkeypatch.setenv("PATH", "")
    assert found._repr_html_() == html.partition("<figure>")[0]


def test_an_explanation_has_its_released_fields():
    """Its signature, equality, repr and pickles all follow from them."""
    assert [each.name for each in fields(causal.Explanation)] == [
        "valid",
        "reason",
        "walk",
        "_claim",
    ]


def test_a_refusal_survives_a_pool_of_processes():
    with pytest.raises(GraphError) as caught:
        causal.report(graph("x --- y"), "x", "y", effect="direct")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_the_sections_give_every_field_of_a_report():
    q = Question.of(graph("x <-- c --> y <-- x"), "x", "y", "total")
    given = {name for section in find_sections(q, 5) for name in section.data()}
    assert given == {each.name for each in fields(causal.Report)}


def test_a_report_is_worded_from_its_fields():
    found = causal.report(graph("x <-- c --> y <-- x"), "x", "y")
    assert str(causal.Report(**asdict(found))) == str(found)
    assert "this minimal set:\n  {other}" in str(replace(found, minimal_sets=[["other"]]))


def test_nodes_that_are_dataclasses():
    node = make_dataclass("Node", ["name"], frozen=True)
    i, c, x, y = map(node, "icxy")
    found = causal.report({"-->": [(i, x), (c, x), (c, y), (x, y)]}, x, y)
    assert found.assumptions["adjustment_set"] == [c]
    assert f"no arrow from {i} to {y}" in str(found)
