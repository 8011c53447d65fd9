"""A graph's two parts. Only `Graph` and `convert_ids` make a structure, and both check it."""

from .._conversion import convert_ids
from .._core.labels import Labels, counted
from .._core.structure import Structure
from .._graph import Graph, assemble, derived

__all__ = [
    "Labels",
    "Structure",
    "assemble",
    "convert_ids",
    "counted",
    "derived",
    "labels_of",
    "parts",
    "structure_of",
]


def parts(graph: Graph) -> tuple[Labels, Structure]:
    """Return what `assemble` takes."""
    return graph._labels, graph._structure


def labels_of(graph: Graph) -> Labels:
    return graph._labels


def structure_of(graph: Graph) -> Structure:
    return graph._structure
