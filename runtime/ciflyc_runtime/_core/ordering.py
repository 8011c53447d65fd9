"""The order in which a sweep takes the nodes. It runs unchanged on both engines; see `_loop.py`."""

from collections.abc import Sequence

from .structure import Rows


def sweep_order(size: int, edges: Sequence[Rows], arrays: Sequence[list[int]]) -> int:
    """List each node once or twice, so that walks tend to follow the list. Return its length.

    A depth-first search finishes the nodes of a DAG children first, so the reverse of that is the
    order. Before it come the nodes with an edge back, which lead a walk from inside a cycle to its
    first node. Any order gives a sweep the right answer, and a good one gives it in few passes.
    """
    (onward,) = edges
    order, finished, is_met, is_finished, goes_back, tried, path = arrays
    length = 0
    finished_count = 0
    for first in range(size - 1, -1, -1):
        if is_met[first]:
            continue
        is_met[first] = 1
        path[0] = first
        depth = 1
        while depth:
            v = path[depth - 1]
            row = onward[v]
            for i in range(tried[v], len(row)):
                w = row[i]
                if not is_met[w]:
                    is_met[w] = 1
                    tried[v] = i + 1
                    path[depth] = w
                    depth += 1
                    break
                if not is_finished[w]:
                    goes_back[v] = 1
            else:
                depth -= 1
                is_finished[v] = 1
                finished[finished_count] = v
                finished_count += 1
                if goes_back[v]:
                    order[length] = v
                    length += 1
    for i in range(size):
        order[length + i] = finished[size - 1 - i]
    return length + size
