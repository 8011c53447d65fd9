"""The methods of `_search.py` as builtins, each of which goes from its arguments to its answer.

Each is bound to a tuple, whose first item holds a `Method`. If anything about a call is unusual or
wrong, the builtin hands the call to Python, which gives the answer or the error.
"""

from typing import cast

from ...running.protocol import FEW_EDGES, NOT_READ, QUERY_COST, VISIT_COST
from ..language import Object, Pointer, Record, Span, not_inlined, span, stack
from . import objects as py
from .containers import Facts
from .edge_lists import begins_with_string, count_edges, read_with_index
from .labels import Index, new_hash_table
from .rows import pack
from .search import SMALL, Query, search

_ENGINE = py.linked_object("ENGINE")
_PYTHON_ENGINE = py.linked_object("'python'")
_EMPTY = py.linked_object("EMPTY")
_SIZE = py.linked("Structure.size")
_FOR_JIT = py.linked("Structure.for_jit")
_PACKED_ROWS = py.linked("Structure.packed")
_PAIRS = py.linked("Structure.pairs")
_TYPES = py.linked("Structure.types")


class Method(Record):
    """A method of one table. `running/search.py` fills it in."""

    table: Facts
    in_python: Object  # the method that takes the calls which the kernel refuses
    wanted: Object  # the table's `Neighbours`
    known_directions: Object  # those that it has worked out, for each tuple of edge types
    rows_of: Object  # a function from a structure to its packed rows
    lend_workspace: Object  # a function from a structure to None, or to a workspace and its list
    graph_class: int
    labels_slot: int
    structure_slot: int


def reach(given: Pointer[Object], count: int) -> Object:
    """`reach(graph, *sets)`"""
    query = _begin(span(given + 2, count - 2), _EMPTY)
    found = query.answer = py.new_set(py.NULL)
    if found and _is_chosen() and count >= 2 and _on_graph(_method(given), given[1], query):
        return found
    py.release(found)
    return _in_python(given, count)


def reaches(given: Pointer[Object], count: int) -> Object:
    """`reaches(graph, targets, *sets)`"""
    if _is_chosen() and count >= 3:
        query = _begin(span(given + 3, count - 3), given[2])
        if _on_graph(_method(given), given[1], query):
            return py.new_flag(query.has_met_target)
    return _in_python(given, count)


def reach_list(given: Pointer[Object], count: int) -> Object:
    """`reach_list(labels, structure, sets)`"""
    found = py.new_list(0)
    if found and _is_chosen() and count == 4 and py.is_sequence(given[3]):
        query = _begin(py.items_of(given[3]), _EMPTY)
        query.answer = found
        if _on_structure(_method(given), given[1], given[2], query):
            return found
    py.release(found)
    return _in_python(given, count)


def reach_indices(given: Pointer[Object], count: int) -> Object:
    """`reach_indices(structure, sets)`"""
    found = py.new_set(py.NULL)
    if found and _is_chosen() and count == 3 and py.is_sequence(given[2]):
        query = _begin(py.items_of(given[2]), _EMPTY)
        query.answer = found
        if _on_structure(_method(given), py.NULL, given[1], query):
            return found
    py.release(found)
    return _in_python(given, count)


def reaches_indices(given: Pointer[Object], count: int) -> Object:
    """`reaches_indices(structure, sets, targets)`"""
    if _is_chosen() and count == 4 and py.is_sequence(given[2]):
        query = _begin(py.items_of(given[2]), given[3])
        if _on_structure(_method(given), py.NULL, given[1], query):
            return py.new_flag(query.has_met_target)
    return _in_python(given, count)


def reach_packed(given: Pointer[Object], count: int) -> Object:
    """`reach_packed(structure, sets, found)`"""
    if _is_chosen() and count == 4 and py.is_sequence(given[2]):
        query = _begin(py.items_of(given[2]), _EMPTY)
        query.answer = given[3]
        if _on_structure(_method(given), py.NULL, given[1], query):
            return py.new_integer(QUERY_COST + VISIT_COST * query.visits)
    return _in_python(given, count)


def _method(given: Pointer[Object]) -> Method:
    return cast(Method, py.content_of(py.tuple_items(given[0])[0]))


def _begin(sets: Span[Object], targets: Object) -> Query:
    query = stack(Query, 1)[0]
    query.sets = sets
    query.targets = targets
    query.answer = py.NULL
    return query


def _is_chosen() -> bool:
    """Return whether the user lets this thread or task run machine code."""
    engine = stack(Object, 1)
    if py.context_value(_ENGINE, py.NULL, engine) != 0:
        return False
    py.release(engine[0])  # The context still holds it.
    return engine[0] is not _PYTHON_ENGINE


