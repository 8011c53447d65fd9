"""What `report` returns: plain data, in the user's node names."""

from __future__ import annotations

from dataclasses import InitVar, dataclass, field
from typing import Any

from ciflyc_runtime import Graph, Walk

from . import picture, text


@dataclass(kw_only=True)
class Report:
    """The findings on one effect. It prints as `ciflyc identify` does.

    The fields are the keys of that command's JSON, so `dataclasses.asdict` gives the same data.
    Each list of nodes is in the graph's order. A notebook also shows a picture of the graph.
    """

    graph_class: str
    node_count: int
    edge_count: int
    exposure: list[Any]
    outcome: list[Any]
    latent: list[Any]
    selected: list[Any]
    has_causal_path: bool
    identified: bool | None = None  # None if no method here can tell
    method: str | None = None
    why_no_adjustment: str | None = None
    minimal_sets: list[list[Any]] = field(default_factory=list)
    more_minimal_sets: bool = False
    most_precise_set: list[Any] | None = None
    adjusted: dict[str, Any] | None = None  # the verdict on the user's own set
    frontdoor_set: list[Any] | None = None
    formula: str | None = None
    hedge: dict[str, Any] | None = None
    instruments: list[dict[str, list[Any]]] | None = None
    not_applicable: list[str] = field(default_factory=list)
    implications: list[dict[str, list[Any]]] = field(default_factory=list)
    more_implications: bool = False
    effect: str = "total"
    has_effect: bool = True  # whether the graph allows this effect to be other than zero
    amenable: bool = True
    selection_bias: bool = False  # whether selection rules out every adjustment set
    walk: dict[str, list[Any]] | None = None  # the one that `why_no_adjustment` names
    biasing_paths: list[dict[str, list[Any]]] | None = None  # None if they were not sought
    more_biasing_paths: bool | None = False  # None if the search gave up
    assumptions: dict[str, Any] | None = None
    possible_effects: list[dict[str, Any]] = field(default_factory=list)
    more_possible_effects: bool = False
    as_it_stands: bool = False  # whether the graph has more or fewer marks than its class
    knowledge: list[str] = field(default_factory=list)  # the edges with marks that data cannot give
    markov_classes: int = 1  # how many there are among the graph's members
    # Only the picture needs the graph. It is no field, since the JSON does not have it.
    _graph: InitVar[Graph | None] = None

    def __post_init__(self, _graph: Graph | None) -> None:
        self._drawn = _graph

    def __str__(self) -> str:
        return "\n".join(text.lines(self))

    def _repr_html_(self) -> str:
        return picture.as_html(self, self._drawn)


def walk_as_data(walk: Walk) -> dict[str, list[Any]]:
    return {"nodes": list(walk.nodes), "edges": list(walk.edges)}
