"""Reads the edges that users give, in the quickest way that their form allows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ._core.errors import GraphError, brief, type_name
from ._core.intake import MAX_COUNT, Taken, flatten, is_dense, labels_given, labels_on, number_edges
from ._core.labels import Labels, counted
from ._core.structure import LARGE, Structure
from ._core.tiny import all_ends, are_short_lists, tiny_structure
from ._engine import Twin

if TYPE_CHECKING:
    from ._jit.intake import CompiledIntake


def _load() -> Callable[[], CompiledIntake]:
    from ._jit.intake import CompiledIntake

    return CompiledIntake


_TWIN = Twin(_load, number_edges)


def take_in_nodes(nodes: Any) -> Labels:
    """Return the labels for the argument `nodes=`."""
    compiled = _TWIN.choose()
    return (compiled and compiled.names(nodes)) or labels_given(nodes)


def take_in(edges: Any, labels: Labels | None) -> Taken:
    """Return the labels, which default to those on edges, and a copy of the edges."""
    compiled = _TWIN.choose()
    taken = None
    if compiled:
        taken = compiled.with_labels(edges) if labels is None else compiled.between(edges, labels)
    if taken is None:
        taken = _TWIN.in_python(_in_python, edges, labels)
    _, structure = taken
    if 2 * structure.edge_count > MAX_COUNT:
        raise GraphError(f"a graph holds at most {MAX_COUNT // 2:,} edges")
    return taken


def take_in_ids(edges: dict[str, list[Any]]) -> Structure | None:
    """Read lists of edges between integers from 0, each of which is its own index.

    Return None if the edges are not of that form, or if gaps between ids would waste much memory.
    """
    compiled = _TWIN.choose()
    structure = compiled.between_ids(edges) if compiled else None
    if structure is None:
        structure = _TWIN.in_python(_between_ids, edges)
    if structure is None or not is_dense(structure.size, structure.edge_count):
        return None
    return structure


def _between_ids(edges: dict[str, list[Any]]) -> Structure | None:
    try:
        largest = counted(MAX_COUNT).find(max(all_ends(edges), default=None))
        _, structure = _in_python(edges, counted(0 if largest is None else largest + 1))
    except (TypeError, ValueError):  # `take_in` reads such edges, or says what is wrong with them.
        return None
    return structure


def _in_python(edges: Any, labels: Labels | None) -> Taken:
    if are_short_lists(edges):
        try:
            found = labels or labels_on(all_ends(edges))
        except GraphError:
            return _in_any_form(edges, labels)  # It names a malformed edge before a bad label.
        if structure := tiny_structure(edges, found):
            return found, structure
    return _in_any_form(edges, labels)


def _in_any_form(edges: Any, labels: Labels | None) -> Taken:
    if type(edges) is not dict and not isinstance(edges, Mapping):
        raise _not_a_graph(edges)
    needs_numpy = False
    for edge_type, pairs in edges.items():
        if not isinstance(edge_type, str):
            raise GraphError(f"an edge type is a string such as '-->'; got {brief(edge_type)}")
        # numpy finds and numbers the integers in long lists several times faster than a dict does.
        is_long = labels is None and type(pairs) in (list, tuple) and len(pairs) > LARGE
        needs_numpy = needs_numpy or is_long or hasattr(pairs, "__array__")
    if needs_numpy:
        from ._arrays.intake import number_arrays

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
