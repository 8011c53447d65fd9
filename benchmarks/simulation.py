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


def on_tables(module: str) -> Callable[[int, Lists, int, int], Found]:
    paper = OnAdmgs(import_module(module))

    def solve(p: int, lists: Lists, x: int, y: int) -> Found:
        g = paper.build(lists)
        unusable, cut = paper.back_door(lists, g, x, y)
        found = [({z}, w) for z, w in paper.instruments(p, g, x, y, unusable, cut).items()]
        found += filter(None, [paper.optimal_instrument(p, g, x, y)])
        return [(z, w, paper.is_instrument(g, x, y, z, w, unusable, cut)) for z, w in found]

    return solve


def on_causal() -> Callable[[int, Lists, int, int], Found]:
    from ciflyc import causal
    from ciflyc_runtime import Graph

    def solve(p: int, lists: Lists, x: int, y: int) -> Found:
        g = Graph(lists, p)
        found = [*causal.instruments(g, x, y), *filter(None, [causal.optimal_instrument(g, x, y)])]
        return [(i.z, i.w, causal.is_instrument(g, x, y, i.z, i.w)) for i in found]

    return solve


def instance(rng: Random, pairs: list, p: int, descends: bool) -> tuple[Lists, int, int]:
    """Draw with the standard library alone, so that both sides pay the same little for it."""
    order, lists = rng.sample(range(p), p), {"-->": [], "<->": []}
    for edge_type, degree in (("-->", 3), ("<->", 1)):
        rate, at = log(1 - degree / (p - 1)), -1
        while (at := at + 1 + int(log(1 - rng.random()) / rate)) < len(pairs):
            lists[edge_type].append((order[pairs[at][0]], order[pairs[at][1]]))
    if not descends:
        return lists, *rng.sample(range(p), 2)
    if not lists["-->"]:
        return instance(rng, pairs, p, descends)
    below = [1 << v for v in range(p)]
    for a, b in reversed(lists["-->"]):
        below[a] |= below[b]
    while True:
        x, y = divmod(rng.randrange(p * p), p)
        if x != y and below[x] >> y & 1:
            return lists, x, y


def main(side: str, count: str) -> None:
    modules = {"ciflypy": "ciflypy", "compat": "ciflyc.compat"}
    solve = on_causal() if side == "causal" else on_tables(modules[side])
    rng, results, valid, checksum = Random(0), 0, 0, 0
    for p in (10, 20, 30, 40, 50):
        pairs = list(combinations(range(p), 2))
        for descends in (True, False):
            for _ in range(int(count)):
                for z, w, is_valid in solve(p, *instance(rng, pairs, p, descends)):
                    results, valid = results + 1, valid + is_valid
                    checksum += (1 + sum(z)) * (1 + sum(w))
    print(results, valid, checksum)


if __name__ == "__main__":
    main(*sys.argv[1:])
