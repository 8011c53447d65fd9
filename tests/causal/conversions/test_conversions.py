"""What is an MPDAG, a MAG or a PAG, how the rest is refused or mended, and conversions."""

import re
from itertools import combinations
from random import Random

import numpy as np
import pytest

from causal.families import (
    MAG_EDGES,
    all_marks,
    classes_of_mags,
    dags_in,
    diagram_of,
    each_shape,
    equivalent_mags,
    family,
    graph_of,
    is_mag,
    mag_of,
    mags_in,
    marks_of,
    mirrored,
    random_admg,
    separations,
    shared_arrows,
    shared_marks,
)
from causal.oracle import Diagram
from causal.samples import a_few, graph, seeds, some
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError

PDAG_EDGES = ("-->", "<--", "---")
PAG_EDGES = (*MAG_EDGES, "o->", "<-o", "o-o")


def refusal(g):
    """Return the message with which `g` is refused. The first edge in it must be one of g's."""
    with pytest.raises(GraphError) as caught:
        causal.graph_class(g)
    a, edge, b = re.search(r"(\w) ([-<o]-[->o]) (\w)", str(caught.value)).groups()
    marks = {(str(v), str(w)): name for (v, w), name in marks_of(g).items()}
    assert marks[a, b] == edge if a < b else marks[b, a] == mirrored(edge)
    return str(caught.value)


def check_partially_directed(nodes, marks):
    g, dags = graph_of(nodes, marks), dags_in(diagram_of(nodes, marks))
    if not dags:
        assert causal.consistent_extension(g) is None
        assert re.search("has a cycle|no DAG fits", refusal(g))
        with pytest.raises(GraphError, match="cycle"):
            causal.mpdag(g)
        return
    assert Diagram.of(causal.consistent_extension(g)).directed in [d.directed for d in dags]
    assert marks_of(causal.mpdag(g)) == shared_arrows(dags)
    if marks != shared_arrows(dags):
        assert "mpdag(g) or cpdag(consistent_extension(g)) fixes it" in refusal(g)
    elif len(dags) == 1:
        assert causal.graph_class(g) == "DAG"
    else:
        assert causal.graph_class(g) == ("CPDAG" if marks == marks_of(dags[0].cpdag()) else "MPDAG")


def test_every_partially_directed_graph_on_four_nodes():
    for marks in each_shape(4, PDAG_EDGES):
        check_partially_directed(range(4), marks)


def test_larger_partially_directed_graphs():
    for seed in seeds(100):
        rng = Random(seed)
        dag = random_admg(rng, 6, rng.randint(6, 10))
        marks = marks_of(dag if seed % 2 else dag.cpdag())
        changed = {pair: rng.choice([*PDAG_EDGES, "---"]) for pair in sorted(some(rng, marks))}
        check_partially_directed(dag.nodes, marks | changed)


def test_background_knowledge_keeps_the_members_that_obey_it():
    outcomes = set()
    for seed in seeds(300):
        rng, f = Random(seed), family("MPDAG", seed // 8)
        arcs = sorted(rng.choice(f.members).directed)
        required = rng.sample(arcs, rng.randint(0, 2))
        required += [tuple(rng.sample(f.nodes, 2))] * (seed % 5 == 0)
        forbidden = [tuple(rng.sample(f.nodes, 2)) for _ in range(rng.randint(0, 2))]
        a, b, c = rng.sample(f.nodes, 3)
        tiers = rng.choice([[], [], [a, [b, c]], [[a], [b], [c]]])
        late = [(v, w) for early, later in combinations(tiers, 2) for v in later for w in early]
        kept = [
            d
            for d in f.members
            if d.directed.issuperset(required) and d.directed.isdisjoint(forbidden + late)
        ]
        outcomes.add(bool(kept))
        if kept:
            assert marks_of(causal.mpdag(f.graph, required, forbidden, tiers)) == shared_arrows(
                kept
            )
        else:
            with pytest.raises(GraphError, match="calls for"):
                causal.mpdag(f.graph, required, forbidden, tiers)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "knowledge, message",
    [
        ({"required": ["ab", "cb"]}, r"list of pairs such as .*; got 'ab'"),
        ({"required": ("a", "b")}, r"list of pairs such as .*; got 'a'"),
        ({"forbidden": None}, r"forbidden is a list of pairs .*; got None"),
        ({"required": [("a", "B")]}, "unknown node 'B' in required"),
        (
            {"required": [("a", "b"), ("c", "b")]},
            "required calls for c --> b, but the graph and the knowledge before it imply b --> c",
        ),
        ({"required": [("a", "c")]}, "a --> c, but the two are not adjacent"),
        (
            {"forbidden": [("u", "v")]},
            "forbidding u --> v calls for v --> u, but the graph has u -->",
        ),
        ({"tiers": ["v", "u"]}, "the order of the tiers calls for v --> u"),
        ({"tiers": [["a", "b"], ["b"]]}, "two hold 'b'"),
        ({"tiers": {"a": 1, "b": 0}}, "tiers is a list of node sets"),
        ({"tiers": {"a", "b"}}, "a set, which has no order"),
    ],
)
def test_knowledge_at_fault_is_named(knowledge, message):
    with pytest.raises(GraphError, match=message):
        causal.mpdag(graph("a --- b --- c; u --> v"), **knowledge)


