"""Checks the edges and nodes that users give, and numbers them."""

from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Set
from functools import cached_property, reduce
from itertools import chain
from operator import countOf, iadd
from typing import Any

from .errors import GraphError, brief
from .labels import PLAIN, SMALL_INTEGERS, Counted, Labels, array_values, as_python, counted
from .structure import Structure

Taken = tuple[Labels, Structure]

MAX_COUNT = 2**31 - 2  # Indices and offsets are 32 bits wide.

# In place of a graph's labels, this stands for the integers from 0 to the largest on an edge.
ANY_IDS = Counted(MAX_COUNT)

# A graph is tiny up to this many nodes, and this many edges of each type.
_TINY = len(SMALL_INTEGERS)
_OWN_INDEX = {v: v for v in SMALL_INTEGERS}
# Each index as a row of its own. A negative id that would wrap around finds None here.
_ALONE: list[Any] = [(v,) for v in SMALL_INTEGERS] + [None] * _TINY
# Tables follow these edges both ways at once, so one list of rows will do.
_UNORDERED = ("<->", "---", "o-o")


def number_edges(flat: Mapping[str, list[Any]], labels: Labels | None) -> Taken:
    """Return the labels, which default to those on edges, and the edges between their indices."""
    labels = labels or labels_found(_distinct(chain.from_iterable(flat.values())))
    where = "on a {!r} edge, which is not in nodes=".format
    ends = {t: array("I", labels.locate(each, where(t))) for t, each in flat.items() if each}
    if labels is ANY_IDS:
        labels = counted(max(map(max, ends.values()), default=-1) + 1)
    return labels, Structure(labels.size, {t: each.tobytes() for t, each in ends.items()})


def list_tiny(edges: Any, labels: Labels | None) -> Taken | None:
    """Read a tiny graph that comes as lists of tuples. Return None for any other input."""
    if type(edges) is not dict:
        return None
    for name, pairs in edges.items():
        is_short = type(name) is str and type(pairs) is list and len(pairs) <= _TINY
        if not is_short or countOf(map(type, pairs), tuple) < len(pairs):
            return None
    ends = chain.from_iterable(chain.from_iterable(edges.values()))
    try:
        labels = counted(int(max(ends, default=-1)) + 1) if labels is ANY_IDS else labels
        labels = labels or labels_found(_distinct(ends))
        return (labels, _Listed(labels, edges)) if labels.size <= _TINY else None
    except (ArithmeticError, LookupError, TypeError, ValueError):  # `number_edges` will report it.
        return None


class _Listed(Structure):
    """Checks the edges and lists their rows in one pass. The `ends` are made only if needed."""

    def __init__(self, labels: Labels, edges: dict[str, list[tuple[Any, Any]]]) -> None:
        super().__init__(labels.size, {})
        del self.ends
        self._labels, self._edges = labels, {t: pairs[:] for t, pairs in edges.items() if pairs}
        self.types, index, alone = tuple(self._edges), labels.index or _OWN_INDEX, _ALONE
        own = int if labels.index is None else None  # Such a label is its own index.
        for i, (name, pairs) in enumerate(self._edges.items()):
            self.edge_count += len(pairs)
            forwards = [()] * labels.size
            if name in _UNORDERED:
                backwards = self.listed[2 * i, 2 * i + 1] = forwards
            else:
                self.listed[2 * i,] = forwards
                backwards = self.listed[2 * i + 1,] = forwards.copy()
            for v, w in pairs:
                if v.__class__ is not own or w.__class__ is not own:
                    v, w = index[v], index[w]
                # Joining short tuples is quicker than appending to lists, and than `+=`.
                forwards[v] = forwards[v] + alone[w]
                backwards[w] = backwards[w] + alone[v]

    @cached_property
    def ends(self) -> dict[str, bytes]:  # type: ignore[override]
        flat = {name: flatten(name, pairs) for name, pairs in self._edges.items()}
        return number_edges(flat, self._labels)[1].ends


def flatten(edge_type: str, pairs: Any) -> list[Any]:
    """Return both ends of every edge in turn."""
    if type(pairs) is not list:
        if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
            raise GraphError(f"the {edge_type!r} edges must be pairs of nodes; got {brief(pairs)}")
        pairs = list(pairs)
    if {*map(type, pairs)} <= {tuple, list} and {*map(len, pairs)} <= {2}:
        return reduce(iadd, pairs, [])
    for pair in pairs:
        if not _is_pair(pair):
            raise GraphError(
                f"malformed {edge_type!r} edge {brief(pair)}: expected an ordered pair of nodes"
            )
    return list(chain.from_iterable(pairs))


def _is_pair(pair: Any) -> bool:
    try:
        return len(pair) == 2 and not isinstance(pair, str | bytes | Set | Mapping)
    except TypeError:
        return False


def labels_given(nodes: Any) -> Labels:
    """Return the labels for the argument `nodes=`."""
    if isinstance(nodes, range) and nodes == range(nodes.stop):
        nodes = max(nodes.stop, 0)
    if type(count := as_python(nodes)) is not bool and isinstance(count, int):
        if not 0 <= count <= MAX_COUNT:
            raise GraphError(f"nodes={nodes} is no count between 0 and {MAX_COUNT:,}")
        return counted(int(count))
    is_iterable = hasattr(nodes, "__iter__") or hasattr(nodes, "__getitem__")
    if not is_iterable or isinstance(nodes, str | bytes) or getattr(nodes, "ndim", 1) == 0:
        raise GraphError(f"nodes= is a count or an iterable of labels; got {brief(nodes)}")
    listed = tuple(array_values(nodes) if type(nodes).__name__ == "ndarray" else nodes)
    kinds = {*map(type, listed)}
    labels = _labels(listed, kinds) if kinds <= PLAIN else _labels(_distinct(listed))
    if len(labels.index or labels.nodes) < len(listed):
        raise GraphError(f"node {brief(Counter(listed).most_common(1)[0][0])} is twice in nodes=")
    return labels


def labels_found(labels: Collection[Any]) -> Labels:
    """Return the labels of a graph without `nodes=`: ascending if all are integers."""
    kinds = {*map(type, labels)}
    return _labels(tuple(sorted(labels) if kinds == {int} else labels), kinds)


def _labels(nodes: tuple[Any, ...], kinds: set[type] | None = None) -> Labels:
    kinds = kinds or {*map(type, nodes)}
    if kinds <= {int} and nodes == tuple(range(len(nodes))):
        return counted(len(nodes))
    return Labels(nodes, kinds <= PLAIN)


def _distinct(labels: Iterable[Any]) -> tuple[Any, ...]:
    """Return the labels in order of first appearance, with numpy's scalars as Python's."""
    try:
        distinct = tuple(dict.fromkeys(labels))
    except TypeError as error:
        raise GraphError(f"a node label must be hashable; found an {error}") from None
    if PLAIN.issuperset(map(type, distinct)):
        return distinct
    if not all(map(_equals_itself, distinct)):
        raise GraphError("NaN, NaT or NA cannot be a node; is a value missing?")
    return tuple(map(as_python, distinct))


def _equals_itself(label: Any) -> bool:
    try:
        return bool(label == label)
    except TypeError:  # pandas' NA is neither true nor false.
        return False
