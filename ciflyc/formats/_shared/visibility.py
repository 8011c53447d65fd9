"""The nodes and edges that a picture has only for its layout."""

from __future__ import annotations

import re

from .attributes import Attributes, as_word, shown
from .edge_data import is_zero

# DOT's reader sets this where `node [label=""]` applies, since it drops labels that nodes share.
BLANK_BY_DEFAULT = "blank by default"

_CLEAR = re.compile(r"transparent|invis|#[0-9a-f]{6}00")
_COLOURS = {"#ffffff": "white", "#fff": "white", "#ffffffff": "white", "#000000": "black"}
_NO_OUTLINE = ("none", "plain", "plaintext")


def is_invisible(attributes: Attributes) -> bool:
    """Tell whether Graphviz would draw neither the edge's line nor its arrowheads."""
    return "invis" in as_word(attributes.get("style")) or _is_clear(attributes)


def faint_mark(attributes: Attributes, background: str) -> str | None:
    """Return the attribute that probably hides an edge on this background."""
    if _colour(attributes.get("color")) in (_colour(background), "none"):
        return shown("color", attributes["color"])
    return shown("penwidth", attributes["penwidth"]) if _has_no_pen(attributes) else None


def is_invisible_node(attributes: Attributes) -> bool:
    style = as_word(attributes.get("style"))
    if "invis" in style:
        return True
    label = attributes.get("label")
    if label is None:
        is_blank = attributes.get(BLANK_BY_DEFAULT) == "true"
    else:
        is_blank = isinstance(label, str) and not label.strip('" ')
    if not is_blank or "image" in attributes or "xlabel" in attributes:
        return False
    if is_zero(attributes.get("width")) or as_word(attributes.get("shape")) in _NO_OUTLINE:
        return True
    has_no_outline = _is_clear(attributes) or faint_mark(attributes, "white") is not None
    return has_no_outline and "filled" not in style


def _is_clear(attributes: Attributes) -> bool:
    return "color" in attributes and bool(_CLEAR.fullmatch(as_word(attributes["color"])))


def _has_no_pen(attributes: Attributes) -> bool:
    return "penwidth" in attributes and is_zero(attributes["penwidth"])


def _colour(value: object) -> str:
    word = as_word(value)
    return _COLOURS.get(word, word)
