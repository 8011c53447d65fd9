"""The order in which a sweep takes the nodes. It runs unchanged on both engines; see `_loop.py`."""

from collections.abc import Sequence

from .structure import Rows


def sweep_order(size: int, edges: Sequence[Rows], arrays: Sequence[list[int]]) -> int:
    """List each node once or twice, so that walks tend to follow the list. Return its length.

    A depth-first search finishes the nodes of a DAG children first, so the reverse of that is the
    order. Before it come the nodes with an edge back, which lead a walk from inside a cycle to its
    first node. Any order gives a sweep the right answer, and a good one gives it in few passes.
    """
    (onward,), (order, finished, is_met, is_finished, goes_back, tried, path) = edges, arrays
    length = count = 0
    for first in range(size - 1, -1, -1):
        depth = 0 if is_met[first] else 1
        path[0], is_met[first] = first, 1
        while depth:
            v = path[depth - 1]
            row = onward[v]
            for i in range(tried[v], len(row)):
                w = row[i]
                if not is_met[w]:
                    path[depth], is_met[w], tried[v] = w, 1, i + 1
                    depth += 1
                    break
                if not is_finished[w]:
                    goes_back[v] = 1
            else:
                order[length] = finished[count] = v
                is_finished[v] = 1
                length, count, depth = length + goes_back[v], count + 1, depth - 1
    for i in range(size):
        order[length + i] = finished[size - 1 - i]
    return length + size
