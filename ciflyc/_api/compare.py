"""Compares two tables: matches their names, asks for the proof, and makes a graph of the answer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ciflyc_runtime import Graph, Walk

from .._compiler.budget import Budget
from .._compiler.pipeline import Compiled
from .._compiler.proofs.equivalence import Path, shared_steps, shortest_difference
from .._disjoint import rivals_of
from .difference import Difference


def compare(
    first: Compiled, second: Compiled, disjoint: bool | Iterable[Iterable[str]]
) -> Difference | None:
    names = dict.fromkeys(first.table.sets + second.table.sets)
    rivals = rivals_of(names, disjoint)
    steps = shared_steps(first.table.edges, second.table.edges)
    path = shortest_difference(first.optimised, second.optimised, steps, rivals, Budget())
    return _difference(path, names) if path else None


def left_out(first: Compiled, second: Compiled) -> list[str]:
    """Return the edge types that are not compared, because only one table can read them."""
    types = first.table.edges, second.table.edges
    shared = {step.edge_type for step in shared_steps(*types)}
    return [names[0] for edges in types for names in edges if shared.isdisjoint(names)]


def _difference(path: Path, names: Iterable[str]) -> Difference:
    nodes = range(len(path.labels))
    edges = defaultdict(list)
    for v, step in enumerate(path.steps):
        edges[step.edge_type].append((v, v + 1) if step.forwards else (v + 1, v))
    return Difference(
        graph=Graph(edges, len(nodes)),
        sets={name: {v for v in nodes if name in path.labels[v]} for name in names},
        node=nodes[-1],
        returned_by="second" if path.leader else "first",
        walk=Walk(tuple(nodes), tuple(step.onward[path.leader] for step in path.steps)),
    )
