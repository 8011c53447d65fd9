"""What `ciflyc run --trace` prints."""

from __future__ import annotations

from collections.abc import Iterable

from .._compiler.diagnostics import printable
from .._compiler.trace import Visit
from .console import columns


def as_text(visits: Iterable[Visit]) -> str:
    rows = [("node", "state", "from", "in state", "line", "output")]
    for visit in visits:
        if visit.previous:
            origin = (str(visit.previous.node), str(visit.previous.case))
        else:
            origin = (f"(start at {visit.start_set})", "")
        output = "yes" if visit.is_output else ""
        rows.append((str(visit.node), str(visit.case), *origin, str(visit.line), output))
    return columns([list(map(printable, row)) for row in rows])


def as_facts(visits: Iterable[Visit]) -> list[dict[str, object]]:
    """Return the same for JSON."""
    return [
        {
            **_state(visit),
            "from": visit.previous and _state(visit.previous),
            "start": visit.start_set,
            "line": visit.line,
            "output": visit.is_output,
        }
        for visit in visits
    ]


def _state(visit: Visit) -> dict[str, object]:
    return {"node": visit.node, "type": visit.case.neighbour, "color": visit.case.color or None}
