"""A report in Markdown, for the appendix of a paper."""

from __future__ import annotations

from collections.abc import Iterator

from ciflyc_runtime import Graph

from .._adjustment.covariates import Control, controls
from .._model.classes.knowledge.cases import SeveralCases
from .sections import sections_of
from .sections.adjustment import Adjustment
from .sections.markup import prose, table
from .sections.overview import Overview
from .sections.wording import name
from .text import UNLIMITED

_MEANINGS: dict[Control, str] = {
    "needed": "is in every valid set",
    "optional": "is in some valid sets, but not every choice of such covariates is valid",
    "forbidden": "may lie on a causal path, or be affected by a variable that does",
    "harmful": "opens a path that no set can block",
}


def document(report: object, graph: Graph | None) -> str:
    """Return the Markdown of a `Report` on this graph. It shortens no set and no formula."""
    blocks = []
    sources: list[str] = []
    for section in sections_of(report):
        if body := list(section.markdown(UNLIMITED)):
            blocks += [f"## {section.title}", *body]
            sources += section.sources()
        if isinstance(section, Adjustment) and section.minimal_sets and graph is not None:
            blocks += _covariates(section.overview, graph)
    if sources:
        blocks += ["## Sources", *prose(f"  {source}" for source in dict.fromkeys(sources))]
    return "\n\n".join(blocks) + "\n"


def _covariates(asked: Overview, graph: Graph) -> Iterator[str]:
    """The table can cost O(p(p + m)), so it is found here and not with each report."""
    if asked.effect == "direct":
        return
    try:
        found = controls(graph, asked.exposure, asked.outcome) or {}
    except SeveralCases:
        yield "The marks leave open which covariates are in some valid set."
        return
    verdicts = {node: verdict for node, verdict in found.items() if node not in asked.selected}
    if not verdicts:
        return
    used = [verdict for verdict in _MEANINGS if verdict in verdicts.values()]
    rows = [(name(node), each) for each in used for node in verdicts if verdicts[node] == each]
    yield "## Covariates"
    yield table(("Covariate", "For adjustment"), rows)
    yield from prose(f"  Each {verdict} covariate {_MEANINGS[verdict]}." for verdict in used)
