"""Ancestors, descendants, and causal and forbidden nodes, against brute force."""

import pytest

from causal.samples import KINDS, queries
from ciflyc import causal


@pytest.mark.parametrize("kind", KINDS)
def test_ancestral_relations(kind, engine):
    for _, d, X, Y, _ in queries(kind, 50):
        g = d.graph
        assert causal.ancestors(g, X) == d.ancestors(X)
        assert causal.descendants(g, X) == d.descendants(X)
        assert causal.possible_ancestors(g, X) == d.possible_ancestors(X)
        assert causal.possible_descendants(g, X) == d.possible_descendants(X)
        if d.amenable(X, Y):
            assert causal.causal_nodes(g, X, Y) == d.causal(X, Y)
        else:  # the paper's definition counts walks, which may turn back along an undirected edge
            assert causal.causal_nodes(g, X, Y) >= d.causal(X, Y)
        assert causal.forbidden_nodes(g, X, Y) == d.possible_descendants(d.causal(X, Y)) | X
