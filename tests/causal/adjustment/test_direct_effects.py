"""Adjustment for a direct effect, against the coefficients of linear models."""

import pytest

from causal.finders import check_family
from causal.linear import LinearModel
from causal.samples import graph, queries
from ciflyc import causal
from ciflyc_runtime import GraphError


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_direct_effects(kind):
    """A set is valid if and only if it gives the edge's coefficient in a random linear model."""
    found = 0
    for rng, d, X, Y, rest in queries(kind, 40, most=1):
        model = LinearModel(rng, d)
        coefficient = model.weights[model.at(Y), model.at(X)].item()

        def is_valid(W, model=model, d=d, X=X, Y=Y, coefficient=coefficient):
            return not W & d.latent and abs(model.regression(X, Y, W).item() - coefficient) < 1e-9

        found += len(check_family(d.graph, X, Y, is_valid, rest, rng, d, effect="direct"))
    assert found > 50


def test_bad_choices():
    g = graph("x <-- c --> y; w --- v")
    with pytest.raises(ValueError, match="effect is 'total' or 'direct', not 'both'"):
        causal.is_adjustment_set(g, "x", "y", [], effect="both")
    with pytest.raises(GraphError, match="covers only DAGs and ADMGs"):
        causal.adjustment_sets(g, "x", "y", effect="direct")
    with pytest.raises(GraphError, match="one node each"):
        causal.adjustment_set(graph("x <-- c --> y"), ["x", "c"], "y", effect="direct")
