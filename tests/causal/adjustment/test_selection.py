"""Adjustment when the data hold only selected units, against brute force and linear models."""

import pytest

from causal.finders import check_family
from causal.linear import LinearModel
from causal.oracle import subsets
from causal.samples import KINDS, graph, queries, selecting
from ciflyc import causal
from ciflyc_runtime import GraphError


@pytest.mark.parametrize("kind", KINDS)
def test_selection(kind):
    """In a linear model, a valid set gives the effect, and a level that does not depend on S."""
    found = changed = 0
    for rng, d, X, Y, rest in queries(kind, 75):
        if not rest:
            continue
        S = {rng.choice(sorted(rest))}
        cuts = [dag.without_effect(X, Y) for dag in d.members]

        def is_valid(W, d=d, X=X, Y=Y, S=S, cuts=cuts):
            return not (W & d.latent or any(W & dag.forbidden(X, Y) for dag in d.members)) and all(
                cut.separated(X, Y, W | S) and cut.separated(Y, S, set()) for cut in cuts
            )

        g, model = selecting(d, S), LinearModel(rng, d)
        valid = check_family(g, X, Y, is_valid, rest - S, rng, d)
        changed += any(is_valid(W) != d.is_adjustment_set(X, Y, W) for W in subsets(rest - S))
        for W in valid:
            assert model.regression(X, Y, W | S) == pytest.approx(model.effect(X, Y), abs=1e-7)
            slopes = model.regression(W | S, Y, X)
            level = model.regression(S, W | S, set()) @ slopes
            assert level == pytest.approx(0 * level, abs=1e-7)
            found += 1
        if len(X) == len(Y) == 1:
            optimal = causal.optimal_adjustment_set(g, X, Y)
            exists = Y <= d.possible_descendants(X) and any(map(is_valid, subsets(rest - S)))
            assert is_valid(optimal) if exists else optimal is None
    assert found > 15 and changed > 15


def test_what_selection_does_to_the_usual_examples():
    collider = graph("x --> y; x <-- a --> s <-- b --> y", selected="s")
    assert causal.adjustment_set(collider, "x", "y") is None
    assert str(causal.explain_adjustment_set(collider, "x", "y", "a")).endswith(
        "no set is, since selection depends on the outcome by the open walk y <-- b --> s."
    )
    upstream = graph("x --> y <-- a --> c <-- b --> s; b --> x", selected="s")
    assert list(causal.minimal_adjustment_sets(upstream, "x", "y")) == [set()]
    assert causal.is_adjustment_set(upstream, "x", "y", ["s"])
    assert causal.adjustment_set(graph("x --> y", selected="x"), "x", "y") is None
    with pytest.raises(GraphError, match="direct effects do not cover selection"):
        causal.adjustment_set(upstream, "x", "y", effect="direct")
    with pytest.raises(GraphError, match="selection is not covered in a PAG"):
        causal.adjustment_set(graph("x o-o y o-o s", selected="s"), "x", "y")
