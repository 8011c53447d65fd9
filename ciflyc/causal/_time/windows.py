"""The exact latent projection of a stationary graph onto its latest time steps.

A *trek* is a walk without colliders, and τ is the largest lag. The graph is unrolled over the
window and τ more steps, the *band*. No edge jumps the band, so a trek through the deeper past
enters and leaves by nodes of the band. One `<->` between these two nodes replaces that stretch.
Then the band is projected out. To cut the past off instead would be wrong, since the nearest common
cause of two nodes can lie about (Nτ)² steps back.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ciflyc_primitives import descendants
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import Nodes
from ciflyc_runtime.internal.arrays import Array
from ciflyc_runtime.internal.structures import assemble, labels_of, structure_of
from ciflyc_runtime.internal.wording import brief

from .._conversions.transformations import latent_projection
from .._model.edges import unlabelled
from .nodes import TimeNode
from .sources import LaggedGraph, read
from .stationary import Lagged, Stationary, is_count

_MOST_NODES = 10**6
_MOST_STATES = 10**7
_MOST_EDGES = 3 * 10**7


def time_window(
    g: LaggedGraph, lags: int, *, variables: Iterable[Hashable] | None = None, latent: Nodes = ()
) -> Graph:
    """Return the ADMG of a stationary time series graph from `lags` steps back to the present.

    The edges of `g` repeat at every time step, into an infinite past. The result is the exact
    latent projection: a `<->` edge stands for common causes before the window. Its nodes are
    `TimeNode`s, the oldest first, and then in the order of the variables.

    `g` has one of these forms:

    - A dict of triples, as `{"-->": [(a, b, k)], "<->": [...]}`. A triple joins a at the time t - k
      to b at the time t.
    - tigramite's array of strings, or its dict of links `{j: [(i, -k), ...]}`.
    - A data frame with the columns `source`, `target` and `lag`, or with those of DoWhy's or
      tigramite's CSV files.
    - DoWhy's networkx graph, whose edges have the attribute `time_lag`.

    `variables` lists the variables, including any without edges. For tigramite's array and links,
    it names the indices. `latent` holds the variables that are hidden at all times. They get no
    node. A graph with undirected edges needs `time_windows`.

    Take N variables, m edges and the largest lag τ. To sum up the past takes O(τN(N + m)), with a
    search of N²(2τ + 1) states. The rest is `latent_projection`. The function refuses more than
    10⁶ nodes or 10⁷ states, and a search or a window that could have more than 3 · 10⁷ edges.

    >>> g = time_window({"-->": [("x", "x", 1), ("x", "y", 1)]}, 0)
    >>> g.nodes, g.edges("<->")
    ((x[t], y[t]), [(x[t], y[t])])
    """
    graph = read(g, variables)
    if graph.undirected:
        raise GraphError(
            f"the edge {graph.show(graph.undirected[0], '---')} has no direction; time_windows "
            "gives a window for each way to direct such edges"
        )
    graph = replace(graph, latent=graph.latent | graph.variables.encode(latent, "latent"))
    _check_size(graph, lags)
    return _window(graph, int(lags))


def time_windows(
    g: LaggedGraph, lags: int, *, variables: Iterable[Hashable] | None = None
) -> Iterator[Graph]:
    """Return a lazy iterator of windows, one for each way to direct the undirected edges of `g`.

    `g`, `lags` and `variables` are as in `time_window`. `g` may also have `---` edges at lag 0,
    which tigramite writes as `o-o` or `x-x`, but then no `<->` edge. Each edge gets the same
    direction at all times. Every choice without a cycle counts, even one that makes a new collider.
    Trust an adjustment set only if it is valid in all windows. There can be 2ᵏ windows for k
    undirected edges.

    >>> [g.edges("-->") for g in time_windows({"---": [("x", "y", 0)]}, 0)]
    [[(x[t], y[t])], [(y[t], x[t])]]
    """
    graph = read(g, variables)
    _check_size(graph, lags)
    return (_window(directed, int(lags)) for directed in graph.orientations())


def _check_size(graph: Stationary, lags: int) -> None:
    if not is_count(lags):
        raise GraphError(f"lags is a whole number of 0 or more; got {brief(lags)}")
    count = graph.variables.size
    depth = graph.largest_lag
    steps = int(lags) + 1 + depth
    edge_count = len(graph.arrows) + len(graph.bidirected) + len(graph.undirected)
    gaps = 2 * depth + 1 if depth else 0
    # Any two nodes of the band may get an edge. Any two nodes next to hidden ones may get two.
    new_edges = (count * depth) ** 2 // 2 + _next_to_hidden(graph, int(lags) + 1) ** 2
    for noun, size, limit in (
        ("nodes", max(count, 1) * steps, _MOST_NODES),
        ("states in the search of its past", count * count * gaps, _MOST_STATES),
        ("edges in the search of its past", count * (count + edge_count) * gaps, _MOST_EDGES),
        ("edges", edge_count * steps + new_edges, _MOST_EDGES),
    ):
        if size > limit:
            raise GraphError(
                f"with lags={lags}, {count:,} variables and the largest lag {depth:,}, the window "
                f"could need {size:,} {noun}; the limit is {limit:,}"
            )


def _next_to_hidden(graph: Stationary, steps: int) -> int:
    """Count the nodes of a window of so many steps that have a latent neighbour or an older one."""
    times = [0] * graph.variables.size
    for a, b, lag in graph.arrows + graph.bidirected:
        times[b] = max(times[b], min(lag, steps))
        if a in graph.latent or b in graph.latent:
            times[a] = steps
            times[b] = steps
    return sum(count for v, count in enumerate(times) if v not in graph.latent)


def _window(graph: Stationary, lags: int) -> Graph:
    """The variable v has the index s·N + v at the step s, and the band begins at the step 0."""
    count = graph.variables.size
    depth = graph.largest_lag
    steps = depth + lags + 1
    bidirected = [_unrolled(graph.bidirected, count, steps)]
    if depth:
        bidirected.append(_treks_in_band(graph))
    edges = {"-->": _unrolled(graph.arrows, count, steps), "<->": np.concatenate(bidirected)}
    hidden = [v for v in range(steps * count) if v < depth * count or v % count in graph.latent]
    projected = latent_projection(unlabelled(steps * count, edges), hidden)
    observed = [name for v, name in enumerate(graph.variables.nodes) if v not in graph.latent]
    nodes = [TimeNode(name, time) for time in range(-lags, 1) for name in observed]
    return assemble(labels_of(Graph({}, nodes)), structure_of(projected))


def _unrolled(edges: Iterable[Lagged], count: int, steps: int) -> Array:
    """Return a copy of each edge for each of these steps at which it fits."""
    copies = [np.empty((0, 2), np.int32)]
    for a, b, lag in edges:
        starts = count * np.arange(steps - lag, dtype=np.int32)
        copies.append(np.column_stack((starts + a, starts + lag * count + b)))
    return np.concatenate(copies)


def _treks_in_band(graph: Stationary) -> Array:
    """Return the pairs of nodes in the band that a trek joins."""
    count = graph.variables.size
    depth = graph.largest_lag
    joined = _joined_by_treks(graph)
    step, variable = np.divmod(np.arange(depth * count, dtype=np.int32), count)
    gap = step[None, :] - step[:, None]
    return np.argwhere(np.triu(joined[variable[:, None], variable[None, :], depth + gap], 1))


def _joined_by_treks(graph: Stationary) -> Any:
    """Return flags: at [a, b, τ + d], whether a trek joins a at the time t - d to b at the time t.

    Shorten a trek by always removing the edge at its later end. Its ends then stay within τ steps
    of each other, until one node or one `<->` edge is left. The search does this in reverse. It
    lengthens a trek by an arrow out of b, or swaps the two ends.
    """
    count = graph.variables.size
    depth = graph.largest_lag
    gaps = 2 * depth + 1
    state = np.arange(count * count * gaps, dtype=np.int32).reshape(count, count, gaps)
    moves = [(state, state.transpose(1, 0, 2)[:, :, ::-1])]
    moves += [(state[:, b, : gaps - lag], state[:, c, lag:]) for b, c, lag in graph.arrows]
    arcs = np.concatenate([np.column_stack((old.ravel(), new.ravel())) for old, new in moves])
    starts = [int(state[a, a, depth]) for a in range(count)]
    starts += [int(state[a, b, depth + lag]) for a, b, lag in graph.bidirected]
    found = descendants.reach(unlabelled(state.size, {"-->": arcs}), X=starts)
    joined = np.zeros(state.size, np.bool_)
    joined[list(found)] = True
    return joined.reshape(state.shape)
