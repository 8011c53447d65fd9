"""Graphs for the tests: seeded random ones, and those written out as walks."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from random import Random

from causal.oracle import Diagram
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.searches import current_engine
from support import FUZZ_EXAMPLES

KINDS = ("DAG", "ADMG", "CPDAG")
_USUAL_EXAMPLES = 150
# Any higher CIFLYC_FUZZ_EXAMPLES asks for more random cases, and for complete enumerations.
_IS_LONG_RUN = FUZZ_EXAMPLES > _USUAL_EXAMPLES


def scaled(count):
    """Return the number of cases for this run, where a usual run has `count`."""
    return count * FUZZ_EXAMPLES // _USUAL_EXAMPLES


def a_few(rng, cases, count):
    """Return at most `count` of these cases, or all of them in a long run."""
    return cases if _IS_LONG_RUN else rng.sample(cases, min(count, len(cases)))


def seeds(count):
    """Return the seeds for so many random cases.

    The engines share all the code of `causal`, and the runtime's tests compare their searches. So
    in a usual run, the jit engine repeats only the first third of a long list of cases.
    """
    if current_engine() == "jit" and count > 30 and not _IS_LONG_RUN:
        count = max(count // 3, 30)
    return range(scaled(count))


def graph(text, nodes=None, kind=None, **roles):
    """Read walks such as "z --> x <-> y; x --> y"."""
    edges = {}
    for words in map(str.split, text.split(";")):
        for a, edge, b in zip(words[::2], words[1::2], words[2::2], strict=False):
            name, pair = ("-->", (b, a)) if edge == "<--" else (edge, (a, b))
            edges.setdefault(name, []).append(pair)
    return Graph(edges, nodes, roles, kind=kind)


@cache
def diagram(kind, seed):
    """Return a graph of 4 to 7 nodes, some of them latent or isolated, in no causal order."""
    rng = Random(f"{kind} {seed}")
    nodes = list("abcdefg"[: rng.choice([4, 5, 6, 6, 7, 7])])
    rng.shuffle(nodes)
    pairs = list(combinations(nodes, 2))
    directed = rng.sample(pairs, rng.randint(len(nodes) - 2, min(len(nodes) + 3, len(pairs))))
    bidirected = rng.sample(pairs, rng.randint(1, 4)) if kind == "ADMG" else []
    rng.shuffle(nodes)
    found = Diagram(
        tuple(nodes),
        frozenset(directed),
        frozenset(tuple(sorted(pair)) for pair in bidirected),
        latent=frozenset(rng.sample(nodes, rng.choice([0, 0, 1, 2]))),
    )
    return found.cpdag() if kind == "CPDAG" else found


def queries(kind, count, most=2):
    """Yield a generator, a graph, and sets X and Y of up to `most` nodes, with what is left."""
    for seed in seeds(count):
        rng, d = Random(seed), diagram(kind, seed)
        for _ in range(2):
            nodes = rng.sample(d.nodes, len(d.nodes))
            # Most random pairs have no effect, which is the dull case.
            if rng.random() < 0.7:
                below = d.possible_descendants(nodes[:1])
                nodes[1:] = sorted(nodes[1:], key=below.__contains__)
            X, Y = (set(nodes[: rng.choice([1, 1, most])]), set(nodes[-rng.choice([1, 1, most]) :]))
            observed = replace(d, latent=d.latent - X - Y) if d.latent & (X | Y) else d
            yield rng, observed, X, Y, set(nodes) - X - Y


def some(rng, nodes, share=0.35):
    return {v for v in sorted(nodes) if rng.random() < share}


def constraints(rng, d, rest):
    """Return a finder's keyword arguments, and the nodes that they force and permit."""
    if rng.random() < 0.4:
        return {}, set(), rest - d.latent
    allowed = some(rng, d.nodes, 0.8)
    include = some(rng, (allowed & rest) - d.latent, 0.2)
    return {"include": include, "allowed": allowed}, include, (allowed & rest) - d.latent


def selecting(d, S):
    """Return the graph of `d` in which the nodes S are selected."""
    g = d.graph
    edges = {name: g.edges(name) for name in g.edge_types}
    return Graph(edges, g.nodes, {**g.roles, "selected": S})
