"""Graphs in a form that tests can compare with literals."""

import os

import pytest
from hypothesis import HealthCheck, settings

from ciflyc.formats import parse_graph
from ciflyc_runtime import GraphError

# The same examples on every run; CIFLYC_FUZZ_EXAMPLES raises their number for a long hunt.
seeded = settings(
    max_examples=int(os.environ.get("CIFLYC_FUZZ_EXAMPLES", "40")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def edges(graph):
    """Return the edges as text such as "a --> b", with a symmetric edge's ends in order."""
    found = []
    for kind in graph.edge_types:
        for pair in graph.edges(kind):
            a, b = sorted(map(str, pair)) if kind in ("<->", "---", "o-o") else pair
            found.append(f"{a} {kind} {b}")
    assert len(set(found)) == len(found)
    return set(found)


def facts(graph):
    return set(graph.nodes), edges(graph), dict(graph.roles)


def refusal(text, **options):
    """Return the message with which the text is refused."""
    with pytest.raises(GraphError) as caught:
        parse_graph(text, **options)
    return str(caught.value)
