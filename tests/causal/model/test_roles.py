"""How the causal functions read the roles of nodes."""

import warnings

import pytest

from causal.samples import graph
from ciflyc import causal
from ciflyc_runtime import Graph


def test_adjusted_nodes_that_were_passed_draw_no_warning():
    g = graph("x <-- c --> y <-- d; x --> y", adjusted=["c", "d"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert causal.is_adjustment_set(g, "x", "y", ["c", "d"])
        assert causal.minimal_adjustment_set(g, "x", "y", include={"c", "d"}) == {"c", "d"}
        assert not causal.is_d_separated(g, "x", "y", ("c", "d"))
    with pytest.warns(UserWarning, match="ignores the role 'adjusted' of 'd'$"):
        causal.is_adjustment_set(g, "x", "y", "c")


def test_other_spellings_of_roles():
    edges = {"-->": [("u", "x"), ("u", "y"), ("x", "y")]}
    for word in ("latents", "Unobserved", "hidden"):
        assert causal.adjustment_set(Graph(edges, roles={word: "u"}), "x", "y") is None
    with pytest.warns(UserWarning, match="'latnet' has no meaning.*did you mean 'latent'"):
        causal.adjustment_set(Graph(edges, roles={"latnet": "u"}), "x", "y")


def test_an_unknown_node_is_shown_some_that_exist():
    g = Graph({"-->": [("X1", "X2")]}, ["X1", "X2", "X3"])
    with pytest.raises(ValueError, match="unknown node 'ads' in x; the nodes are 'X1', 'X2', 'X3'"):
        causal.ancestors(g, "ads")
