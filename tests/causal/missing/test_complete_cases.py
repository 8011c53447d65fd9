"""Complete cases: each yes against an exact distribution, and the search against all subsets."""

from collections import Counter
from itertools import combinations
from random import Random

import numpy as np
import pytest

from causal.discrete import DiscreteModel
from causal.oracle import Diagram, minimal, subsets
from causal.samples import graph, scaled, selecting, some
from ciflyc import causal
from ciflyc_runtime import GraphError


def studies(count):
    for rng in map(Random, range(scaled(count))):
        variables = list("abcdef"[: rng.randint(4, 6)])
        x, y = sorted(rng.sample(variables[1:], 2), reverse=rng.random() < 0.1)
        latent = some(rng, set(variables) - {x, y}, 0.1)
        partly = rng.sample(sorted(set(variables) - latent), 2)[: rng.randint(0, 2)]
        missing = {v: f"R{v}" for v in partly}
        S = some(rng, {"s"})
        filters = [*S, *missing.values()]
        pairs = list(combinations(variables, 2))
        arcs = {pair for pair in pairs if rng.random() < 0.45}
        for i, r in enumerate(filters):
            arcs |= {(v, r) for v in some(rng, variables + filters[:i], 0.25)}
        siblings = frozenset(rng.sample(pairs, rng.randint(0, 1)))
        d = Diagram((*variables, *filters), frozenset(arcs), siblings, latent=frozenset(latent))
        yield d, x, y, missing, S, set(variables) - {x, y}


def estimate_and_truth(model, target, x, y, W, missing, S):
    def margin(table, kept):
        others = tuple(i for i, v in enumerate(model.nodes) if v not in kept)
        return table.sum(axis=others, keepdims=True)

    def rows_with(nodes):
        table = model.joint()
        for r in S | {missing[v] for v in nodes if v in missing}:
            table = table.take([1], axis=model.nodes.index(r))
        return table / table.sum()

    def odds_ratios(table):
        for v in x, y:
            table = table / table.take([0], axis=model.nodes.index(v))
        return table

    complete = rows_with(W | {x, y})
    fitted = margin(complete, W | {x, y}) / margin(complete, W | {x})
    if target == "conditional":
        return fitted, model.effect({x}, {y}, W)
    if target == "odds_ratio":
        return odds_ratios(fitted), odds_ratios(model.effect({x}, {y}, W))
    weights = margin(complete if target == "average" else rows_with(W), W)
    return margin(fitted * weights, {x, y}), model.effect({x}, {y}, set())


def test_each_yes_is_right_and_the_search_misses_no_set():
    yeses = Counter()
    for d, x, y, missing, S, rest in studies(120):
        g = selecting(d, S)
        model = DiscreteModel(d, 0)
        judged = [causal.complete_cases(g, x, y, missing, W) for W in subsets(rest)]
        for target, found in causal.complete_cases(g, x, y, missing).sets.items():
            valid = [each.sets[target] for each in judged if target not in each.walks]
            assert found in (minimal(valid) or [None])
            for W in valid:
                assert np.allclose(*estimate_and_truth(model, target, x, y, W, missing, S))
                yeses[target] += 1
        for W, each in zip(subsets(rest), judged, strict=True):
            filters = S | {missing[v] for v in W | {x, y} if v in missing}
            is_valid = causal.is_adjustment_set(selecting(d, filters), x, y, W)
            assert is_valid == ("average" not in each.walks)
            assert all(d.has_walk(walk) for walk in each.walks.values() if walk)
        if R := set(missing.values()):
            fully = (rest | {x, y}) - d.latent - set(missing)
            expected = "MAR" if d.separated(R, set(missing), fully) else "MNAR"
            is_mcar = d.separated(R, fully | set(missing), set())
            assert judged[0].mechanism == ("MCAR" if is_mcar else expected)
    assert len(yeses) == 4 and yeses["odds_ratio"] > yeses["conditional"] > yeses["standardised"]


def test_a_partly_observed_covariate_can_spoil_a_set():
    g = graph("b --> a --> x --> y; b --> y --> R")
    assert causal.complete_cases(g, "x", "y", {"a": "R"}).sets["conditional"] == {"b"}
    assert (
        str(causal.complete_cases(g, "x", "y", {"a": "R"}, ["a", "b"]).walks["conditional"])
        == "y --> R"
    )


def test_the_limit_counts_only_real_choices():
    def answer(path):
        g = graph("; ".join(path.format(i) for i in range(14)) + "; x --> y; R --> Q")
        return causal.complete_cases(
            g, "x", "y", {v: "R" for v in g.nodes if v[0] in "ab"} | {"x": "Q"}
        )

    assert len(answer("x <-- a{} --> y").sets["average"]) == 14
    found = answer("x <-- a{0} <-- b{0} --> y")
    assert found.gave_up == list(found.sets) and "gave up after 4,096" in str(found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("x", "y", {"u": "R"}), "latent"),
        (("x", "y", {"y": "c"}), "only other indicators"),
        (("x", "y", {"y": "R_y"}), "draw it"),
        (("x", "y", ["y"]), "maps each"),
        (("x", "R", {"c": "R"}), "an indicator"),
        (("x", "y", None, "s"), "selected"),
        ((["x", "c"], "y"), "one exposure"),
    ],
)
def test_refusals(arguments, message):
    g = graph("u --> c --> x --> y --> R; c --> s", latent="u", selected="s")
    with pytest.raises(GraphError, match=message):
        causal.complete_cases(g, *arguments)


def test_the_role_missing_draws_a_warning():
    with pytest.warns(UserWarning, match="missing="):
        causal.adjustment_set(graph("c --> x --> y", missing="c"), "x", "y")
