"""Reads the edges that users give, in the quickest way that their form allows."""

from collections.abc import Mapping
from time import perf_counter
from typing import Any

from ._core.errors import GraphError, brief, type_name
from ._core.intake import ANY_IDS, MAX_COUNT, Taken, flatten, labels_found, list_tiny, number_edges
from ._core.labels import Labels, counted
from ._core.structure import LARGE, Structure
from ._engine import Compilable

_TWIN = Compilable(lambda jit, wait: jit.compile_intake(wait), number_edges)


def take_in(edges: Any, labels: Labels | None) -> Taken:
    """Return the labels, which default to those on edges, and a copy of the edges."""
    compiled = _TWIN.choose()
    taken = _in_kernel(compiled, edges, labels) if compiled else None
    if taken is None:
        began = perf_counter()
        taken = list_tiny(edges, labels) or _in_any_form(edges, labels)
        _TWIN.charge(began)
    if 2 * taken[1].edge_count > MAX_COUNT:
        raise GraphError(f"a graph holds at most {MAX_COUNT // 2:,} edges")
    return taken


def _in_kernel(read_edges: Any, edges: Any, labels: Labels | None) -> Taken | None:
    if labels is None:
        found: dict[Any, Any] = {}
        labels = labels_found(found) if read_edges(edges, found, -1, {}) >= 0 else None
    ends: dict[str, bytes] = {}
    used = read_edges(edges, labels.index, labels.size, ends) if labels and labels.is_plain else -1
    if labels is None or used < 0:
        return None
    labels = counted(used) if labels is ANY_IDS else labels
    return labels, Structure(labels.size, ends)


def _in_any_form(edges: Any, labels: Labels | None) -> Taken:
    if not isinstance(edges, Mapping):
        package = __name__.partition("._")[0]
        raise GraphError(
            f"expected a dict from edge type to edges, such as {{'-->': [('a', 'b')]}}, not a "
            f"{type_name(edges)}; a query also takes a {package}.Graph"
        )
    for edge_type in edges:
        if not isinstance(edge_type, str):
            raise GraphError(f"an edge type is a string such as '-->'; got {brief(edge_type)}")
    # numpy finds and numbers the integers in long lists several times faster than a dict does.
    long = (type(pairs) in (list, tuple) and len(pairs) > LARGE for pairs in edges.values())
    if any(hasattr(pairs, "__array__") for pairs in edges.values()) or (not labels and any(long)):
        from ._arrays.intake import number_arrays

        return number_arrays(edges, labels)
    return number_edges({name: flatten(name, pairs) for name, pairs in edges.items()}, labels)
