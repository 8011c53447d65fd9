"""What `report` returns: plain data, in the user's node names."""

from dataclasses import InitVar, dataclass, field
from typing import Any

from ciflyc_runtime import Graph

from ..._pickles import public_in
from .._model import Kind
from .._model.types import TotalOrDirect
from . import markdown, picture, text


@public_in("ciflyc.causal")
@dataclass(kw_only=True)
class Report:
    """The findings on one effect, as `report` returns them.

    A report prints as `ciflyc identify` does, and a notebook also shows a picture of the graph. The
    fields are the keys of that command's JSON, so `dataclasses.asdict` gives the same data. Each
    list of nodes is in the graph's order. The fields never shorten a set or a formula.

    The graph has the class `graph_class`, with `node_count` nodes and `edge_count` edges of the
    `edge_types`. `latent` and `selected` list the nodes with those roles. `not_in_data` lists those
    that are latent only because the data lack them, and is None if no columns were given.
    `as_it_stands` says whether the graph has more or fewer marks than its class. `knowledge` lists
    the edges with marks that data cannot give. `markov_classes` counts the Markov equivalence
    classes among the graph's members.

    The question is about the effect of `exposure` on `outcome`, and `effect` is "total" or
    "direct". `has_causal_path` says whether a causal path may lead from the exposure to the
    outcome. `has_effect` says whether the graph allows the effect to be other than zero.
    `identified` says whether data can give the effect, and is None if no method here can tell.
    `method` is "adjustment", "the front door" or "a formula". For a direct effect of zero, it is
    "the graph alone".

    `minimal_sets` lists minimal adjustment sets, and `more_minimal_sets` says whether there are
    others. `most_precise_set` is the optimal adjustment set, if one is known. `adjusted` is the
    verdict on your own set. `assumptions` has the single changes to the graph that would make a
    valid set invalid.

    If no adjustment set is valid, `why_no_adjustment` gives the reason, and `walk` is the walk that
    the reason names. `amenable` is false if the graph's marks rule out every set. `selection_bias`
    is true if selection rules out every set. `biasing_paths` lists open paths that bias the
    estimate, and is None if they were not sought. `more_biasing_paths` says whether there are
    others, and is None if the search gave up.

    Without an adjustment set, the report tries other methods. Their findings are `frontdoor_set`,
    `instruments`, and the `formula` or the `hedge` of `identify`. `more_instruments` says whether
    there are others, and `formula_latex` is the formula in LaTeX. If `formula_is_too_long`, a
    formula exists, but both fields are None. `not_applicable` has a sentence on the methods that do
    not cover the graph. `possible_effects` lists the cases of a graph that leaves the effect open,
    and `more_possible_effects` says whether there are others.

    `implications` lists independencies that data could test, and `more_implications` says whether
    there are others. It is None if the search gave up.

    Some fields hold a dict, or a list of dicts, with these keys:

    - `adjusted` has your `nodes`, whether the set is `valid`, the `reason`, and whether the set is
      kept `in_minimal_sets`.
    - `walk` and each of the `biasing_paths` have `nodes` and `edges`.
    - Each of the `possible_effects` has the `assumed` pairs, `has_effect`, `adjustment_set` and
      `adjusted_is_valid`.
    - `hedge` has `inner`, `outer` and `reason`.
    - Each of the `instruments` has `z` and `given`.
    - Each of the `implications` has `a`, `b` and `given`.
    - `assumptions` has `exposure`, `outcome`, `adjustment_set`, `reversals`, `confounder_count` and
      `arrow_count`. It also has `confounders`, with an `exposure_side` and an `outcome_side`, and
      `arrows`, in groups of `tails` and `heads`.
    """

    graph_class: Kind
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
    more_implications: bool | None = False  # None if the search gave up
    effect: TotalOrDirect = "total"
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
    # A stored report may lack the fields below, and then reads the default. So use no factory.
    edge_types: list[str] | None = None
    not_in_data: list[Any] | None = None
    more_instruments: bool = False
    formula_latex: str | None = None
    formula_is_too_long: bool = False
    # Only the picture and the table of covariates need the graph. The JSON does not have it.
    _graph: InitVar[Graph | None] = None

    def __post_init__(self, _graph: Graph | None) -> None:
        self._drawn = _graph

    def markdown(self) -> str:
        """Return the report in Markdown, for the appendix of a paper.

        It also has a table of `controls` for a total effect, the formulas in LaTeX between `$$`,
        and the source of each criterion. No set or formula is shortened.
        """
        return markdown.document(self, self._drawn)

    def __str__(self) -> str:
        return "\n".join(text.lines(self))

    def _repr_html_(self) -> str:
        return picture.as_html(self, self._drawn)