def _in_python(given: Pointer[Object], count: int) -> Object:
    if py.pending_error():
        return py.NULL
    return py.call(_method(given).in_python, given + 1, count - 1, py.NULL)


# The functions below return False if they refuse, and also if they leave an error for Python.


def _on_graph(method: Method, graph: Object, query: Query) -> bool:
    if py.type_of(graph) == py.DICT:
        return _on_dict(method, graph, query)
    if py.type_of(graph) != method.graph_class:
        return False
    labels = py.slot(graph, method.labels_slot)
    structure = py.slot(graph, method.structure_slot)
    if not labels or not structure:
        return False
    return _on_structure(method, labels, structure, query)


@not_inlined
def _on_structure(method: Method, labels: Object, structure: Object, query: Query) -> bool:
    """Without `labels`, the nodes are indices."""
    size = py.as_integer(py.slot(structure, _SIZE))
    index = stack(Index, 1)[0]
    if not labels:
        index.set_up_for_indices(size)
    elif not index.set_up_for(labels):
        return False
    rows = _rows_of(method, structure)
    if not rows:
        return False
    if size <= SMALL:
        is_answered = search(method.table, size, rows, py.NULL, index, query)
    else:
        is_answered = _with_workspace(method, structure, size, rows, index, query)
    py.release(rows)
    return is_answered


def _rows_of(method: Method, structure: Object) -> Object:
    """Return a new reference to the list of rows. `GraphKernels.rows` has the rare cases."""
    kept = py.slot(structure, _FOR_JIT)
    rows = py.dict_get(kept, method.wanted)
    if rows:
        py.keep(rows)
        return rows
    directions = py.dict_get(method.known_directions, py.slot(structure, _TYPES))
    pairs = py.slot(structure, _PAIRS)
    if not directions or not pairs:
        return py.call_with(method.rows_of, structure)
    size = py.as_integer(py.slot(structure, _SIZE))
    rows = _new_rows(size, pairs, directions, py.slot(structure, _PACKED_ROWS))
    if rows and py.dict_set(kept, method.wanted, rows) != 0:
        py.release(rows)
        return py.NULL
    return rows


def _new_rows(size: int, pairs: Object, directions: Object, packed: Object) -> Object:
    # Making the list may run a finalizer, and with it another thread that replaces `directions`.
    py.keep(directions)
    rows = py.new_list(0)
    if rows and not pack(size, pairs, directions, packed, rows):
        py.release(rows)
        rows = py.NULL
    py.release(directions)
    return rows


def _with_workspace(
    method: Method, structure: Object, size: int, rows: Object, index: Index, query: Query
) -> bool:
    loan = py.call_with(method.lend_workspace, structure)
    is_answered = False
    if loan and not py.is_none(loan):
        workspace = py.tuple_items(loan)[0]
        is_answered = search(method.table, size, rows, workspace, index, query)
        if not py.pending_error() and py.list_append(py.tuple_items(loan)[1], workspace) != 0:
            is_answered = False
    py.release(loan)
    return is_answered


@not_inlined
def _on_dict(method: Method, edges: Object, query: Query) -> bool:
    """Search a small dict of edges. Making a `Graph` for one query would take much of the time."""
    edge_count = count_edges(edges)
    # Equal integers above 256 are separate objects, which are slow to compare in a hash table.
    if edge_count > (FEW_EDGES if begins_with_string(edges) else 256):
        return False
    hash_table = new_hash_table(2 * edge_count)
    nodes = py.new_list(0)
    pairs = py.new_dict()
    is_answered = False
    if hash_table and nodes and pairs:
        index = stack(Index, 1)[0]
        index.set_up(nodes, 0, hash_table)
        if read_with_index(edges, index, 2 * edge_count, pairs) != NOT_READ:
            is_answered = _on_pairs(method, pairs, index, query)
    py.release(hash_table)
    py.release(nodes)
    py.release(pairs)
    return is_answered


def _on_pairs(method: Method, pairs: Object, index: Index, query: Query) -> bool:
    """Edge types that the table has not met before are left to Python, which checks them."""
    packed = py.new_dict()
    types = py.new_tuple_of(pairs) if packed else py.NULL
    directions = py.dict_get(method.known_directions, types) if types else py.NULL
    rows = _new_rows(index.size, pairs, directions, packed) if directions else py.NULL
    is_answered = False
    if rows:
        is_answered = search(method.table, index.size, rows, py.NULL, index, query)
    py.release(rows)
    py.release(types)
    py.release(packed)
    return is_answered
