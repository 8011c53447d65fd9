"""One counterexample for each departure from the printed paper; see docs/errata.md."""

from causal.samples import graph
from ciflyc import causal
from ciflyc_primitives import (
    backdoor_connected_cpdag,
    causal_blocked_admg,
    forbidden_path_cpdag,
    latent_bidirected_admg,
    non_causal_cpdag,
    optimal_instrument_admg,
)


def test_the_way_up_from_y_must_not_pass_x():
    g = graph("z --> x --> y")
    assert optimal_instrument_admg.reach(g, S="y", A="z", B=["x", "y"]) == {"z"}  # as printed
    assert optimal_instrument_admg.reach(g, S="y", A="z", B="y") == set()
    assert causal.optimal_instrument(g, "x", "y") == ({"z"}, set(), True)


def test_an_optimal_instrument_needs_no_parent():
    assert causal.optimal_instrument(graph("z <-> x --> y"), "x", "y") == ({"z"}, set(), True)


def test_the_finder_asks_for_dependence():
    g = graph("z --> x --> y", nodes=["unrelated", "z", "x", "y"])
    assert list(causal.instruments(g, "x", "y")) == [({"z"}, set())]


def test_the_listing_leaves_out_instruments_that_need_other_covariates():
    g = graph("y <-- x --> c <-- z")
    assert causal.is_instrument(g, "x", "y", "z", "c")
    assert list(causal.instruments(g, "x", "y")) == [({"c"}, set())]


def test_the_back_door_table_needs_the_causal_nodes():
    g = graph("x --> y <-- a")
    assert backdoor_connected_cpdag.reaches(g, "y", X="x")  # as printed
    assert not backdoor_connected_cpdag.reaches(g, "y", X="x", C="y")
    assert causal.is_adjustment_set(g, "x", "y", [])


def test_causal_nodes_lie_below_x_and_above_y():
    assert causal.causal_nodes(graph("x --> y <-- a"), "x", "y") == {"y"}


def test_a_non_causal_walk_may_not_begin_by_entering_another_treatment():
    g = graph("2 --> 0 <-- 1; 0 --> 3 <-- 1")
    assert non_causal_cpdag.reach(g, X=["0", "1"]) == {"2"}


def test_the_forbidden_table_returns_walks_that_do_meet_w():
    assert forbidden_path_cpdag.reach(graph("a <-- x --> w --> y"), X="x", W="w") == {"w", "y"}


def test_latent_projection_has_forks_and_bidirected_edges_but_no_loops():
    for walk in ("a <-- l --> b", "a <-> l --> b", "a <-- l <-> b", "a <-- l <-- k --> b"):
        g = graph(walk)
        latent = set(g.nodes) - {"a", "b"}
        assert latent_bidirected_admg.reach(g, X="a", L=latent) == {"b"}
        assert causal.latent_projection(g, latent).edges("<->") == [("a", "b")]


def test_the_causal_blocked_table_leaves_out_w_itself():
    g = graph("z --> x --> w")
    assert causal_blocked_admg.reach(g, X="x", W="w") == set()
    assert causal.instrumented_outcomes(g, "x", "z", "w") == set()


def test_walks_may_pass_through_the_outcome():
    assert not causal.is_instrument(graph("z --> x --> y --> w"), "x", "y", "z", "w")
