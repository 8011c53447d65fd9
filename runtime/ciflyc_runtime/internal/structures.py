"""A graph's two parts. Only `Graph` and `take_in_ids` make a structure, and both check it."""

from .._core.labels import Labels, counted
from .._core.structure import Structure
from .._graph import Graph, assemble, derived
from .._intake import take_in_ids

__all__ = [
    "Labels",
    "Structure",
    "assemble",
    "counted",
    "derived",
    "labels_of",
    "parts",
    "structure_of",
    "take_in_ids",
]


def parts(graph: Graph) -> tuple[Labels, Structure]:
    """Return what `assemble` takes."""
    return graph._labels, graph._structure


def labels_of(graph: Graph) -> Labels:
    return graph._labels


def structure_of(graph: Graph) -> Structure:
    return graph._structure
