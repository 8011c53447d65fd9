"""Warns of an unordered edge type whose name says that it has a direction.

In `EDGES -->, <--`, one comma makes two undirected types of what was meant as one directed type.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress

from .diagnostics import Diagnostic, Span, quoted

# The marks of mixed graphs at the two ends of a line, as in `o--` and `*-o`.
_MARKED_LINE = re.compile(r"[o*]?-+[o*]?")


def undirected_arrows(entries: Sequence[Sequence[Span]]) -> Iterator[Diagnostic]:
    """Yield the warnings for the entries of an EDGES line, one for each pair of mirror images."""
    declared = {name.excerpt for entry in entries for name in entry}
    unordered = {entry[0].excerpt: entry[0] for entry in entries if len(entry) == 1}
    reported = set()
    for name, span in unordered.items():
        image = _mirror_image(name)
        if image == name or name in reported:  # A name such as `<->` is rightly unordered.
            continue
        both_ways = "so each edge leads both ways"
        if image in unordered:
            reported.add(image)
            message = f"{quoted(name)} and {quoted(image)} are two unordered types, {both_ways}"
            remedy = f"for one ordered type, write {_ordered(name, image)} with no comma"
            yield Diagnostic(span, message, remedy, "warning")
        elif image in declared or _points_one_way(name):
            message = f"{quoted(name)} is declared alone, which makes it unordered, {both_ways}"
            remedy = (
                f"for an ordered type, write {_ordered(name, image)}; "
                "for an unordered one, choose a name such as `---`"
            )
            yield Diagnostic(span, message, remedy, "warning")


def _ordered(name: str, image: str) -> str:
    """Return the declaration of both names, with an arrow to the right first, as is usual."""
    return quoted(f"{image} {name}" if _directions(name) == {"LEFT"} else f"{name} {image}")


def _points_one_way(name: str) -> bool:
    return len(_directions(name)) == 1 or bool(_MARKED_LINE.fullmatch(name))


def _directions(name: str) -> set[str]:
    """Return "LEFT" and "RIGHT" if the name has an arrowhead that points there."""
    found = set()
    for character in set(name):
        described = {"<": "LEFTWARDS", ">": "RIGHTWARDS"}.get(character) or _named(character)
        found.update(re.findall(r"(LEFT|RIGHT)WARDS", described))
    return found


def _mirror_image(name: str) -> str:
    """Return `<-o` for `o->`. A word stays as it is, so `causes->` gives `<-causes`."""
    parts = re.findall(r"[^\W_]+|.", name)
    return "".join(_flipped(part) if len(part) == 1 else part for part in reversed(parts))


def _flipped(character: str) -> str:
    other = {"<": ">", ">": "<", "LEFTWARDS": "RIGHTWARDS", "RIGHTWARDS": "LEFTWARDS"}
    if character in other:
        return other[character]
    with suppress(KeyError):  # Unicode lacks the mirror image of a few arrows.
        return unicodedata.lookup(" ".join(other.get(w, w) for w in _named(character).split()))
    return character


def _named(character: str) -> str:
    return unicodedata.name(character, "")
