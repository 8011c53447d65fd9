"""The edges that repeat at every time step, and the checks that all sources of them share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

from ciflyc_primitives import descendants
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.structures import Labels
from ciflyc_runtime.internal.wording import brief, near_match

from .._model import Indices
from .._model.edges import structure_with, unlabelled
from .._model.validation import directed_cycle

# The types of edge for which each mark stands. tigramite writes `+->` for two edges at once.
_MEANINGS = {
    "-->": ("-->",),
    "<->": ("<->",),
    "+->": ("-->", "<->"),
    "---": ("---",),
    "o-o": ("---",),
    "x-x": ("---",),
}
BACKWARDS = {"<--": "-->", "<-+": "+->"}


class Link(NamedTuple):
    """An edge as the user gave it. It joins `a` at the time t - `lag` to `b` at the time t."""

    a: Any
    mark: str
    b: Any
    lag: Any

    def __str__(self) -> str:
        return f"{self.a} {self.mark} {self.b} at lag {self.lag}"


class Lagged(NamedTuple):
    """A checked edge between the variables with the indices `a` and `b`."""

    a: int
    b: int
    lag: int


@dataclass(frozen=True)
class Stationary:
    """A graph whose edges repeat at every time step. The `undirected` edges have the lag 0."""

    variables: Labels
    arrows: tuple[Lagged, ...]
    bidirected: tuple[Lagged, ...]
    undirected: tuple[Lagged, ...]
    latent: Indices = frozenset()

    @classmethod
    def of(cls, variables: Labels, links: Iterable[Link]) -> Stationary:
        edges: dict[str, set[Lagged]] = {"-->": set(), "<->": set(), "---": set()}
        for link in links:
            for edge_type, edge in _checked(variables, link):
                edges[edge_type].add(edge)
        arrows, bidirected, undirected = (tuple(sorted(each)) for each in edges.values())
        found = cls(variables, arrows, bidirected, undirected)
        if found.undirected and found.bidirected:
            raise GraphError(
                f"a graph with both {found.show(found.undirected[0], '---')} and "
                f"{found.show(found.bidirected[0], '<->')} is not covered"
            )
        within_a_step = structure_with(variables.size, {"-->": _at_lag_zero(found.arrows)})
        if cycle := directed_cycle(within_a_step):
            shown = " --> ".join(str(variables.nodes[v]) for v in cycle)
            raise GraphError(f"the graph has a cycle at lag 0: {shown}")
        return found

    @property
    def largest_lag(self) -> int:
        return max((edge.lag for edge in self.arrows + self.bidirected), default=0)

    def show(self, edge: Lagged, mark: str) -> str:
        names = self.variables.nodes
        return str(Link(names[edge.a], mark, names[edge.b], edge.lag))

    def orientations(self) -> Iterator[Stationary]:
        """Yield the graph once for each way to direct the undirected edges without a cycle.

        An edge can always be added to a DAG in one of its directions, so no choice is a dead end.
        """
        fixed = _at_lag_zero(self.arrows)
        unfinished: list[tuple[Lagged, ...]] = [()]
        while unfinished:
            chosen = unfinished.pop()
            if len(chosen) == len(self.undirected):
                yield replace(self, arrows=self.arrows + chosen, undirected=())
                continue
            so_far = unlabelled(self.variables.size, {"-->": fixed + _at_lag_zero(chosen)})
            a, b, _ = self.undirected[len(chosen)]
            for tail, head in (b, a), (a, b):
                if not descendants.reaches(so_far, tail, X=head):
                    unfinished.append((*chosen, Lagged(tail, head, 0)))


def is_count(value: Any) -> bool:
    """Return whether this is a whole number of 0 or more. A data frame may hold 2 as 2.0."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and 0 <= value < float("inf") and value == int(value)


def _checked(variables: Labels, link: Link) -> Iterator[tuple[str, Lagged]]:
    """Yield the one or two edges for which the link stands, each with its type."""
    if not is_count(link.lag):
        raise GraphError(
            f"the edge {link.a} {link.mark} {link.b} has the lag {brief(link.lag)}, but a lag is a "
            "whole number of 0 or more"
        )
    a = _index(variables, link.a, link)
    b = _index(variables, link.b, link)
    lag = int(link.lag)
    mark = link.mark
    if mark in BACKWARDS:
        if lag:
            raise GraphError(f"the edge {link} points into the past")
        mark = BACKWARDS[mark]
        a, b = b, a
    if mark not in _MEANINGS:
        raise GraphError(
            f"the edge {link} has a mark that is not covered; the marks are -->, <-> and, at "
            "lag 0, ---. LPCMCI's graphs are not covered at all"
        )
    if a == b and not lag:
        raise GraphError(f"the edge {link} is a loop")
    for edge_type in _MEANINGS[mark]:
        if edge_type == "---" and lag:
            raise GraphError(f"the edge {link} has no direction, which is covered only at lag 0")
        is_symmetric = edge_type != "-->" and not lag
        yield edge_type, Lagged(min(a, b), max(a, b), 0) if is_symmetric else Lagged(a, b, lag)


def _index(variables: Labels, name: Any, link: Link) -> int:
    index = variables.find(name)
    if index is None:
        hint = near_match(name, variables.nodes) if isinstance(name, str) else ""
        raise GraphError(f"unknown variable {brief(name)} in the edge {link}{hint}")
    return index


def _at_lag_zero(edges: Iterable[Lagged]) -> list[tuple[int, int]]:
    return [(edge.a, edge.b) for edge in edges if not edge.lag]
