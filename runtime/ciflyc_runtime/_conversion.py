"""Reads the edges that users give, in the quickest way that their form allows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._core.errors import GraphError, brief, type_name
from ._core.labels import Labels, counted
from ._core.numbering import (
    MAX_COUNT,
    Converted,
    flatten,
    is_dense,
    labels_given,
    labels_on,
    number_edges,
)
from ._core.structure import LARGE, Structure
from ._core.tiny import all_ends, are_short_lists, tiny_structure
from ._engine import accelerate


class _Conversion:
    def __init__(self) -> None:
        self.jit = accelerate(self, "conversion")

    def nodes(self, nodes: Any) -> Labels:
        """Return the labels for the argument `nodes=`."""
        return labels_given(nodes)

    def edges(self, edges: Any, labels: Labels | None) -> Converted:
        """Return the labels, which default to those on edges, and a copy of the edges."""
        return _in_python(edges, labels)

    def ids(self, edges: dict[str, list[Any]]) -> Structure | None:
        """Read lists of edges between integers from 0, or return None for any other edges."""
        try:
            largest = counted(MAX_COUNT).find(max(all_ends(edges), default=None))
            _, structure = _in_python(edges, counted(0 if largest is None else largest + 1))
        except (TypeError, ValueError):  # `edges` reads these, or says what is wrong with them.
            return None
        return structure


convert = _Conversion()


def convert_ids(edges: dict[str, list[Any]]) -> Structure | None:
    """Read lists of edges between integers from 0, each of which is its own index.

    Return None if the edges are not of that form, or if gaps between ids would waste much memory.
    """
    structure = convert.ids(edges)
    return structure if structure and is_dense(structure.size, structure.edge_count) else None


def _in_python(edges: Any, labels: Labels | None) -> Converted:
    if are_short_lists(edges):
        try:
            found = labels or labels_on(all_ends(edges))
        except GraphError:
            return _in_any_form(edges, labels)  # It names a malformed edge before a bad label.
        if structure := tiny_structure(edges, found):
            return found, structure
    return _in_any_form(edges, labels)


def _in_any_form(edges: Any, labels: Labels | None) -> Converted:
    if type(edges) is not dict and not isinstance(edges, Mapping):
        raise _not_a_graph(edges)
    needs_numpy = False
    for edge_type, pairs in edges.items():
        if not isinstance(edge_type, str):
            raise GraphError(f"an edge type is a string such as '-->'; got {brief(edge_type)}")
        # numpy finds and numbers the integers in long lists several times faster than a dict does.
        is_long = labels is None and type(pairs) in (list, tuple) and len(pairs) > LARGE
        needs_numpy = needs_numpy or is_long or hasattr(pairs, "__array__")
    # Kernels look the types up, which must run no code of a subclass of `str`.
    edges = {str.__str__(edge_type): pairs for edge_type, pairs in edges.items()}
    if needs_numpy:
        from ._arrays.edge_arrays import number_arrays

        return number_arrays(edges, labels)
    return number_edges({name: flatten(name, pairs) for name, pairs in edges.items()}, labels)


def _not_a_graph(thing: object) -> GraphError:
    libraries = {ancestor.__module__.partition(".")[0] for ancestor in type(thing).__mro__}
    if "networkx" in libraries:
        return GraphError(
            f"a {type(thing).__name__} does not say what types its edges have; "
            "convert it with ciflyc.formats.from_networkx"
        )
    return GraphError(
        "expected a Graph, or a dict from edge type to edges such as {'-->': [('a', 'b')]}, "
        f"not a {type_name(thing)}"
    )
