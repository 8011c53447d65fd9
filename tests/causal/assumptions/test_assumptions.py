"""The assumptions behind an adjustment set, against one check by definition for each change."""

import json
import pickle
import tracemalloc
from dataclasses import asdict, replace
from itertools import combinations, permutations, product

import pytest

from causal.families import is_acyclic
from causal.oracle import Diagram, subsets
from causal.samples import graph, queries
from ciflyc import causal, testing
from ciflyc.causal._assumptions import pairs, summarise
from ciflyc_runtime import Graph, GraphError

CAVEAT = "No other single change to an edge makes the set invalid, but two changes together may."


def harmful_changes(d, X, Y, W):
    def breaks(**edges):
        changed = replace(d, **edges)
        return is_acyclic(changed) and not changed.is_adjustment_set(X, Y, W)

    arcs = d.directed
    return (
        {frozenset(e) for e in combinations(d.nodes, 2) if breaks(bidirected=d.bidirected | {e})},
        {e for e in permutations(d.nodes, 2) if breaks(directed=arcs | {e})},
        {(u, v) for u, v in arcs if breaks(directed=arcs - {(u, v)} | {(v, u)})},
    )


def check(d, X, Y, W):
    confounders, arrows, reversals = harmful_changes(d, X, Y, W)
    found = causal.assumptions(d.graph, X, Y, W)
    assert set(map(frozenset, found.confounders)) == confounders
    assert set(found.arrows) == arrows
    assert set(found.reversals) == reversals

    both_ways = {pair for ends in confounders for pair in permutations(ends)}
    for ours, count, members in [
        (found.confounders, len(confounders), both_ways),
        (found.arrows, len(arrows), arrows),
        (found.reversals, len(reversals), reversals),
    ]:
        assert len(ours) == len(list(ours)) == count
        assert {pair for pair in product(d.nodes, repeat=2) if pair in ours} == members

    # The groups hold each arrow, name no idle node, and add only pairs that make a cycle.
    groups = summarise(found).arrows
    grouped = {pair for group in groups for pair in product(group.tails, group.heads)}
    assert {(u, v) for u, v in grouped if u not in d.descendants({v})} == arrows
    for group in groups:
        inside = arrows & set(product(group.tails, group.heads))
        assert list(map(set, zip(*inside, strict=True))) == [set(group.tails), set(group.heads)]


@pytest.mark.parametrize(("kind", "p"), [("DAG", 4), ("ADMG", 3)])
def test_all_small_graphs(kind, p):
    for d in map(Diagram.of, testing.all_graphs(kind, p)):
        for W in subsets(range(2, p)):
            if d.is_adjustment_set({0}, {1}, W):
                check(d, {0}, {1}, W)


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_random_graphs(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 35):
        if valid := [W for W in subsets(rest) if d.is_adjustment_set(X, Y, W)]:
            check(d, X, Y, rng.choice(valid))


@pytest.mark.parametrize(
    ("edges", "w", "arrow"),
    [
        pytest.param("x --> y <-- u", "", ("u", "x"), id="a new back door"),
        pytest.param("u --> x --> y", "", ("u", "y"), id="a non-causal walk carries on"),
        pytest.param("x --> y <-- w", "w", ("x", "w"), id="the effect runs into w"),
        pytest.param("x --> w; x --> y", "w", ("w", "y"), id="w gains a mediator"),
        pytest.param("x <-> c <-> y; a --> w", "w", ("c", "w"), id="a collider opens"),
    ],
)
def test_each_way_in_which_an_arrow_harms(edges, w, arrow):
    g = graph(edges)
    assert arrow in causal.assumptions(g, "x", "y", list(w)).arrows
    check(Diagram.of(g), {"x"}, {"y"}, set(w))


def test_two_harmless_changes_can_harm_together():
    found = causal.assumptions(graph("x --> y", nodes=["x", "y", "u"]), "x", "y", [])
    assert not found.arrows
    assert not causal.is_adjustment_set(graph("x --> y <-- u --> x"), "x", "y", [])