def test_knowledge_may_be_any_iterable():
    g = Graph({"---": [(0, 1), (1, 2)]})
    for knowledge in ({"required": np.array([[0, 1]])}, {"tiers": iter([range(1), {1}])}):
        assert causal.mpdag(g, **knowledge).edges("-->") == [(0, 1), (1, 2)]


def test_rule_four():
    g = graph("a --- b --- c --- e; a --- c; a --- e")
    assert causal.mpdag(g, [("e", "c")]).edges("-->") == [("a", "b"), ("c", "b"), ("e", "c")]


def test_members_that_quicker_methods_miss():
    triangle = causal.consistent_extension(graph("a --- c --- b --> a"))
    assert causal.graph_class(triangle) == "DAG"
    assert causal.consistent_extension(graph("a --> b --- c", "c b a".split())).edges("-->") == [
        ("b", "c"),
        ("a", "b"),
    ]
    assert "cannot be directed" in refusal(graph("a --- b --- c --- e --- a"))


@pytest.mark.parametrize(
    "text, kind, message",
    [
        ("a --> b --- a", None, "both .*a --> b and a --- b|both b <-- a and b --- a"),
        ("a --> b <-> a", "MAG", "both a --> b and a <-> b"),
        ("a o-> b o-> a", None, "both b <-o a and b o-> a"),
        ("a o-> a", None, "a o-> a is a loop"),
        ("a o-o a", None, "a o-o a is a loop"),
        ("a o-> b", "MAG", "declared a MAG, but the edge a o-> b has a circle"),
        ("a --- b", "MAG", "selection bias, which the edge a --- b means"),
        (
            "a --> b --> c <-> a",
            "MAG",
            "not a MAG: a --> b --> c <-> a is an almost directed cycle",
        ),
        (
            "a <-> b <-> c <-> e; b --> e; c --> a",
            "MAG",
            "not a MAG: a <-> b <-> c <-> e is an inducing path whose ends are not adjacent",
        ),
        ("a o-> b", None, r"it has a o-> b, but .* has a o-o b; pag\(g\) fixes it"),
        ("a --> b", "PAG", r"it has a --> b, but .* has a o-o b; pag\(g\) fixes it"),
        ("a o-o b o-o c o-o e o-o a", None, "no MAG fits the graph"),
        (" --> ".join(f"v{i}" for i in range(99)) + " <-> v0", "MAG", r"v27 \.\.\. v98 <-> v0 is"),
    ],
)
def test_the_cause_is_shown(text, kind, message):
    with pytest.raises(GraphError, match=message):
        causal.graph_class(graph(text, kind=kind))


def test_every_graph_on_four_nodes_that_is_declared_a_mag():
    mags = {d for members in classes_of_mags(4) for d in members}
    assert sum(len(members) for p in (2, 3, 4) for members in classes_of_mags(p)) == 2552
    for marks in each_shape(4, MAG_EDGES):
        g = graph_of(range(4), marks, "MAG")
        if diagram_of(range(4), marks) in mags:
            assert causal.graph_class(g) == "MAG"
        elif "has a cycle" not in refusal(g):
            assert marks_of(causal.mag(g)) == mag_of(diagram_of(range(4), marks))


@pytest.mark.parametrize("p", [2, 3, 4])
def test_the_pag_of_every_small_mag(p):
    """Every class is tried, each with `a_few` of its members."""
    rng = Random(0)
    for mags in classes_of_mags(p):
        marks = shared_marks(mags)
        for mag in a_few(rng, mags, 6):
            assert marks_of(causal.pag(mag.graph)) == marks
        g = graph_of(range(p), marks, "PAG")
        assert causal.graph_class(g) == "PAG"
        assert marks_of(causal.mag(g)) in map(marks_of, mags)


def test_the_mag_of_a_graph_with_latent_nodes(engine):
    for seed in seeds(50 if engine == "python" else 15):
        rng = Random(seed)
        d = random_admg(rng, 6, rng.randint(4, 8), rng.choice([0, 2, 4, 5]))
        latent = some(rng, d.nodes, 0.2)
        found = causal.mag(d.graph, latent)
        assert marks_of(found) == mag_of(d, latent)
        assert (found.kind, found.nodes) == ("MAG", tuple(v for v in d.nodes if v not in latent))


def test_the_pag_of_larger_mags():
    for seed in seeds(40):
        f = family("PAG", seed)
        assert marks_of(causal.pag(f.members[-1].graph)) == f.marks
        # Leaving a node out of a PAG is leaving it out of any member.
        assert marks_of(causal.pag(f.graph, "a")) == marks_of(causal.pag(f.members[0].graph, "a"))


