"""`controls`, against all valid sets."""

from collections import Counter
from dataclasses import replace

import pytest

from causal import families, knowledge
from causal.oracle import subsets
from causal.samples import KINDS, graph, queries, selecting
from ciflyc import causal
from ciflyc_runtime import GraphError

pytestmark = pytest.mark.filterwarnings("error")


def by_definition(covariates, is_valid, forbidden):
    valid = [W for W in subsets(covariates) if is_valid(W)]

    def verdict(v):
        holding = sum(v in W for W in valid)
        if holding:
            return "needed" if holding == len(valid) else "optional"
        return "forbidden" if v in forbidden else "harmful"

    return {v: verdict(v) for v in covariates} if valid else None


@pytest.mark.parametrize("kind", KINDS)
def test_dags_admgs_and_cpdags(kind):
    seen = Counter()
    for _, d, X, Y, rest in queries(kind, 100):
        forbidden = {v for dag in d.members for v in dag.forbidden(X, Y)}
        expected = by_definition(rest - d.latent, lambda W: d.is_adjustment_set(X, Y, W), forbidden)  # noqa: B023
        assert causal.controls(d.graph, X, Y) == expected
        seen.update((expected or {}).values())
    assert {"needed", "optional", "forbidden"} <= set(seen)
    assert kind != "ADMG" or seen["harmful"]


def check_family(f, X, Y, rest):
    forbidden = f.in_some_member("forbidden", X, Y)
    expected = by_definition(rest - f.latent, lambda W: f.is_adjustment_set(X, Y, W), forbidden)
    assert causal.controls(f.graph, X, Y) == expected


@pytest.mark.parametrize("kind", families.CLASSES)
def test_mpdags_mags_and_pags(kind):
    for rng, f, X, Y, rest in families.questions(kind, 12):
        latent = frozenset(v for v in sorted(rest) if rng.random() < 0.15)
        check_family(replace(f, latent=latent), X, Y, rest)


@pytest.mark.parametrize("source", knowledge.SOURCES)
def test_more_or_fewer_marks(source):
    answered = 0
    for _, f, X, Y, rest in knowledge.questions(source, 6):
        try:
            check_family(f, X, Y, rest)
            answered += 1
        except GraphError as error:
            assert knowledge.class_count(f) > 1 and "suits all members" in str(error)
    assert answered


def test_selection():
    for rng, d, X, Y, rest in queries("ADMG", 60):
        if rest:
            g = selecting(d, {rng.choice(sorted(rest))})
            is_valid = lambda W: causal.is_adjustment_set(g, X, Y, W)  # noqa: B023, E731
            assert causal.controls(g, X, Y) == by_definition(
                rest - d.latent, is_valid, d.forbidden(X, Y)
            )


def test_a_collider_is_harmful_only_if_its_path_cannot_be_blocked():
    text = "x --> y; x <-- a --> m <-- b --> y"
    assert causal.controls(graph(text), "x", "y")["m"] == "optional"
    assert causal.controls(graph(text, latent=["a", "b"]), "x", "y") == {"m": "harmful"}
