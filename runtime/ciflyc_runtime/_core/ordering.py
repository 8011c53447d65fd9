"""The order in which a sweep takes the nodes. It runs unchanged on both engines; see `_loop.py`."""

from collections.abc import Sequence
from typing import NamedTuple

from .structure import Rows


class OrderArrays(NamedTuple):
    order: list[int]
    finished: list[int]  # the nodes in the order in which the search finishes them
    is_met: list[int]
    is_finished: list[int]
    goes_back: list[int]  # whether a node has an edge to one that is not finished
    tried: list[int]  # how many of a node's neighbours were tried
    path: list[int]


def sweep_order(size: int, edges: Sequence[Rows], arrays: OrderArrays) -> int:
    """List each node once or twice, so that walks tend to follow the list. Return its length.

    A depth-first search finishes the nodes of a DAG children first, so the reverse of that is the
    order. Before it come the nodes with an edge back, which lead a walk from inside a cycle to its
    first node. Any order gives a sweep the right answer, and a good one gives it in few passes.
    """
    (onward,) = edges
    order = arrays.order
    is_met = arrays.is_met
    path = arrays.path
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
            for i in range(arrays.tried[v], len(row)):
                w = row[i]
                if not is_met[w]:
                    is_met[w] = 1
                    arrays.tried[v] = i + 1
                    path[depth] = w
                    depth += 1
                    break
                if not arrays.is_finished[w]:
                    arrays.goes_back[v] = 1
            else:
                depth -= 1
                arrays.is_finished[v] = 1
                arrays.finished[finished_count] = v
                finished_count += 1
                if arrays.goes_back[v]:
                    order[length] = v
                    length += 1
    for i in range(size):
        order[length + i] = arrays.finished[size - 1 - i]
    return length + size
