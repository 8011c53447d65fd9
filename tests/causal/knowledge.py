"""Graphs with more or fewer marks than their class has, each with its members."""

from functools import cache
from random import Random

from causal.families import (
    Family,
    dags_in,
    diagram_of,
    family,
    mag_of,
    mags_in,
    marks_of,
    random_admg,
    separations,
    unshielded_colliders,
)
from causal.samples import graph, scaled, seeds, some
from ciflyc import causal
from ciflyc_runtime import GraphError

SOURCES = ("PDAG", "tiers", "any marks", "split")

# The edge b o-> y is b --> y in one Markov equivalence class, and b <-> y in the other.
TWO_CASES = "d o-> x <-o b o-> y; x --> y"


def with_circles(nodes, marks):
    return Family("PAG", marks, mags_in(nodes, marks))


def drawn(text):
    g = graph(text)
    return with_circles(g.nodes, marks_of(g))


def keeping(rng, marks, share):
    """Keep the unshielded colliders of a MAG, and this share of its other marks."""
    heads = {(v, b) for a, b, c in unshielded_colliders(marks) for v in (a, c)}

    def end(v, w, mark):
        return mark if (v, w) in heads or rng.random() < share else "o"

    ends = {(a, b): f"{end(b, a, e[0])}-{end(a, b, e[2])}" for (a, b), e in marks.items()}
    # Without selection bias, a tail faces an arrowhead.
    return {pair: {"--o": "-->", "o--": "<--"}.get(e, e) for pair, e in ends.items()}


def pdag(rng):
    dag = random_admg(rng, rng.choice([4, 5, 6]), rng.randint(4, 8))
    marks = keeping(rng, marks_of(dag), 0.15)
    marks = {pair: "---" if e == "o-o" else marks_of(dag)[pair] for pair, e in marks.items()}
    return Family("MPDAG", marks, dags_in(diagram_of(dag.nodes, marks)))


def under_tiers(rng):
    """Give a PAG an arrowhead at the later end of each edge between two tiers, as FCI does."""
    pag = family("PAG", rng.randrange(scaled(40)))
    truth = rng.choice(pag.members)
    order = sorted(pag.nodes, key=lambda v: (len(truth.ancestors({v})), rng.random()))
    late = set(order[rng.randrange(1, len(order)) :])
    marks = {
        (a, b): ("<" if a in late and b not in late else e[0])
        + "-"
        + (">" if b in late and a not in late else e[2])
        for (a, b), e in pag.marks.items()
    }
    return with_circles(pag.nodes, marks)


def any_marks(rng):
    p = rng.choice([4, 5, 5, 6])
    while len(marks := mag_of(random_admg(rng, p, rng.randint(p - 1, p + 2), 1))) > 8:
        pass
    return with_circles(rng.sample("abcdef"[:p], p), keeping(rng, marks, rng.choice([0.2, 0.5])))


def split(rng):
    """Grow a graph around a discriminating path whose last edge is left open."""
    while True:
        core = graph("a --> b --> d; c --> b; " + rng.choice(["c --> d", "c <-> d"]))
        joined = sorted(some(rng, "abcd"))
        marks = marks_of(core) | {(v, "e"): rng.choice(["-->", "<--"]) for v in joined}
        d = diagram_of(rng.sample("abcde", 5), marks)
        if not any(a in d.descendants({b}) for a, b in d.directed):
            marks = mag_of(d)
            f = with_circles(d.nodes, keeping(rng, marks, 0.3) | {("b", "d"): marks["b", "d"]})
            if class_count(f) > 1:
                return f


def class_count(f):
    return len({separations(d) for d in f.members})


@cache
def sample(source, seed):
    """Return a graph that has members and is of no class."""
    rng = Random(f"{source} {seed}")
    make = dict(zip(SOURCES, (pdag, under_tiers, any_marks, split), strict=True))[source]
    while True:
        f = make(rng)
        try:
            causal.graph_class(f.graph)
        except GraphError:
            return f


def questions(source, count=12):
    for seed in seeds(count):
        rng, f = Random(seed), sample(source, seed)
        arcs = sorted(f.members[0].directed)
        for _ in range(5):
            nodes = rng.sample(f.nodes, len(f.nodes))
            # Most random pairs have no effect or none that can be found, which is the dull case.
            if arcs and rng.random() < 0.7:
                x, y = rng.choice(arcs)
                nodes.sort(key=lambda v: (v == y) - (v == x))
            X, Y = set(nodes[: rng.choice([1, 1, 2])]), set(nodes[-rng.choice([1, 1, 2]) :])
            yield rng, f, X, Y, set(nodes) - X - Y


def separated(f, X, Y, Z):
    return all(d.separated(X, Y, Z) for d in f.members)