def test_the_fields_act_as_sets():
    found = causal.assumptions(graph("u --> x --> y"), "x", "y", [])
    assert found.arrows == {("u", "y")}
    assert found.confounders - {("x", "y")} == {("u", "y")}
    assert found.reversals | set() == {("x", "y")}
    for other in ("uy", ("u",), ("u", "y", "x"), ("u", "nowhere"), None):
        assert other not in found.arrows
    assert repr(found) == (
        "Assumptions(confounders={('u', 'y'), ('x', 'y')}, arrows={('u', 'y')}, "
        "reversals={('x', 'y')})"
    )
    stored = pickle.loads(pickle.dumps(found))
    assert stored == found and str(stored) == str(found)


@pytest.mark.parametrize(
    ("edges", "w", "claims"),
    [
        ("x --> y", "", ["the direction x --> y"]),
        (
            "x <-- w --> y <-- m <-- x",
            "w",
            ["no hidden common cause of x and m", "the directions w --> x, x --> m"],
        ),
        (
            "a --> x --> y; b --> x",
            "",
            [
                "no hidden common cause of any of {a, b} and y",
                "no arrow from a or b to y",
                "the direction x --> y",
            ],
        ),
        (
            "a --> x; b --> y",
            "",
            [
                "no hidden common cause of any of {x, a} and any of {y, b}",
                "no arrow from b or y to a or x",
                "no arrow from a to b or y",
            ],
        ),
    ],
)
def test_sentences(edges, w, claims):
    assert str(causal.assumptions(graph(edges), "x", "y", list(w))).splitlines() == [
        "Adjusting for {w} assumes" if w else "An estimate without adjustment assumes",
        "  no hidden common cause of x and y (no set could remove that bias)",
        *(f"  {claim}" for claim in claims),
        CAVEAT,
    ]


def test_long_lists_are_cut_in_sentences_and_whole_in_data():
    g = {"-->": [*((cause, "x") for cause in "abcd"), ("x", "y")]}
    summary = summarise(causal.assumptions(g, "x", "y", []))
    assert list(summary.lines(most=2, name=str.upper))[2:4] == [
        "  no hidden common cause of any of {A, B and 2 more} and Y",
        "  no arrow from any of {A, B and 2 more} to Y",
    ]
    assert json.loads(json.dumps(asdict(summary))) == {
        "exposure": ["x"],
        "outcome": ["y"],
        "adjustment_set": [],
        "confounders": {"exposure_side": ["a", "x", "b", "c", "d"], "outcome_side": ["y"]},
        "confounder_count": 5,
        "arrows": [{"tails": ["a", "b", "c", "d"], "heads": ["y"]}],
        "arrow_count": 4,
        "reversals": [["x", "y"]],
    }


def test_millions_of_pairs_are_not_stored():
    """x has n causes and y has n others, and an arrow between the two sides harms either way."""
    n = 2000
    g = Graph({"-->": [(0, 1), *((v, v % 2) for v in range(2, 2 * n + 2))]})
    causal.assumptions(g, 0, 1, [])  # The graph keeps its indices from the first call.
    tracemalloc.start()
    found = causal.assumptions(g, 0, 1, [])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 4_000_000
    assert len(found.confounders) == (n + 1) ** 2
    assert len(found.arrows) == 2 * n * (n + 1)
    assert len(str(found)) < 1000 and len(repr(found)) < 1000


def test_arrows_are_the_same_in_many_blocks(monkeypatch):
    g = Graph({"-->": [(v, v + 1) for v in range(199)]})
    monkeypatch.setattr(pairs, "_PAIRS_PER_BLOCK", 1)
    found = causal.assumptions(g, 150, 199, [])
    assert list(found.arrows) == list(product(range(150), range(151, 200)))
    assert len(found.arrows) == 150 * 49


@pytest.mark.parametrize(
    ("roles", "w", "message"),
    [
        ({}, [], "needs a valid set, but {} is not .* x <-- c --> y is open"),
        ({}, ["c", "m"], "needs a valid set, but .* m is forbidden"),
        ({"latent": "c"}, ["c"], "needs a valid set, but .* c is latent"),
        ({"selected": "c"}, ["c"], "does not cover selection, and 'c' is selected"),
    ],
)
def test_refusals(roles, w, message):
    with pytest.raises(GraphError, match=message):
        causal.assumptions(graph("x <-- c --> y <-- m <-- x", **roles), "x", "y", iter(w))


def test_a_refusal_reads_the_edges_only_once():
    with pytest.raises(GraphError, match="x <-- c --> y is open"):
        causal.assumptions({"-->": zip("cc", "xy", strict=True)}, "x", "y", [])
