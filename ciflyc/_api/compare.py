"""Compares two tables: matches their names, asks for the proof, and makes a graph of the answer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal.wording import brief, listing, near_match

from .._compiler.budget import Budget
from .._compiler.pipeline import Compiled
from .._compiler.proofs.equivalence import Claim, Path, shared_steps, shortest_difference
from .._compiler.proofs.renaming import renamed
from .._disjoint import rivals_of
from .difference import Difference


class Pair:
    """Two tables whose sets are matched. A set that they share goes by its name in the second."""

    def __init__(self, first: Compiled, second: Compiled, rename: Mapping[str, str] | None) -> None:
        self._first = first
        self._second = second
        self._steps = shared_steps(first.table.edges, second.table.edges)
        # For each set of the first table, its name in the comparison.
        self.names = _matched(first.table.sets, second.table.sets, rename)
        self.only_first = [s for s, name in self.names.items() if name not in second.table.sets]
        self.only_second = [s for s in second.table.sets if s not in self.names.values()]

    def difference(
        self, disjoint: bool | Iterable[Iterable[str]], ignore: Iterable[str], subset: bool
    ) -> Difference | None:
        sets = dict.fromkeys([*self.names.values(), *self._second.table.sets])
        claim = Claim(rivals_of(sets, disjoint), _ignored(ignore, sets), subset)
        first = renamed(self._first.optimised, self.names)
        path = shortest_difference(first, self._second.optimised, self._steps, claim, Budget())
        return _difference(path, sets) if path else None

    @property
    def left_out(self) -> list[str]:
        """The edge types that are not compared, because only one table can read them."""
        shared = {step.edge_type for step in self._steps}
        types = self._first.table.edges + self._second.table.edges
        return [names[0] for names in types if shared.isdisjoint(names)]

    @property
    def may_need_renaming(self) -> bool:
        return bool(self.only_first and self.only_second)

    def unshared_sets(self) -> str:
        """Say which sets only one table declares. The text is empty if there are none."""
        sides = {"first": self.only_first, "second": self.only_second}
        return "; ".join(
            f"only the {side} table has {', '.join(sets)}" for side, sets in sides.items() if sets
        )


def _matched(
    first: Collection[str], second: Collection[str], rename: Mapping[str, str] | None
) -> dict[str, str]:
    if rename is None:
        rename = {}
    if not isinstance(rename, Mapping):
        raise TypeError(f"rename= is a dict such as {{'A': 'X'}}; got {brief(rename)}")
    for old, new in rename.items():
        _check_known(old, first, "to rename: the first table has")
        _check_known(new, second, "as a new name: the second table has")
        # If the two became one unasked, the proof would cover fewer cases than the user thinks.
        if new in first and new not in rename:
            raise ValueError(
                f"cannot rename {brief(old)} to {brief(new)}, since the first table has a set "
                f"{brief(new)} too; rename that as well, to itself if both hold the same nodes"
            )
    return {name: rename.get(name, name) for name in first}


def _ignored(ignore: Iterable[str], sets: Collection[str]) -> frozenset[str]:
    if not isinstance(ignore, Iterable):
        raise TypeError(f"ignore= is a set's name, or a list of names; got {brief(ignore)}")
    names = [ignore] if isinstance(ignore, str) else list(ignore)
    for name in names:
        _check_known(name, sets, "to ignore: the sets are")
    return frozenset(names)


def _check_known(name: object, sets: Collection[str], context: str) -> None:
    if not isinstance(name, str) or name not in sets:
        hint = near_match(name, sets)
        raise ValueError(f"unknown set {brief(name)} {context} {listing(sets)}{hint}")


def _difference(path: Path, names: Iterable[str]) -> Difference:
    nodes = range(len(path.labels))
    edges = defaultdict(list)
    for v, step in enumerate(path.steps):
        edges[step.edge_type].append((v, v + 1) if step.forwards else (v + 1, v))
    return Difference(
        graph=Graph(edges, len(nodes)),
        sets={name: {v for v in nodes if name in path.labels[v]} for name in names},
        node=nodes[-1],
        returned_by="second" if path.leader else "first",
        walk=Walk(tuple(nodes), tuple(step.onward[path.leader] for step in path.steps)),
    )
