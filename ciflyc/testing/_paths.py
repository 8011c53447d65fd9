"""The paths and walks of a graph, by brute force."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from ciflyc_runtime import GraphError, Walk
from ciflyc_runtime.internal.arguments import GraphLike, Nodes, as_graph
from ciflyc_runtime.internal.wording import brief, near_match

from ._arguments import checked_count

_Neighbours: TypeAlias = Mapping[Any, Iterable[tuple[str, Any]]]

_ARROW = re.compile(r"[-<o]-*[->o]|[=<]=+[=>]")


def paths(g: GraphLike, x: Nodes, y: Nodes) -> Iterator[Walk]:
    """Yield each path from `x` to `y` in the graph `g`, along edges of any type and direction.

    A path has no node twice. `x` and `y` are each a node or several nodes. A node that is in both
    has a path without edges. There can be exponentially many paths, so use this function to write
    down a definition for a test, and not on large graphs.

    >>> g = {"-->": [("z", "x"), ("z", "y")], "<->": [("x", "y")]}
    >>> [str(path) for path in paths(g, "x", "y")]
    ['x <-- z --> y', 'x <-> y']
    """
    neighbours = _neighbours(g, "paths")
    sources = _nodes(x, "x", neighbours)
    targets = _nodes(y, "y", neighbours)
    return (path for v in neighbours if v in sources for path in _paths(neighbours, v, targets))


def walks(g: GraphLike, x: Nodes, y: Nodes, longest: int) -> Iterator[Walk]:
    """Yield each walk of at most `longest` edges from `x` to `y` in the graph `g`, shortest first.

    A walk may pass any node or edge many times, and that includes `x` and `y`. These are each a
    node or several nodes. A walk can take a loop `a --> a` in both directions. The number of walks
    grows exponentially with `longest`, so use this function only on small graphs.

    >>> [str(walk) for walk in walks({"-->": [("x", "y"), ("y", "z")]}, "x", "y", 3)]
    ['x --> y', 'x --> y <-- x --> y', 'x --> y --> z <-- y']
    """
    neighbours = _neighbours(g, "walks")
    sources = _nodes(x, "x", neighbours)
    targets = _nodes(y, "y", neighbours)
    longest = checked_count("longest", longest)
    return _walks(neighbours, [v for v in neighbours if v in sources], targets, longest)


def _neighbours(g: GraphLike, function: str) -> _Neighbours:
    graph = as_graph(g)
    neighbours: dict[Any, dict[tuple[str, Any], None]] = {v: {} for v in graph.nodes}
    for sign in graph.edge_types:
        if not _ARROW.fullmatch(sign):
            raise GraphError(
                f"{function} cannot tell how to read a {brief(sign)} edge backwards; "
                "name edge types by their marks, as in '-->', '<->', '---' and 'o->'"
            )
        mirrored = sign[::-1].translate(str.maketrans("<>", "><"))
        for a, b in graph.edges(sign):
            neighbours[a][sign, b] = neighbours[b][mirrored, a] = None
    return neighbours


def _nodes(given: Any, name: str, known: _Neighbours) -> set[Any]:
    is_one = isinstance(given, str) or not isinstance(given, Iterable) or _is_in(given, known)
    nodes = [given] if is_one else list(given)
    for node in nodes:
        if isinstance(node, bool) or not _is_in(node, known):
            raise GraphError(f"{name}: {brief(node)} is not a node{near_match(node, known)}")
    return set(nodes)


def _is_in(node: object, known: _Neighbours) -> bool:
    return isinstance(node, Hashable) and node in known


def _paths(neighbours: _Neighbours, source: Any, targets: set[Any]) -> Iterator[Walk]:
    pending: list[tuple[tuple[Any, ...], tuple[str, ...]]] = [((source,), ())]
    while pending:
        nodes, edges = pending.pop()
        if nodes[-1] in targets:
            yield Walk(nodes, edges)
        if not targets.issubset(nodes):
            steps = [(sign, v) for sign, v in neighbours[nodes[-1]] if v not in nodes]
            pending += [((*nodes, v), (*edges, sign)) for sign, v in reversed(steps)]


def _walks(
    neighbours: _Neighbours, sources: list[Any], targets: set[Any], longest: int
) -> Iterator[Walk]:
    # From the nodes of `within[n]`, a walk of exactly n edges ends at a target. So no step is taken
    # in vain.
    within = [targets]
    for length in range(longest + 1):
        if length > len(neighbours) and not any(
            nodes.intersection(sources) for nodes in within[-2:]
        ):
            return  # Any walk with an edge could have grown to one of the last two lengths.
        pending = [Walk((v,), ()) for v in reversed(sources) if v in within[length]]
        while pending:
            walk = pending.pop()
            left = length - len(walk.edges)
            if not left:
                yield walk
                continue
            steps = [(sign, v) for sign, v in neighbours[walk.nodes[-1]] if v in within[left - 1]]
            pending += [Walk((*walk.nodes, v), (*walk.edges, sign)) for sign, v in reversed(steps)]
        within.append({v for w in within[length] for _, v in neighbours[w]})
