"""The argument `disjoint=`, which `compare_tables` and `find_counterexample` share."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ciflyc_runtime.internal.wording import brief, listing, near_match


def rivals_of(
    names: Collection[str], disjoint: bool | Iterable[Iterable[str]]
) -> dict[str, frozenset[str]]:
    """Return, for each set, the other sets with which it may share no node."""
    if isinstance(disjoint, bool):
        disjoint = [names] if disjoint and len(names) > 1 else []
    rivals = dict.fromkeys(names, frozenset[str]())
    for group in disjoint if isinstance(disjoint, Iterable) else [disjoint]:
        if isinstance(group, str) or not isinstance(group, Iterable):
            raise TypeError(
                f"disjoint= is True or groups such as [('X', 'Z')]; got {brief(disjoint)}"
            )
        members = dict.fromkeys(group)
        for name in members:
            if name not in rivals:
                hint = near_match(name, names)
                raise ValueError(f"unknown set {brief(name)}: the sets are {listing(names)}{hint}")
            rivals[name] |= members.keys() - {name}
        if len(members) < 2:
            raise ValueError(f"a disjoint group needs two sets or more; got {brief(list(members))}")
    return rivals
