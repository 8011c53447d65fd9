"""MPDAGs, MAGs and PAGs. The rows against causal-learn and pgmpy need the `interop` extra."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from ciflyc import causal
from ciflyc.formats import from_networkx
from ciflyc_runtime import Graph, GraphError

from . import graphs
from .harness import Row, Work, relative, repeat, timing, versus

DEGREE = 3  # so 1,000 nodes have about 1,500 edges
LATENT = 0.2


def rows() -> Iterator[Row]:
    for peer, row in (("causallearn", against_dag2pag), ("pgmpy", against_to_dag)):
        yield row() if find_spec(peer) else Row(f"against {peer}: not installed", "", "", "")
    for name, prepare in (("`pag`", converting), ("validating its result", validating)):
        work = f"{name}, 1,000 nodes over 100"
        yield relative(work, prepare(100), prepare(1000), per=5, rounds=3)
        yield timing(f"{name}, 10^4 nodes", prepare(10**4, count=1), rounds=1)
    for p in (100, 1000):
        yield from (adjustment_check(kind, p) for kind in ("MPDAG", "PAG"))
    yield first_possible_effect()


def with_latents(rng: graphs.Random, p: int) -> Callable[[], Graph]:
    """Return a maker of new copies of a random DAG, so that nothing derived from it is kept."""
    edges, latent = graphs.dag(rng, p, DEGREE), rng.choice(p, round(LATENT * p), replace=False)
    return partial(Graph, edges, p, {"latent": latent})


def against_dag2pag(p: int = 14) -> Row:
    from causallearn.graph.Dag import Dag
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.DAG2PAG import dag2pag

    rng = np.random.default_rng(p)
    ours, theirs = [with_latents(rng, p) for _ in range(5)], []
    for make in ours:
        g, nodes = make(), [GraphNode(str(v)) for v in range(p)]
        dag = Dag(nodes)
        # The peer loses track of ancestors unless the edges come in causal order.
        for _, a, b in sorted((len(causal.ancestors(g, b)), a, b) for a, b in g.edges("-->")):
            dag.add_directed_edge(nodes[a], nodes[b])
        theirs.append((dag, [nodes[v] for v in g.roles["latent"]]))

    def same(peers: Sequence[Any], pags: Sequence[Graph]) -> bool:
        answers = zip(map(from_networkx, peers), pags, ours, strict=True)
        return all(_edges(a) == _edges(b) or _is_wrong(a, make()) for a, b, make in answers)

    return versus(
        f"`pag` against causal-learn's `dag2pag`, p = {p}",
        repeat(lambda q: dag2pag(*q), theirs),
        repeat(lambda make: causal.pag(make()), ours),
        same,
        per=len(ours),
        rounds=3,
    )


def against_to_dag(p: int = 1000) -> Row:
    from pgmpy.base import PDAG

    rng = np.random.default_rng(p)
    ours = [graphs.as_lists(graphs.cpdag(rng, p, DEGREE)) for _ in range(2)]
    theirs = [PDAG(edges["-->"], edges["---"]) for edges in ours]

    def same(*answers: Sequence[Any]) -> bool:
        """Any member is a right answer, so each must lead back to the CPDAG."""
        return all(
            _edges(causal.cpdag(dag)) == _edges(Graph(edges))
            for dags in answers
            for dag, edges in zip(dags, ours, strict=True)
        )

    return versus(
        f"`consistent_extension` against pgmpy's `to_dag`, p = {p:,}",
        repeat(PDAG.to_dag, theirs),
        repeat(lambda edges: causal.consistent_extension(Graph(edges, p)), ours),
        same,
        per=len(ours),
        rounds=3,
    )


def converting(p: int, count: int = 5) -> Work:
    rng = np.random.default_rng(p)
    return repeat(lambda make: causal.pag(make()), [with_latents(rng, p) for _ in range(count)])


def validating(p: int, count: int = 5) -> Work:
    rng = np.random.default_rng(p)
    pags = [causal.pag(with_latents(rng, p)()) for _ in range(count)]
    lists = [({name: g.edges(name) for name in g.edge_types}, g.nodes) for g in pags]
    return repeat(lambda parts: causal.graph_class(Graph(*parts, kind="PAG")), lists)


def adjustment_check(kind: str, p: int) -> Row:
    """Ask the same random questions of ten DAGs and of their MPDAGs or PAGs.

    An MPDAG knows the direction of a tenth of the DAG's edges. A PAG is that of the DAG without
    latent nodes, so that both have the same edges. The untimed first run validates each graph.
    """
    rng = np.random.default_rng(p)
    queries = []
    for _ in range(10):
        dag = Graph(graphs.dag(rng, p, DEGREE), p)
        known = dag.edges("-->")[::10]
        other = causal.pag(dag) if kind == "PAG" else causal.mpdag(causal.cpdag(dag), known)
        for _ in range(50):
            x, y, *w = rng.choice(p, 7, replace=False).tolist()
            queries.append((dag, other, x, y, w))
    return relative(
        f"adjustment check, {kind} over DAG, p = {p:,}",
        repeat(lambda q: causal.is_adjustment_set(q[0], *q[2:]), queries),
        repeat(lambda q: causal.is_adjustment_set(q[1], *q[2:]), queries),
        per=len(queries),
        rounds=15,
    )


def first_possible_effect(p: int = 1000) -> Row:
    """Time the first case against validation. Each side gets new copies of 20 random CPDAGs.

    x and y are drawn among the pairs for which the graph is not amenable and must be split.
    """
    rng = np.random.default_rng(p)
    queries = []
    for _ in range(20):
        edges = graphs.cpdag(rng, p, DEGREE)
        g = Graph(edges, p)
        x, second = rng.permutation(rng.choice(edges["---"])).tolist()
        below = causal.possible_descendants(g.without(x), second)
        queries.append((edges, x, int(rng.choice(sorted(below)))))
    return relative(
        f"the first of `possible_effects` over `graph_class`, p = {p:,}",
        repeat(lambda q: causal.graph_class(Graph(q[0], p)), queries),
        repeat(lambda q: next(causal.possible_effects(Graph(q[0], p), *q[1:])), queries),
        per=len(queries),
    )


def _edges(g: Graph) -> set[tuple[str, ...]]:
    ends = ((name, str(a), str(b)) for name in g.edge_types for a, b in g.edges(name))
    return {(name, *(e if name in ("-->", "o->") else sorted(e))) for name, *e in ends}


def _is_wrong(pag: Graph, dag: Graph) -> bool:
    """dag2pag's answer may differ from ours only if it is no PAG, or points at an ancestor."""
    heads = [edge for name in ("-->", "o->", "<->") for edge in pag.edges(name)]
    heads += [(b, a) for a, b in pag.edges("<->")]
    try:
        causal.graph_class(pag)
    except GraphError:
        return True
    return any(int(b) in causal.ancestors(dag, int(a)) for a, b in heads)
