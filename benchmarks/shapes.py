"""Time and memory of causal questions on awkward shapes, at a usual size and at ten times that.

Each run takes a new graph, so that its checks count too. Memory is Python's peak.
"""

import tracemalloc
from contextlib import suppress
from itertools import combinations, pairwise, product

from ciflyc import causal
from ciflyc_runtime import Graph, GraphError

from .harness import Row, relative


def chain(p):
    return list(pairwise(range(p)))


def clique(edges):
    p = round((2 * edges) ** 0.5)
    return lambda: next(causal.members({"---": list(combinations(range(p), 2))}))


def star(p):
    return lambda: next(causal.members({"---": [(0, v) for v in range(1, p)]}))


def shared_cause(p):
    arcs = chain(p) + [("u", v) for v in range(p)]
    return lambda: causal.report(Graph({"-->": arcs}, roles={"latent": "u"}), 0, p - 1)


def confounded_chain(p):
    edges = {"-->": chain(p), "<->": [(v, v + 2) for v in range(p - 2)]}
    return lambda: causal.report(edges, 0, p - 1)


def plain_chain(p):
    return lambda: causal.report({"-->": chain(p)}, 0, p - 1)


def variants_last(p):
    arcs = [("x", "y"), *((v, "x") for v in range(p))]
    return lambda: causal.report({"-->": arcs, "<->": [("x", "y")]}, "x", "y")


def variants_first(p):
    arcs = [*((v, "x") for v in range(p)), ("x", "y")]
    return lambda: causal.report({"-->": arcs, "<->": [("x", "y")]}, "x", "y")


def confounders(p):
    return lambda: causal.report({"-->": [("x", "y"), *product(range(p), "xy")]}, "x", "y")


def layers(p):
    arcs = [(v - v % 10 - 10 + (v + step) % 10, v) for v in range(10, p) for step in range(3)]
    return lambda: causal.report({"-->": arcs}, p // 2, p - 1)


def long_back_door(p):
    return lambda: causal.report({"-->": [*chain(p), (0, "x"), ("x", p - 1)]}, "x", p - 1)


def many_mediators(p):
    arcs = [*product("x", range(p)), *product(range(p), "y")]
    return lambda: causal.report({"-->": arcs, "<->": [("x", "y")]}, "x", "y")


def pag_star(p):
    return lambda: causal.ancestors({"o->": [(v, 0) for v in range(1, p)]}, 0)


def basis(p):
    return lambda: next(causal.implied_independencies({"-->": chain(p)}, "basis"))


def many_classes(p):
    starts = range(0, p, 4)
    circles = [(v + a, v + b) for v in starts for a, b in ((0, 1), (2, 1), (2, 3))]
    edges = {"o->": circles, "-->": [(v + 1, v + 3) for v in starts]}

    def refused():
        with suppress(GraphError):
            causal.ancestors(edges, 0)
            raise SystemExit("a graph with too many classes was not refused")

    return refused


SHAPES = {
    "the first of `members`, a clique (by its edges)": clique,
    "the first of `members`, a star": star,
    "`report`, a chain": plain_chain,
    "`report`, a chain with one latent cause": shared_cause,
    "`report`, a chain with `i <-> i+2`": confounded_chain,
    "`report`, many instruments after x and y": variants_last,
    "`report`, many instruments before x and y": variants_first,
    "`report`, many confounders": confounders,
    "`report`, layers of width 10": layers,
    "`report`, one long back-door path": long_back_door,
    "`report`, a wide front door": many_mediators,
    "`ancestors`, a PAG star": pag_star,
    'the first statement of `"basis"`, a chain': basis,
    "the refusal of a PAG with too many classes": many_classes,
}


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def rows():
    for name, shape in SHAPES.items():
        small, large = shape(1000), shape(10_000)
        times = relative(name, small, large, rounds=3)
        memory = f"{peak_megabytes(small):.1f} to {peak_megabytes(large):.1f} MB"
        yield Row(f"{name}, 10^3 to 10^4", "", times.python, f"{times.jit}; {memory}")
