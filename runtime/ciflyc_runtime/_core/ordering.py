"""Orders of the nodes. These loops run unchanged on both engines; see `_loop.py`."""

from collections.abc import Sequence

from .structure import Rows


def topological(size: int, children: Rows, order: list[int], waiting: list[int]) -> int:
    """Put all nodes in `order`, parents first where cycles allow (Kahn, 1962).

    Returns how many are in place before a cycle is broken, so `size` if there is no cycle.
    """
    for v in range(size):
        for w in children[v]:
            waiting[w] += 1
    placed = 0
    for v in range(size):
        if waiting[v] == 0:
            order[placed] = v
            placed += 1
    acyclic, stuck = size, 0
    for done in range(size):
        if done == placed:
            acyclic = min(acyclic, done)
            while waiting[stuck] <= 0:
                stuck += 1
            waiting[stuck] = 0
            order[placed] = stuck
            placed += 1
        for w in children[order[done]]:
            waiting[w] -= 1
            if waiting[w] == 0:
                order[placed] = w
                placed += 1
    return acyclic


def sweep_order(size: int, edges: Sequence[Rows], arrays: Sequence[list[int]]) -> int:
    """List each node up to three times, so that walks tend to follow the list. Return its length.

    Directed edges point forwards. An undirected component is listed inwards to its first node and
    then out again, which in a tree contains every path. Any order gives a sweep the right answer,
    and a good one gives it in few passes.
    """
    directed, undirected = edges
    order, ranked, waiting, component, is_listed = arrays
    topological(size, directed, ranked, waiting)
    length = 0
    for i in range(size):
        component[0] = ranked[i]
        count = 1
        if not is_listed[ranked[i]]:
            is_listed[ranked[i]] = 1
            done = 0
            while done < count:
                for w in undirected[component[done]]:
                    if not is_listed[w]:
                        is_listed[w] = 1
                        component[count] = w
                        count += 1
                done += 1
        for j in range(1 - count, count):
            order[length] = component[abs(j)]
            length += 1
    return length
