"""What a picture of the graph marks in orange, and its caption."""

from __future__ import annotations

from textwrap import wrap

from ciflyc_runtime import Graph

from .sections import sections_of
from .sections.base import Evidence
from .text import USUAL

_CAPTION_WIDTH = 70


def evidence(report: object) -> Evidence:
    """Return what the last section that has anything to mark in this `Report` would mark."""
    offers = (section.evidence(USUAL) for section in reversed(sections_of(report)))
    return next(filter(None, offers), Evidence(None, "Nothing is marked."))


def caption(report: object) -> str:
    """Return the verdict, with which a report opens, and what the picture marks."""
    verdict = next(sections_of(report)[0].lines(USUAL))
    sentences = (verdict, evidence(report).legend)
    return "\n".join(line for each in sentences for line in wrap(each, _CAPTION_WIDTH))


def as_html(report: object, graph: Graph | None) -> str:
    """Return the text for a notebook, and below it the picture if one can be drawn."""
    # Only a notebook pays for these imports.
    from html import escape

    from ...formats import to_dot
    from ...formats._notebook import svg

    words = f"<pre>{escape(str(report))}</pre>"
    shown = evidence(report)
    drawing = None if graph is None else svg(graph, to_dot(graph, shown.marked))
    if drawing is None:
        return words
    return f"{words}<figure>{drawing}<figcaption>{escape(shown.legend)}</figcaption></figure>"
