"""Finds the two columns of a table of edges."""

from collections.abc import Iterable

# What people call the columns in which edges start and end. The later ones also occur as nodes.
END_COLUMNS = {"from": "to", "source": "target", "src": "dst", "parent": "child", "cause": "effect"}


def end_columns(header: Iterable[object]) -> tuple[int, int] | None:
    """Return the columns in which edges start and end, if the header names them."""
    names = [str(name).strip().lower() for name in header]
    for start, end in END_COLUMNS.items():
        if start in names and end in names:
            return names.index(start), names.index(end)
    return None
