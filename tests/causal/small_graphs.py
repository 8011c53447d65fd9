"""Small DAGs and their equivalence classes by enumeration, for the distance and validation tests.

A DAG is a frozenset of (parent, child) over the nodes 0 to p - 1.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations, permutations, product


def v_structures(dag):
    adjacent = set(map(frozenset, dag))
    pairs = ((a, b, c) for (a, c), (b, d) in permutations(dag, 2) if c == d and a < b)
    return frozenset(triple for triple in pairs if frozenset(triple[:2]) not in adjacent)


@cache
def equivalence_classes(p):
    """Map each CPDAG on p nodes, as (directed edges, undirected edges), to its DAGs."""
    classes = defaultdict(set)
    for order in permutations(range(p)):
        possible = list(combinations(order, 2))
        for chosen in product([False, True], repeat=len(possible)):
            dag = frozenset(edge for edge, keep in zip(possible, chosen, strict=True) if keep)
            classes[frozenset(map(frozenset, dag)), v_structures(dag)].add(dag)
    result = {}
    for dags in classes.values():
        directed = frozenset.intersection(*dags)
        undirected = frozenset((a, b) for a, b in frozenset.union(*dags) - directed if a < b)
        result[directed, undirected] = sorted(dags, key=sorted)
    return result
