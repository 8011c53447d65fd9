"""A kind of graph that the user defines."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.wording import brief, type_name

from .._pickles import public_in

_CLASS_NAMES = ("DAG", "ADMG", "CPDAG", "MPDAG", "MAG", "PAG")


@public_in("ciflyc.testing")
@dataclass(frozen=True, init=False)
class GraphClass:
    """A `kind` of your own: the graphs g of these `edge_types` for which `accepts(g)` is true.

    `<->`, `---` and `o-o` have no direction, and every other type has one. The graphs may have
    cycles, and several edges between two nodes, unless `accepts` rules that out. With `loops`, an
    edge may also join a node to itself. The answer of `accepts` should not depend on how the nodes
    are numbered.

    A random graph grows one edge at a time. Once `accepts` holds, an edge stays only if `accepts`
    still holds with it. So random graphs are varied only if single edges lead from one graph of
    the class to the next.

    >>> from ciflyc.testing import all_graphs
    >>> def is_oriented(g):
    ...     return not any((b, a) in g.edges("-->") for a, b in g.edges("-->"))
    >>> sum(1 for _ in all_graphs(GraphClass(["-->"], is_oriented), 3))
    27
    """

    edge_types: tuple[str, ...]
    accepts: Callable[[Graph], object] | None
    loops: bool

    def __init__(
        self,
        edge_types: Iterable[str],
        accepts: Callable[[Graph], object] | None = None,
        *,
        loops: bool = False,
    ) -> None:
        is_list = isinstance(edge_types, Iterable) and not isinstance(edge_types, str)
        types = list(edge_types) if is_list else []
        if not are_edge_types(types):
            raise ValueError(
                f"edge_types is a list such as ['-->', '<->']; got {brief(edge_types)}"
            )
        if accepts is not None and not callable(accepts):
            raise TypeError(f"accepts is a function of the graph, not {type_name(accepts)}")
        object.__setattr__(self, "edge_types", tuple(sorted(set(types))))
        object.__setattr__(self, "accepts", accepts)
        object.__setattr__(self, "loops", bool(loops))


def are_edge_types(signs: list[str]) -> bool:
    """Tell edge types from a class's name, and from an entry of EDGES such as `--> <--`."""
    return bool(signs) and all(
        isinstance(sign, str) and sign not in _CLASS_NAMES and sign.split() == [sign]
        for sign in signs
    )
