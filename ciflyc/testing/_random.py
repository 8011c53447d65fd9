"""One random graph of a kind."""

from __future__ import annotations

from numbers import Real

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.wording import brief

from ._arguments import checked_count
from ._kinds import Kind, family_of


def random_graph(
    kind: Kind, nodes: int, degree: float, seed: int | np.random.Generator | None = None
) -> Graph:
    """Return a random graph of this `kind` on the nodes 0 to `nodes` - 1.

    A "DAG" joins each pair with probability `degree` / (`nodes` - 1), at most 1, and directs the
    edges along a random order. A "CPDAG" is that of such a DAG, and an "MPDAG" also knows the
    direction of a random share of the DAG's edges. An "ADMG" has three quarters of `degree` in
    directed edges, and a quarter in bidirected ones that are drawn independently. A "MAG" or a
    "PAG" is that of such an ADMG, so it may have more edges. A list of edge types shares `degree`
    equally among them, and allows cycles. A `GraphClass` starts from such edges, and drops those
    that `accepts` rules out; that may take one call of `accepts` for each edge.

    `seed` is an integer, or a numpy Generator to go on drawing from.

    >>> len(random_graph("DAG", 4, degree=3).edges("-->"))
    6
    """
    family = family_of(kind)
    nodes = checked_count("nodes", nodes)
    if not isinstance(degree, Real) or not degree >= 0:
        raise ValueError(f"degree is a number of 0 or more, not {brief(degree)}")
    return family.shown(family.draw(nodes, degree, np.random.default_rng(seed)))
