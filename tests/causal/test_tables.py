"""The bundled tables that no test of a public function pins down, against their descriptions."""

import pytest

from causal.oracle import inner, is_directed, is_possibly_directed
from causal.samples import KINDS, queries, some
from ciflyc_primitives import (
    ancestors,
    backdoor_connected_cpdag,
    causal_blocked_admg,
    closure_admg,
    dconnected_dag,
    descendants,
    forbidden_path_cpdag,
    invalid_adjustment,
    latent_bidirected_admg,
    latent_directed_admg,
    non_causal_cpdag,
    not_amenable_cpdag,
    optimal_instrument_admg,
    parents,
    possible_ancestors,
    possible_descendants,
)

pytestmark = pytest.mark.usefixtures("engine")


@pytest.mark.parametrize("kind", KINDS)
def test_relations_that_avoid_a_set(kind):
    tables = {
        ancestors: {"<--"},
        descendants: {"-->"},
        possible_ancestors: {"<--", "---"},
        possible_descendants: {"-->", "---"},
    }
    for rng, d, X, _, rest in queries(kind, 30):
        W = some(rng, rest)
        assert parents.reach(d.graph, X=X) == d.parents(X)
        for table, steps in tables.items():
            expected = {n[-1] for n, e in d.paths(X) if set(e) <= steps and not W & set(n)}
            assert table.reach(d.graph, X=X, W=W) == expected


def test_bayes_ball():
    for rng, d, X, Y, rest in queries("DAG", 75):
        Z = some(rng, rest)
        expected = {v for v in Y | rest if not d.separated(X, {v}, Z - {v})}
        assert dconnected_dag.reach(d.graph, X=X, Z=Z) == expected | X


@pytest.mark.parametrize("kind", ["DAG", "CPDAG"])
def test_the_papers_two_ways_to_check_adjustment(kind):
    for rng, d, X, Y, rest in queries(kind, 150):
        g, W = d.graph, some(rng, rest - d.latent)
        outcomes = (Y | rest) - W
        valid = {y for y in outcomes if d.is_adjustment_set(X, {y}, W)}
        not_amenable = not_amenable_cpdag.reach(g, X=X)
        assert not_amenable == {y for y in Y | rest if not d.amenable(X, {y})}

        for y in outcomes - not_amenable:
            if not W & d.forbidden(X, {y}):
                C = d.causal(X, {y})
                assert backdoor_connected_cpdag.reaches(g, y, X=X, W=W, C=C) is (y not in valid)

        through_w = forbidden_path_cpdag.reach(g, X=X, W=W)
        on_path = {n[-1] for n, e in d.paths(X) if is_possibly_directed(e) and W & set(n)}
        assert on_path <= through_w if d.undirected else on_path == through_w
        assert outcomes - not_amenable - through_w - non_causal_cpdag.reach(g, X=X, W=W) == valid


@pytest.mark.parametrize("kind", KINDS)
def test_invalid_adjustment_for_all_outcomes_at_once(kind):
    for rng, d, X, Y, rest in queries(kind, 75):
        W = some(rng, rest - d.latent)
        invalid = {y for y in (Y | rest) - W if not d.is_adjustment_set(X, {y}, W)}
        assert invalid_adjustment.reach(d.graph, X=X, W=W, A=Y | rest) - W == invalid


def test_causal_blocked():
    for rng, d, X, _, rest in queries("ADMG", 75, most=1):
        W = some(rng, rest)
        expected = {n[-1] for n, e in d.paths(X) if is_directed(e) and W & set(n[:-1])}
        assert causal_blocked_admg.reach(d.graph, X=X, W=W) == expected


def test_closure():
    for rng, d, X, Y, rest in queries("ADMG", 150):
        Z, A = some(rng, rest), some(rng, d.nodes, 0.8) | X
        for graph, removed in ((d, {}), (d.without_effect(Y, X), {"T": Y, "C": d.causal(Y, X)})):
            expected = {
                nodes[-1]
                for nodes, edges in graph.paths(X)
                if set(nodes) <= A
                and all(collider or v not in Z for v, collider in inner(nodes, edges))
            }
            assert closure_admg.reach(d.graph, X=X, Z=Z, A=A, **removed) == expected


def test_neighbours_in_a_latent_projection():
    for rng, d, X, _, rest in queries("ADMG", 75, most=1):
        L = some(rng, rest, 0.6)
        steps = d.projection(L).steps[min(X)]
        for table, edge in ((latent_directed_admg, "-->"), (latent_bidirected_admg, "<->")):
            assert table.reach(d.graph, X=X, L=L) == {v for kind, v in steps if kind == edge}


def test_the_papers_optimal_instrument():
    for _, d, X, Y, _ in queries("ADMG", 150, most=1):
        D = d.descendants(X)
        if Y <= D and not d.latent:
            A = set(d.nodes) - D
            W = optimal_instrument_admg.reach(d.graph, S=Y, A=A, B=D - X)
            Z = optimal_instrument_admg.reach(d.graph, S=X, A=A) - W
            expected = d.optimal_instrument(*X, *Y)
            assert (Z, W) == expected[:2] if expected else not Z
