"""One query on a graph that the caller gives as a neighbour function for each neighbour type.

Nothing is numbered or copied. The table's own `step` function runs on the labels, with dicts for
its marks, and so asks only about the nodes that the search reaches.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from .edge_types import undeclared
from .errors import GraphError, brief
from .labels import EMPTY, PLAIN, array_values, as_python
from .numbering import is_function
from .program import Program
from .search import start
from .structure import Neighbours

if TYPE_CHECKING:
    from .witness import Arrival

NeighbourFunction: TypeAlias = Callable[[Any], Iterable[Any]]
Functions: TypeAlias = Mapping[str, NeighbourFunction]

_TEXT = (str, bytes)


def has_functions(graph: object) -> TypeGuard[Functions]:
    """Return whether the first argument of a query is a dict with a neighbour function."""
    if type(graph) is not dict and not isinstance(graph, Mapping):
        return False
    for value in graph.values():
        if type(value) is not list and is_function(value):
            return True
    return False


class FunctionSearch:
    """A table's search from these sets, which come in their declared order."""

    def __init__(self, program: Program, functions: Functions, sets: Sequence[Any]) -> None:
        self._program = program
        self._rows = _checked_rows(functions, program.neighbours)
        self._sets = list(map(_members, sets, program.sets))

    def reach(self) -> set[Any]:
        found = set[Any]().union(*self._outputs())
        return found if PLAIN.issuperset(map(type, found)) else set(map(as_python, found))

    def reaches(self, targets: Any) -> bool:
        goal = set(_members(targets, "targets"))
        return not all(map(goal.isdisjoint, self._outputs()))

    def nearest(self, targets: Any) -> Arrival | None:
        """Return the end of a shortest walk to one of the targets."""
        from .witness import arrivals, first_output

        goal = _members(targets, "targets")
        # Labels need not have an order, so ties go by the order in which the caller gives them.
        reached = arrivals(self._program, self._rows_of, self._sets, order=iter)
        return first_output(self._program, reached, goal)

    def _outputs(self) -> Iterator[list[Any]]:
        """Yield the nodes that are reached in an output state, before they are left."""
        program = self._program
        edges = self._rows_of(program.neighbours)
        seen: list[dict[Any, bool]] = [defaultdict(bool) for _ in program.states]
        queues = start(program, self._sets, seen)
        while any(queues):
            for state, frontier in enumerate(queues):
                if not frontier:
                    continue
                if program.is_output[state]:
                    yield frontier
                # With a new queue, the step goes only one edge further before the next answer.
                queues[state] = []
                program.step(state, frontier, edges, self._sets, seen, queues)

    def _rows_of(self, wanted: Neighbours) -> list[_Rows | _JoinedRows]:
        groups = [[self._rows[n] for n in group if n in self._rows] for group in wanted.groups]
        return [parts[0] if len(parts) == 1 else _JoinedRows(parts) for parts in groups]


class _Rows:
    """Gives `step` the neighbours of one type."""

    def __init__(self, name: str, function: NeighbourFunction) -> None:
        self._name = name
        self._function = function

    def __getitem__(self, v: Any) -> Iterable[Any]:
        row = self._function(v)
        if isinstance(row, _TEXT) or not hasattr(row, "__iter__"):
            raise GraphError(
                f"the function for {self._name!r} gave {brief(row)} for the node {brief(v)}; "
                "expected a list or another iterable of nodes"
            )
        return row


class _JoinedRows:
    """Gives `step` the neighbours of several types, or of none."""

    def __init__(self, parts: Sequence[_Rows]) -> None:
        self._parts = parts

    def __getitem__(self, v: Any) -> Iterable[Any]:
        return chain.from_iterable(rows[v] for rows in self._parts) if self._parts else ()


def _checked_rows(functions: Functions, wanted: Neighbours) -> dict[str, _Rows]:
    opposite = wanted.opposite
    for name, function in functions.items():
        if not is_function(function):
            raise GraphError(
                f"a graph has either neighbour functions or edge lists, but {brief(name)} has no "
                "function; leave out a type that has no edges"
            )
        if not isinstance(name, str):
            raise GraphError(f"an edge type is a string such as '-->'; got {brief(name)}")
        if name not in opposite:
            raise undeclared(name, opposite)
    for name in chain.from_iterable(wanted.groups):
        if name not in functions and opposite[name] in functions:
            raise GraphError(
                f"the table also follows the {opposite[name]!r} edges from their other end; "
                f"give a neighbour function for {name!r}"
            )
    return {name: _Rows(name, function) for name, function in functions.items()}


def _members(nodes: Any, name: str) -> Collection[Any]:
    """Return a node-set argument in its order. No graph can say whether a tuple is a node."""
    if nodes is EMPTY:
        return ()
    if isinstance(nodes, (*_TEXT, tuple)):
        nodes = [nodes]
    elif hasattr(nodes, "__array__"):
        nodes = array_values(nodes)
    else:
        nodes = list(nodes) if isinstance(nodes, Iterable) else [nodes]
    try:
        members = dict.fromkeys(nodes)
    except TypeError as error:
        raise GraphError(f"a node in {name} must be hashable; found an {error}") from None
    if not PLAIN.issuperset(map(type, members)):
        members = dict.fromkeys(map(as_python, members))
        if bool in map(type, members):
            raise GraphError(f"{name} should list nodes, but it holds True or False, like flags")
    return members
