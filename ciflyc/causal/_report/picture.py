"""What a picture of the graph marks in orange, and its caption."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from ciflyc_runtime import Graph, Walk

from .text import Wording

if TYPE_CHECKING:
    from .result import Report

_CAPTION_WIDTH = 70


@dataclass(frozen=True)
class Evidence:
    """The nodes or the walk to mark, and a sentence that says what they are."""

    marked: Walk | list[Any] | None
    legend: str


def evidence(report: Report) -> Evidence:
    say = Wording(report)
    if report.minimal_sets == [[]]:
        return Evidence(None, "No adjustment is needed.")
    if report.minimal_sets:
        first = report.minimal_sets[0]
        return Evidence(first, f"In orange: the adjustment set {say.node_set(first)}.")
    if front := report.frontdoor_set:
        return Evidence(front, f"In orange: the front-door set {say.node_set(front)}.")
    if report.hedge:
        return Evidence(report.hedge["outer"], "In orange: the confounded nodes.")
    if report.walk:
        walk = Walk(tuple(report.walk["nodes"]), tuple(report.walk["edges"]))
        return Evidence(walk, "In orange: the walk that rules adjustment out.")
    return Evidence(None, "Nothing is marked.")


def caption(report: Report) -> str:
    """Return the verdict, and what the picture marks."""
    sentences = (Wording(report).verdict(), evidence(report).legend)
    return "\n".join(line for each in sentences for line in wrap(each, _CAPTION_WIDTH))


def as_html(report: Report, graph: Graph | None) -> str:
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
