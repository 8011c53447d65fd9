"""What counts as a DAG, an ADMG or a CPDAG, and how the rest is refused."""

import re
import weakref
from itertools import combinations, product

import pytest

from causal.small_graphs import equivalence_classes
from ciflyc import causal
from ciflyc.causal._model.classes import cpdag
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.structures import parts


def test_every_partially_directed_graph_on_four_nodes(engine):
    pairs, cpdags = list(combinations(range(4), 2)), equivalence_classes(4)
    assert len(cpdags) == 185
    for marks in product("><- ", repeat=len(pairs)):
        marked = list(zip(pairs, marks, strict=True))
        directed = frozenset(e[:: 1 if mark == ">" else -1] for e, mark in marked if mark in "><")
        undirected = frozenset(e for e, mark in marked if mark == "-")
        if not undirected:
            continue
        g = Graph({"-->": directed, "---": undirected}, 4)
        if (directed, undirected) in cpdags:
            assert causal.graph_class(g) == "CPDAG"
            continue
        with pytest.raises(GraphError, match=r"not a CPDAG|has a cycle") as caught:
            causal.parent_aid(g, g)
        a, kind, b = re.search(r"(\d) (-->|---) (\d)", str(caught.value)).groups()
        edge = (int(a), int(b))
        assert edge in directed if kind == "-->" else tuple(sorted(edge)) in undirected


@pytest.mark.parametrize(
    "edges, message",
    [
        ({"-->": ["ab", "bc", "cd", "db", "de"]}, "cycle: b --> c --> d --> b$"),
        ({"-->": ["aa"]}, "cycle: a --> a$"),
        ({"-->": ["ab"], "<--": ["ab"], "---": ["cd"]}, "cycle: a --> b --> a$"),
        (
            {"-->": ["ab"], "---": ["bc"]},
            "b --- c cannot be undirected, given a --> b without a --> c",
        ),
        ({"-->": ["ab"], "---": ["ab"]}, "both b --- a and a --> b"),
        ({"-->": ["ab"], "---": ["cd"]}, "a --> b should be undirected"),
        ({"---": ["ab", "bc", "cd", "da"]}, "cycle without a chord"),
        ({"---": ["aa"]}, "a --- a is a loop"),
        ({"---": ["ab"], "<->": ["bc"]}, "neither an ADMG nor a CPDAG"),
        ({"<->": ["ab"]}, "parent_aid covers only DAGs and CPDAGs, and the edge a <-> b"),
        ({"o->": ["ab"]}, "parent_aid covers only DAGs and CPDAGs, and the edge a o-> b.* a PAG"),
        ({"->": ["ab"]}, "a -> b"),
    ],
)
def test_the_cause_is_shown(edges, message):
    g = {kind: list(map(tuple, pairs)) for kind, pairs in edges.items()}
    with pytest.raises(GraphError, match=message):
        causal.parent_aid(g, g)


def test_a_long_cycle_is_cut_short():
    g = {"-->": [(v, (v + 1) % 9999) for v in range(9999)]}
    with pytest.raises(GraphError, match=r"0 --> 1 .* \(9999 nodes in all\) --> 9998 --> 0$"):
        causal.ancestors(g, 0)


@pytest.mark.parametrize("ask", [causal.is_d_separated, causal.d_connected, causal.open_walk])
def test_separation_in_a_cycle_points_to_sigma_separation(ask):
    cycle = {"-->": [("a", "b"), ("b", "a")]}
    with pytest.raises(GraphError, match="cycle: a --> b --> a; is_sigma_separated covers"):
        ask(cycle, "a", "b")
    # That function would refuse these too.
    for g in (cycle | {"---": [("b", "c")]}, {"<->": [("a", "a"), ("a", "b")]}):
        with pytest.raises(GraphError, match=r"(--> a|is a loop)$"):
            ask(g, "a", "b")


def test_repeated_edges_are_one_edge():
    g = {"-->": [(0, 2), (1, 2), (0, 2)], "<--": [(2, 1)], "---": [(3, 4), (4, 3), (3, 4)]}
    assert causal.possible_ancestors(g, 2) == {0, 1, 2}
    assert causal.shd(g, {"-->": [(0, 2), (1, 2)], "---": [(3, 4)]}).mistakes == 0


def test_validation_can_be_waived_and_is_not_then_taken_as_passed():
    g = Graph({"-->": [(0, 1)], "---": [(1, 2)]})
    assert causal.parent_aid(g, g, validate=False).mistakes == 0
    with pytest.raises(GraphError, match="not a CPDAG"):
        causal.parent_aid(g, g)


def test_a_graph_is_validated_once(monkeypatch):
    g, calls = Graph({"---": [(0, 1)]}), []
    check = cpdag.is_cpdag
    monkeypatch.setattr(cpdag, "is_cpdag", lambda s: calls.append(s) or check(s))
    causal.parent_aid(g, g)
    causal.ancestors(g, 0)
    assert len(calls) == 1


def test_a_validated_graph_is_freed_without_the_garbage_collector():
    g = Graph({"---": [(0, 1)]})
    causal.minimal_separator(g, 0, 1)
    structure = weakref.ref(parts(g)[1])
    del g
    assert structure() is None
