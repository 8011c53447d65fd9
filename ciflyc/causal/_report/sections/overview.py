"""What the graph and the question are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ciflyc_primitives import parents

from ..._model import Kind
from ..._model.types import TotalOrDirect
from ..question import Question
from .base import Section
from .wording import Wording, cut

_UNDIRECTED = "An edge --- has an unknown direction."
_LEGENDS = {
    "ADMG": "An edge <-> is a hidden common cause.",
    "CPDAG": _UNDIRECTED,
    "MPDAG": _UNDIRECTED,
    "MAG": "An edge <-> is a hidden common cause, and --> may also hide one.",
    "PAG": "An edge <-> is a hidden common cause. A mark o is unknown.",
}


@dataclass(frozen=True)
class Overview(Section):
    graph_class: Kind
    node_count: int
    edge_count: int
    exposure: list[Any]
    outcome: list[Any]
    latent: list[Any]
    selected: list[Any]
    has_causal_path: bool
    effect: TotalOrDirect
    has_effect: bool
    amenable: bool
    as_it_stands: bool
    knowledge: list[str]
    markov_classes: int

    @classmethod
    def find(cls, q: Question) -> Overview:
        m = q.m
        has_causal_path = not m.possible_descendants(q.X).isdisjoint(q.Y)
        is_direct = q.effect == "direct"
        return cls(
            graph_class=m.kind,
            node_count=m.size,
            edge_count=sum(len(q.g.edges(name)) for name in q.g.edge_types),
            exposure=q.x,
            outcome=q.y,
            latent=q.labels(m.latent),
            selected=q.labels(m.selection()),
            has_causal_path=has_causal_path,
            effect=q.effect,
            has_effect=parents.reaches(m.indexed, q.X, X=q.Y) if is_direct else has_causal_path,
            amenable=m.is_amenable(q.X, q.Y),
            as_it_stands=m.as_it_stands,
            knowledge=[str(edge) for edge in m.knowledge()],
            markov_classes=len(m.cases),
        )

    @property
    def leaves_cases(self) -> bool:
        """Whether undirected edges leave more than one possible effect."""
        return not self.amenable and self.graph_class in ("CPDAG", "MPDAG")

    def lines(self, say: Wording) -> Iterator[str]:
        if not self.has_effect:
            link = "arrow" if self.effect == "direct" else "causal path"
            yield f"No {link} leads from exposure to outcome, so the graph says the effect is zero."
        elif self.effect == "direct":
            yield "The direct effect is the coefficient of their arrow in a linear model."
        size = f"{_count(self.node_count, 'node')}, {_count(self.edge_count, 'edge')}"
        yield f"Graph: {self.graph_class}, {size}" + _legend(self.graph_class)
        if self.latent:
            yield f"Unobserved: {say.names(self.latent)}"
        if self.selected:
            selected = say.names(self.selected)
            yield f"Selected on: {selected}. The effect is that in the whole population."
        yield from self._marks(say)

    def _marks(self, say: Wording) -> Iterator[str]:
        if self.knowledge:
            yield "Data alone cannot give these marks, so they were taken as background knowledge:"
            yield f"  {cut(self.knowledge, say.most_known_edges)}"
            yield "Please check them, since a mistake of the learning algorithm looks the same."
        elif self.as_it_stands:
            yield "The graph lacks some marks that follow from its other marks. They were added."
        if self.markov_classes > 1:
            yield (
                f"The marks leave {self.markov_classes} classes of graphs with different "
                "independencies. A set or a test is given only if it holds in all classes."
            )


def _legend(graph_class: str) -> str:
    return f". {_LEGENDS[graph_class]}" if graph_class in _LEGENDS else ""


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