def check_circles(nodes, marks):
    g = graph_of(nodes, marks, "PAG")
    mags = mags_in(nodes, marks)
    if not mags:
        assert re.search("has a cycle|no MAG fits", refusal(g))
        with pytest.raises(GraphError):
            causal.pag(g)
        return
    member = diagram_of(nodes, marks_of(causal.mag(g)))
    assert member in mags
    right = shared_marks(equivalent_mags(member))
    assert marks_of(causal.pag(g)) == right
    if marks == right:
        assert causal.graph_class(g) == "PAG"
    else:
        assert "pag(g) fixes it" in refusal(g)


def test_graphs_with_circles_are_taken_mended_or_refused():
    for marks in all_marks(range(3), PAG_EDGES):
        check_circles(range(3), marks)
    for seed in seeds(120):
        rng, f = Random(seed), family("PAG", seed // 3)
        changed = {pair: rng.choice(PAG_EDGES) for pair in sorted(some(rng, f.marks, 0.25))}
        check_circles(f.nodes, f.marks | changed)


def test_a_member_may_need_an_arrowhead_where_a_tail_would_close_a_cycle():
    g = graph("a o-> b o-> c o-> e o-> a; a <-> c; b <-> e")
    check_circles(g.nodes, marks_of(g))
    assert causal.graph_class(causal.pag(g)) == "PAG"


def test_the_search_for_a_member_says_when_it_gives_up(monkeypatch):
    monkeypatch.setattr("ciflyc.causal._model.classes.pag._MOST_DEAD_ENDS", 1)
    assert "gave up" in refusal(graph("a o-o b o-o c o-o e o-o a"))


@pytest.mark.parametrize(
    "text, edge",
    [
        ("a --> c <-- b", "a o-> c"),
        ("a --> b --> y; a --> e --> y", "b --> y"),  # R9
        ("b --> a --> e <-- b; a --> c <-- e; f --> c", "a o-> c"),  # Its walk is shielded.
        ("a --> b --> e --> c <-- a --> v <-- b; v --> e; v --> c", "v --> c"),  # R10
        (
            "a --> b --> y; c --> v --> e --> b; v <-> f --> b; c --> y <-- v; e --> y <-- f",
            "v --> y",  # R8
        ),
        ("c --> v <-> b --> y <-- v", "b --> y"),  # R4
        ("c --> v <-> b <-> y <-- v", "b <-> y"),
    ],
)
def test_edges_that_need_a_rare_rule(text, edge):
    a, name, b = edge.split()
    marks = marks_of(causal.pag(graph(text)))
    assert name == (marks[a, b] if a < b else mirrored(marks[b, a]))


def test_the_projection_is_not_the_mag():
    g = graph("z --> x --> y; x <-- u --> y", latent="u")
    assert marks_of(causal.mag(g)) == marks_of(graph("z --> x --> y <-- z"))


def test_markov_equivalence_is_having_the_same_separations():
    verdicts = []
    for seed in seeds(150):
        rng = Random(seed)
        f = family(rng.choice(["MPDAG", "MAG", "PAG"]), seed // 6)
        first = rng.choice(f.members)
        marks = marks_of(first) | {rng.choice(sorted(f.marks)): rng.choice(MAG_EDGES)}
        other = diagram_of(sorted(f.nodes), marks)
        if is_mag(other):
            verdicts.append(separations(first) == separations(other))
            assert causal.is_markov_equivalent(f.graph, other.graph) is verdicts[-1]
    assert 25 < sum(verdicts) < len(verdicts) - 25


def test_the_same_unshielded_colliders_do_not_make_mags_equivalent():
    first, second = (graph(f"c --> v <-> b {e} y <-- v", kind="MAG") for e in ("-->", "<->"))
    assert not causal.is_markov_equivalent(first, second)
    with pytest.raises(GraphError, match="different nodes: only one has 'c'"):
        causal.is_markov_equivalent(first, second.without("c"))


@pytest.mark.parametrize("name", ["consistent_extension", "mpdag", "mag", "pag"])
def test_labels_isolated_nodes_and_roles_survive(name):
    nodes = ("alone", (1, 2), 7, "c")
    g = Graph({"-->": [((1, 2), "c")], "<--": [("c", 7)]}, nodes, {"exposure": 7})
    result = getattr(causal, name)(g)
    assert (result.nodes, result.roles) == (nodes, {"exposure": {7}})
    assert result.edges("o->" if name == "pag" else "-->") == [((1, 2), "c"), (7, "c")]
    for size in (0, 3):
        empty = getattr(causal, name)(Graph({}, size))
        assert causal.graph_class(empty) == (name.upper() if name in ("mag", "pag") else "DAG")
        assert causal.is_markov_equivalent(empty, Graph({}, size))
