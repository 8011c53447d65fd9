"""On a large graph, a report bounds its work and says where a list stops."""

from itertools import islice, pairwise, product

import pytest

from ciflyc import causal
from ciflyc.causal._report import Question, examine
from ciflyc.causal._separation.paths import Blocking, PathSearch, Steps
from ciflyc.causal._separation.separators import Separators
from ciflyc_runtime import Graph


def chain(p):
    return list(pairwise(range(p)))


@pytest.fixture
def calls(monkeypatch):
    def count(cls, name):
        seen, method = [], getattr(cls, name)
        monkeypatch.setattr(cls, name, lambda *a: seen.append(1) or method(*a))
        return seen

    return count


@pytest.mark.parametrize("p, more", [(40, False), (200, None)])
def test_no_independence_is_claimed_only_after_a_full_search(p, more):
    g = Graph({"-->": chain(p) + [("u", v) for v in range(p)]}, roles={"latent": "u"})
    found = causal.report(g, 0, p - 1)
    assert (found.implications, found.more_implications) == ([], more)
    assert ("stopped before it found one" in str(found)) is (more is None)


def test_tests_are_found_behind_many_inseparable_pairs():
    arcs = [("x", "y"), *((v, "x") for v in range(4200))]
    found = causal.report({"-->": arcs, "<->": [("x", "y")]}, "x", "y")
    assert len(found.implications) == 5 and found.more_implications
    assert all(
        "y" not in each["a"] + each["b"] and not each["given"] for each in found.implications
    )


def test_the_search_for_paths_stops(monkeypatch):
    g = {"-->": [*chain(300), (0, "x"), ("x", 299)]}
    assert causal.report(g, "x", 299).more_biasing_paths is False
    monkeypatch.setattr("ciflyc.causal._adjustment.biasing._STEPS_FOR_A_PATH", 0)
    found = causal.report(g, "x", 299)
    assert (len(found.biasing_paths), found.more_biasing_paths) == (1, None)
    assert "the search stopped, so there may be more" in str(found)


def test_equally_long_paths_take_few_searches(calls):
    searches = calls(PathSearch, "_shortest")
    arcs = [(v - v % 2 - 2 + step, v) for v in range(2, 200) for step in (0, 1)]
    g = Graph({"-->": arcs}, 200)
    nothing_blocks = Blocking(frozenset(), frozenset(g.nodes))
    listed = PathSearch(g, {0}, {199}, nothing_blocks, searches_left=1000).shortest_first(Steps())
    first_five = list(islice(listed, 5))
    assert [len(walk.edges) for walk in first_five] == [99] * 5
    assert len(searches) < 20
    # Without a limit, each wait is bounded instead, and the order is the same.
    assert [path.walk for path in islice(causal.paths(g, 0, 199), 2)] == first_five[:2]


def test_confounders_that_every_set_needs_take_no_search_each(calls):
    searches = calls(Separators, "minimal")
    arcs = [("x", "y"), ("a", "x"), ("b", "a"), ("b", "y"), *product(range(100), "xy")]
    sets = causal.minimal_adjustment_sets({"-->": arcs}, "x", "y")
    assert list(sets) == [{*range(100), "a"}, {*range(100), "b"}]
    assert len(searches) < 10


def test_a_very_long_formula_needs_all():
    g = {"-->": chain(160), "<->": [(v, v + 2) for v in range(158)]}
    found = causal.report(g, 0, 159)
    assert (found.identified, found.formula, found.formula_is_too_long) == (True, None, True)
    assert "A formula exists, but it is too long" in str(found)
    in_full = examine(Question.of(g, 0, 159, "total"), most=6)
    assert in_full.formula == str(causal.identify(g, 0, 159).formula)
