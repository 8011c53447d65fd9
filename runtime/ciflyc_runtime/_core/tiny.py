"""A quick way in for a tiny graph that comes as lists of tuples, on the Python engine.

The general conversion passes over the edges five times before the first search, which takes longer
than most searches. Here one pass checks the edges and lists their rows. Without this file, a query
on a new graph of 20 to 500 nodes takes 1.7 to 2.2 times as long wherever no machine code runs.
"""

from functools import cached_property
from itertools import chain
from operator import countOf
from typing import Any, TypeGuard

from .labels import Labels
from .numbering import flatten, number_edges
from .structure import BACKWARDS, FORWARDS, Row, Structure

_Lists = dict[str, list[tuple[Any, ...]]]

# A graph is tiny up to this many nodes, and this many edges of each type.
TINY = 2048

# Joining tuples is quicker than appending to lists, as long as no row is very long.
_ROW_OF_ONE: list[Row] = [(v,) for v in range(TINY)]
# Tables follow these edges in both directions at once, so one list of rows will do.
_SYMMETRIC = ("<->", "---", "o-o")


def are_short_lists(edges: Any) -> TypeGuard[_Lists]:
    if type(edges) is not dict:
        return False
    for edge_type, pairs in edges.items():
        if type(edge_type) is not str or type(pairs) is not list or len(pairs) > TINY:
            return False
        if countOf(map(type, pairs), tuple) < len(pairs):
            return False
    return True


def all_ends(edges: _Lists) -> "chain[Any]":
    return chain.from_iterable(chain.from_iterable(edges.values()))


def tiny_structure(edges: _Lists, labels: Labels) -> Structure | None:
    """Return None if there are too many nodes, or a fault that should get a message."""
    if labels.size > TINY:
        return None
    try:
        return _TinyStructure(edges, labels)
    except (KeyError, TypeError, ValueError):
        return None


class _TinyStructure(Structure):
    """Begins with its rows, and packs its `pairs` only if something asks for them."""

    def __init__(self, edges: _Lists, labels: Labels) -> None:
        self._labels = labels
        # The copies keep the graph the same if the caller changes the lists later.
        self._edges = {edge_type: pairs.copy() for edge_type, pairs in edges.items() if pairs}
        super().__init__(labels.size, {})
        del self.pairs  # Now the property below supplies them.
        self.types = tuple(self._edges)
        self.edge_count = sum(map(len, self._edges.values()))
        index = labels.index()
        row_of_one = _ROW_OF_ONE
        for edge_type, pairs in self._edges.items():
            along = (edge_type, FORWARDS)
            against = (edge_type, BACKWARDS)
            forwards: list[Row] = [()] * self.size
            if edge_type in _SYMMETRIC:
                backwards = forwards
                self.listed[along, against] = forwards
            else:
                backwards = forwards.copy()
                self.listed[(along,)] = forwards
                self.listed[(against,)] = backwards
            for a, b in pairs:
                v = index[a]
                w = index[b]
                forwards[v] = forwards[v] + row_of_one[w]
                backwards[w] = backwards[w] + row_of_one[v]

    @cached_property
    def pairs(self) -> dict[str, bytes]:  # type: ignore[override]
        flat = {edge_type: flatten(edge_type, pairs) for edge_type, pairs in self._edges.items()}
        _, structure = number_edges(flat, self._labels)
        return structure.pairs
