"""What every comparison of two graphs begins with: their nodes are matched by label."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arrays import Array, edge_array
from ciflyc_runtime.internal.structures import Labels, assemble, counted, parts, structure_of
from ciflyc_runtime.internal.wording import listing

from .._model import Model


def aligned(true: Graph | Model, guess: Graph | Model) -> tuple[Graph, Graph]:
    """Return both graphs with indices for labels, the same index for the same label."""
    (ours, structure), (theirs, guessed) = (
        parts(g) if isinstance(g, Graph) else (g.labels, g.structure) for g in (true, guess)
    )
    indices = counted(ours.size)
    if ours.same_as(theirs):
        return assemble(indices, structure), assemble(indices, guessed)
    index = true_indices(ours, theirs)
    edges = {name: index[edge_array(guessed, name)] for name in guessed.types}
    return assemble(indices, structure), Graph(edges, ours.size)


def true_indices(true: Labels, guess: Labels) -> Array:
    """Return, for each node of the guess, its index in the true graph. Both need the same nodes."""
    found = list(map(true.find, guess.nodes))
    if true.size == guess.size and None not in found:
        return np.array(found, np.int32)
    only_true = [v for v in true.nodes if guess.find(v) is None]
    only_guess = [v for v in guess.nodes if true.find(v) is None]
    difference = different_nodes(("the true graph", only_true), ("the guess", only_guess))
    hint = case_hint(only_true, only_guess) or "Graph(edges, nodes=...) keeps isolated nodes"
    raise GraphError(f"{difference}. {hint}")


def different_nodes(*sides: tuple[str, list[object]]) -> str:
    """Word an error from the name of each graph, and the nodes that it alone has."""
    faults = [f"only {name} has {listing(nodes)}" for name, nodes in sides if nodes]
    return f"the graphs have different nodes: {'; '.join(faults)}"


def case_hint(first: list[object], second: list[object]) -> str | None:
    """Point to a name in each list such that the two differ only in case, if there are any."""
    folded = {name.casefold(): name for name in second if isinstance(name, str)}
    for name in first:
        if isinstance(name, str) and name.casefold() in folded:
            pair = listing([name, folded[name.casefold()]])
            return f"Names must match exactly, and these differ only in case: {pair}"
    return None


def edges_by_type(labels: Labels, g: Graph) -> Iterator[tuple[str, Array, Array]]:
    """Yield each edge type of an aligned graph, with its first and second ends. Refuse a loop."""
    structure = structure_of(g)
    for name in g.edge_types:
        u, v = edge_array(structure, name).T.astype(np.int64)
        if len(loops := u[u == v]):
            node = labels.nodes[loops[0]]
            raise GraphError(f"the edge {node} {name} {node} is a loop")
        yield name, u, v
