"""Picks one graph in a file that holds several, one after another."""

from __future__ import annotations

from collections.abc import Sequence

from ciflyc_runtime import GraphError

from .advice import option
from .errors import NeedlessName, show


def picked(names: Sequence[str | None], name: str | int | None) -> int:
    """Return the index of the graph with this name, or else with this position counted from 1.

    `names` has an entry for each graph, which is None if the file gives the graph no name.
    """
    if len(names) == 1:
        if name is not None and str(name) not in ("1", names[0]):
            raise NeedlessName("a name picks one of several graphs, and here is one; leave it out")
        return 0
    if name is not None and names.count(str(name)) == 1 and not isinstance(name, int):
        return names.index(str(name))
    positions = [str(position) for position in range(1, len(names) + 1)]
    if str(name) in positions:
        return positions.index(str(name))
    problem = f"the text holds {len(names)} graphs"
    if name is not None:
        problem += f", and {show(name)} does not name one of them"
    raise GraphError(f"{problem}; pick one by its position, as in {option('name', '2')}")
