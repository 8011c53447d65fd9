"""The paper's instrument simulation (appendix C) as a whole program, for timing from outside.

python -m benchmarks.simulation SIDE COUNT draws COUNT instances for each of the ten settings. It
lists the instruments, finds the optimal one, checks all of them, and prints a tally of the answers.
SIDE is ciflypy, compat (the same program with another import) or causal.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from itertools import combinations
from math import log
from random import Random

from .programs import Lists, OnAdmgs

# Each instrument as its z, its w and whether it passed the check.
Found = list[tuple[set[int], set[int], bool]]
Pairs = list[tuple[int, int]]


def on_tables(module: str) -> Callable[[int, Lists, int, int], Found]:
    paper = OnAdmgs(import_module(module))

    def solve(p: int, lists: Lists, x: int, y: int) -> Found:
        g = paper.build(lists)
        unusable, cut = paper.back_door(lists, g, x, y)
        found = [({z}, w) for z, w in paper.instruments(p, g, x, y, unusable, cut).items()]
        optimal = paper.optimal_instrument(p, g, x, y)
        if optimal:
            found.append(optimal)
        return [(z, w, paper.is_instrument(g, x, y, z, w, unusable, cut)) for z, w in found]

    return solve


def on_causal() -> Callable[[int, Lists, int, int], Found]:
    from ciflyc import causal
    from ciflyc_runtime import Graph

    def solve(p: int, lists: Lists, x: int, y: int) -> Found:
        g = Graph(lists, p)
        found = list(causal.instruments(g, x, y))
        optimal = causal.optimal_instrument(g, x, y)
        if optimal:
            found.append(optimal)
        return [(i.z, i.w, causal.is_instrument(g, x, y, i.z, i.w)) for i in found]

    return solve


def instance(rng: Random, pairs: Pairs, p: int, descends: bool) -> tuple[Lists, int, int]:
    """Return a graph, x and y. If `descends` is true, y is a descendant of x.

    The draws use the standard library alone, so that both sides pay the same little for them.
    """
    order = rng.sample(range(p), p)
    arcs = random_edges(rng, pairs, order, degree=3)
    lists = {"-->": arcs, "<->": random_edges(rng, pairs, order, degree=1)}
    if not descends:
        x, y = rng.sample(range(p), 2)
        return lists, x, y
    if not arcs:
        return instance(rng, pairs, p, descends)
    # Bit w of `below[v]` says whether w is a descendant of v.
    below = [1 << v for v in range(p)]
    for a, b in reversed(arcs):
        below[a] |= below[b]
    while True:
        x, y = divmod(rng.randrange(p * p), p)
        if x != y and (below[x] >> y) & 1:
            return lists, x, y


def random_edges(rng: Random, pairs: Pairs, order: list[int], degree: int) -> Pairs:
    """Keep each pair of places in `order` by chance, so that nodes have this mean degree."""
    log_chance_of_no_edge = log(1 - degree / (len(order) - 1))
    edges = []
    position = -1
    while True:
        # The gaps between edges are geometric, so each edge needs only one draw.
        gap = int(log(1 - rng.random()) / log_chance_of_no_edge)
        position += 1 + gap
        if position >= len(pairs):
            return edges
        earlier, later = pairs[position]
        edges.append((order[earlier], order[later]))


def main(side: str, count: str) -> None:
    modules = {"ciflypy": "ciflypy", "compat": "ciflyc.compat"}
    solve = on_causal() if side == "causal" else on_tables(modules[side])
    rng = Random(0)
    listed = 0
    valid = 0
    checksum = 0
    for p in (10, 20, 30, 40, 50):
        pairs = list(combinations(range(p), 2))
        for descends in (True, False):
            for _ in range(int(count)):
                lists, x, y = instance(rng, pairs, p, descends)
                for z, w, is_valid in solve(p, lists, x, y):
                    listed += 1
                    valid += is_valid
                    checksum += (1 + sum(z)) * (1 + sum(w))
    print(listed, valid, checksum)


if __name__ == "__main__":
    main(*sys.argv[1:])
