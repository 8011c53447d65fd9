"""Lists a graph's edges: in Python for a small graph, and with numpy for a larger one.

Importing numpy takes longer than all else that a short script does. On large graphs, its arrays are
several times quicker than lists.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ciflyc_runtime.internal.searches import rows_for_python
from ciflyc_runtime.internal.structures import Structure

from .edges import Arc, Arcs, wanted

# Up to this many nodes and edges together, the edges are listed in Python.
_FEW = 256


def arcs_of(structure: Structure, group: str) -> Arcs:
    """Return (v, w) for each such neighbour w of each v, in ascending order and without repeats."""
    if structure.size + structure.edge_count > _FEW:
        from .arrays import arcs_to

        return arcs_to(structure, group)
    (rows,) = rows_for_python(structure, wanted(group))
    return [(v, w) for v in range(structure.size) for w in sorted(set(rows[v]))]


def listed(arcs: Arcs) -> list[Arc]:
    return arcs if isinstance(arcs, list) else list(zip(*arcs.T.tolist(), strict=True))


def where(arcs: Arcs, test: Callable[[Any, Any], Any], key: Sequence[int] | None = None) -> Arcs:
    """Keep each (v, w) with `test(key[v], key[w])`. By default, a node is its own key.

    The test must work on two integers, and also element by element on two arrays.
    """
    if isinstance(arcs, list):
        return [(v, w) for v, w in arcs if (test(v, w) if key is None else test(key[v], key[w]))]
    import numpy as np

    keys = arcs if key is None else np.asarray(key)[arcs]
    return arcs.compress(test(keys[:, 0], keys[:, 1]), axis=0)


def joined(first: Arcs, second: Arcs) -> Arcs:
    """Join two selections from the edges of one graph."""
    if isinstance(first, list):
        return first + listed(second)
    import numpy as np

    return np.concatenate((first, second))
