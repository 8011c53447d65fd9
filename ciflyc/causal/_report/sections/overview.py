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

_TYPES_OF_CLASS = {
    "DAG": [],
    "ADMG": ["<->"],
    "CPDAG": ["---"],
    "MPDAG": ["---"],
    "MAG": ["<->"],
    "PAG": ["<->", "o->"],
}
_MEDIATION = (
    "It is the coefficient of their arrow. For a mediation analysis without a linear model, see "
    "--mediators."
)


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
    edge_types: list[str] | None
    not_in_data: list[Any] | None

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
            edge_types=list(q.g.edge_types),
            not_in_data=q.not_in_data,
        )

    @property
    def leaves_cases(self) -> bool:
        """Whether undirected edges leave more than one possible effect."""
        return not self.amenable and self.graph_class in ("CPDAG", "MPDAG")

    @property
    def has_hidden_causes(self) -> bool:
        return bool(self.latent) or self.graph_class == "ADMG"

    def lines(self, say: Wording) -> Iterator[str]:
        if not self.has_effect:
            link = "arrow" if self.effect == "direct" else "causal path"
            yield f"No {link} leads from exposure to outcome in the graph."
        elif self.effect == "direct":
            yield _MEDIATION
        size = f"{_count(self.node_count, 'node')}, {_count(self.edge_count, 'edge')}"
        legend = " ".join(self._legend())
        yield f"Graph: {self.graph_class}, {size}" + (f". {legend}" if legend else "")
        yield from self._unobserved(say)
        if self.selected:
            selected = say.names(self.selected)
            yield f"Selected on: {selected}. The effect is that in the whole population."
        yield from self._marks(say)

    def _legend(self) -> Iterator[str]:
        """Explain the marks that occur. A stored report may not say which do."""
        may_have = _TYPES_OF_CLASS[self.graph_class]
        types = may_have if self.edge_types is None else self.edge_types
        if self.graph_class == "MAG" and "<->" in types:
            yield "An edge <-> is a hidden common cause, and --> may also hide one."
        elif self.graph_class == "MAG":
            yield "An edge --> may hide a common cause."
        elif "<->" in types:
            yield "An edge <-> is a hidden common cause."
        if "---" in types:
            yield "An edge --- has an unknown direction."
        if any("o" in edge_type for edge_type in types):
            yield "A mark o is unknown."

    def _unobserved(self, say: Wording) -> Iterator[str]:
        lacking = set(self.not_in_data or ())
        if marked := [node for node in self.latent if node not in lacking]:
            yield f"Unobserved: {say.names(marked)}"
        if self.not_in_data:
            yield f"Not in the data, so taken as unobserved: {say.names(self.not_in_data)}"
        elif self.not_in_data is not None:
            yield "The data have a column for each observed node."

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


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
