"""A user's whole script, for timing from outside: python benchmarks/script.py SIDE COUNT WORKERS.

It draws COUNT graphs of 10 to 100 nodes, with string labels and about 2p edges, and asks nine
searches of each with three tables. SIDE is ciflypy, bundled (the modules that come with ciflyc) or
own (those that `ciflyc compile` wrote into this folder). With WORKERS above 1, a pool of spawned
processes shares the graphs. The script prints the total size of the answers. With `--check` it
prints a digest of the answers themselves, which takes longer. `--memory` adds its peak in MB.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection
from importlib import import_module
from random import Random
from zlib import crc32

Edges = dict[str, list[tuple[str, str]]]
# For each of three questions, a node and some other nodes.
Questions = list[tuple[str, list[str]]]
Score = Callable[[Collection[str]], int]

TABLES = ("ancestors", "descendants", "dconnected_admg")
NAMES = [f"v{v}" for v in range(100)]


def draw(rng: Random) -> tuple[Edges, Questions]:
    """Drawing takes about two fifths of ciflypy's time, so no engine can be 2.5 times as quick."""
    p = rng.randint(10, 100)
    random = rng.random
    edges: Edges = {"-->": [], "<->": []}
    for edge_type, count in (("-->", 3 * p // 2), ("<->", p // 2)):
        pairs = edges[edge_type]
        for _ in range(count):
            a = int(random() * p)
            b = int(random() * p)
            if a != b:
                pairs.append((NAMES[a], NAMES[b]) if a < b else (NAMES[b], NAMES[a]))
    # Without `nodes=`, only the nodes on edges can be asked about.
    arcs = edges["-->"]
    return edges, [(rng.choice(arcs)[i % 2], list(rng.choice(arcs))) for i in range(3)]


def on_ciflyc(side: str, score: Score) -> Callable[[Edges, Questions], int]:
    from ciflyc_runtime import Graph

    package = "ciflyc_primitives." if side == "bundled" else ""
    ancestors, descendants, dconnected_admg = (import_module(package + name) for name in TABLES)

    def ask(edges: Edges, questions: Questions) -> int:
        g = Graph(edges)
        total = 0
        for x, z in questions:
            total += score(ancestors.reach(g, X=x))
            total += score(descendants.reach(g, X=x))
            total += score(dconnected_admg.reach(g, X=x, Z=z))
        return total

    return ask


def on_ciflypy(score: Score) -> Callable[[Edges, Questions], int]:
    import ciflypy

    def table(name: str) -> ciflypy.Ruletable:
        """ciflypy pays for each edge type that a table declares, so it gets only those in use."""
        with open(f"tables/{name}.txt", encoding="utf-8") as file:
            return ciflypy.Ruletable(
                file.read().replace("<->, ---", "<->", 1), table_as_string=True
            )

    above, below, connected = map(table, TABLES)

    def ask(edges: Edges, questions: Questions) -> int:
        index: dict[str, int] = {}
        number = index.setdefault
        lists = {
            edge_type: [(number(a, len(index)), number(b, len(index))) for a, b in pairs]
            for edge_type, pairs in edges.items()
        }
        g = ciflypy.Graph(lists, connected)
        answers = []
        for x, z in questions:
            answers.append(ciflypy.reach(g, {"X": index[x]}, above))
            answers.append(ciflypy.reach(g, {"X": index[x]}, below))
            answers.append(ciflypy.reach(g, {"X": index[x], "Z": [index[v] for v in z]}, connected))
        if score is len:  # The peer need not turn its answers back into labels to count them.
            return sum(map(len, answers))
        names = list(index)
        return sum(score([names[v] for v in answer]) for answer in answers)

    return ask


def digest(nodes: Collection[str]) -> int:
    return crc32(" ".join(sorted(nodes)).encode())


def simulate(side: str, seed: int, count: int, score: Score) -> int:
    ask = on_ciflypy(score) if side == "ciflypy" else on_ciflyc(side, score)
    rng = Random(seed)
    return sum(ask(*draw(rng)) for _ in range(count))


def main(side: str, count: int, workers: int, score: Score) -> None:
    shares = [(side, seed, count // workers, score) for seed in range(workers)]
    if workers == 1:
        print(simulate(*shares[0]))
        return
    from multiprocessing import get_context

    with get_context("spawn").Pool(workers) as pool:
        print(sum(pool.starmap(simulate, shares, chunksize=1)))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), digest if "--check" in sys.argv else len)
    if "--memory" in sys.argv:
        with open("/proc/self/status") as status:
            print(int(status.read().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6)
