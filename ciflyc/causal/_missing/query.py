"""The public question on complete cases, and the words of its answer."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ciflyc_primitives import children
from ciflyc_runtime import GraphError, Walk
from ciflyc_runtime.internal.arguments import EMPTY, Nodes
from ciflyc_runtime.internal.wording import brief, near_match

from ..._pickles import public_in
from .._identification.printing import plain_name, plain_set
from .._model import DAG_OR_ADMG, Indices, Model, Needs, model
from .._model.arguments import check_one_observed, disjoint
from .._model.types import AnyGraph
from .criteria import TARGETS, Mechanism, Study, Target
from .search import MOST_SUBSETS, Search, TooManySubsets

_NEEDS = Needs(DAG_OR_ADMG, honours=("selected",))
_NOUNS: dict[Target, str] = {
    "average": "the population's average",
    "conditional": "the conditional effect",
    "standardised": "the standardised effect",
    "odds_ratio": "the odds ratio",
}


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class CompleteCases:
    """The answer of `complete_cases`. In an `if`, it is true when some target has a set.

    `sets` maps each target to a minimal set of covariates W, or to None if no set was shown to be
    valid. If you passed a set, each entry is that set or None. The targets are:

    - "average": the effect in the population, by adjustment in the complete cases alone.
    - "conditional": the effect within levels of W, as in a regression on the complete cases.
    - "standardised": the effect in the population, as the average of the conditional effect over
      all rows that have W.
    - "odds_ratio": the causal odds ratio of x and y within levels of W.

    If you passed a set, `walks` maps each target that fails to an open walk, or to None if the set
    holds a forbidden or latent node. `gave_up` lists the targets for which the search reached its
    limit.

    `mechanism` is "MCAR", "MAR" or "MNAR", whichever holds first, and None if no variable is partly
    observed. For "MNAR", `mechanism_walk` is an open walk that shows why "MAR" fails. The answer
    prints as a few sentences.
    """

    mechanism: Mechanism | None
    mechanism_walk: Walk | None
    sets: dict[Target, set[Any] | None]
    walks: dict[Target, Walk | None]
    gave_up: list[Target]
    _sentences: tuple[str, ...] = field(repr=False)

    def __bool__(self) -> bool:
        return any(W is not None for W in self.sets.values())

    def __str__(self) -> str:
        return "\n".join(self._sentences)


def complete_cases(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    missing: Mapping[Any, Any] | None = None,
    w: Nodes | None = None,
) -> CompleteCases:
    """Return what the complete or selected rows of the data can tell of the effect of `x` on `y`.

    `g` is a DAG or an ADMG. `x` is one exposure and `y` one outcome. `missing` maps each partly
    observed variable to its indicator. That is a node which you draw with its causes, and which
    says whether the value was recorded. An indicator may cause only other indicators. If you pass
    `w`, it is judged as your own set of covariates, and no other set is sought.

    The complete cases are the rows that have `x`, `y` and the covariates, and that pass each node
    with the role `selected`. A None in the answer does not prove bias, since some of the criteria
    are only sufficient. Weighting and imputation are not tried.

    To judge `w` takes O(p + m), for p nodes and m edges. To find a set, the function tries subsets
    of the partly observed covariates, each in that time. It gives up after 4,096 for one target.

    >>> g = {"-->": [("c", "x"), ("c", "y"), ("x", "y"), ("c", "R_y")]}
    >>> complete_cases(g, "x", "y", {"y": "R_y"}).sets
    {'average': None, 'conditional': {'c'}, 'standardised': {'c'}, 'odds_ratio': {'c'}}
    """
    m = model(g, "complete_cases", _NEEDS, given=EMPTY if w is None else w)
    X, Y, own = disjoint(m, x=x, y=y, w=EMPTY if w is None else w)
    check_one_observed(m, X, Y, "complete_cases")
    study = Study(m, X, Y, _indicators(m, {} if missing is None else missing))
    for name, nodes in ("x", X), ("y", Y), ("w", own):
        for filters, what in (study.indicators, "an indicator"), (m.selection(), "selected"):
            if wrong := nodes & filters:
                raise GraphError(f"{name} holds {m.listing({min(wrong)})}, which is {what}")

    sets: dict[Target, Indices | None] = dict.fromkeys(TARGETS)
    walks: dict[Target, Walk | None] = {}
    gave_up: list[Target] = []
    for target in TARGETS:
        if w is None:
            try:
                sets[target] = Search(study, target).minimal_set()
            except TooManySubsets:
                gave_up.append(target)
        elif own & study.barred(target):
            walks[target] = None
        elif walk := _open_walk(study, target, own):
            walks[target] = walk
        else:
            sets[target] = own

    mechanism, why = study.mechanism() if study.indicator_of else (None, None)
    mechanism_walk = why and m.labelled(why)
    sentences = [
        *_on_mechanism(mechanism, mechanism_walk),
        *(_on_found_sets(study, sets, gave_up) if w is None else _on_own_set(study, own, walks)),
    ]
    decoded = {target: None if W is None else m.decode({*W}) for target, W in sets.items()}
    return CompleteCases(mechanism, mechanism_walk, decoded, walks, gave_up, tuple(sentences))


def _indicators(m: Model, missing: Mapping[Any, Any]) -> dict[int, int]:
    if not isinstance(missing, Mapping):
        raise GraphError(
            "missing maps each partly observed variable to its indicator, as in "
            f"{{'bmi': 'R_bmi'}}; got {brief(missing)}"
        )
    indicator_of = {}
    for variable, indicator in missing.items():
        (v,) = m.encode([variable], "missing")
        index = m.labels.find(indicator)
        if index is None:
            others = (node for node in m.labels.nodes if node not in missing)
            hint = near_match(indicator, others)
            raise GraphError(
                f"the indicator {brief(indicator)} of {brief(variable)} is not in the graph; draw "
                f"it as a node, with an arrow from each of its causes{hint}"
            )
        indicator_of[v] = index
    indicators = set(indicator_of.values())
    if hidden := m.latent & indicator_of.keys():
        raise GraphError(f"missing holds {m.listing(hidden)}, but a latent node is never observed")
    if both := indicators & indicator_of.keys():
        raise GraphError(f"missing has {m.listing(both)} both as a variable and as an indicator")
    if arrow := children.walk(m.indexed, m.everything - indicators, X=indicators):
        raise GraphError(
            f"an indicator may cause only other indicators, but the graph has {m.labelled(arrow)}"
        )
    return indicator_of


def _open_walk(study: Study, target: Target, W: Indices) -> Walk | None:
    failure = study.failure(target, study.analysis(W))
    walk = failure.open_walk() if failure else None
    return walk and study.m.labelled(walk)


def _on_mechanism(mechanism: Mechanism | None, walk: Walk | None) -> Iterator[str]:
    if mechanism == "MCAR":
        yield "The graph makes the data missing completely at random."
    elif mechanism == "MAR":
        yield (
            "The graph makes the data missing at random. That alone does not make complete cases "
            "valid."
        )
    elif mechanism == "MNAR":
        yield (
            f"The graph does not make the data missing at random: {walk}. That alone does not rule "
            "out complete cases."
        )


def _on_found_sets(
    study: Study, sets: Mapping[Target, Indices | None], gave_up: list[Target]
) -> Iterator[str]:
    m = study.m
    rows = "Complete cases" if study.indicator_of else "The selected rows"
    if not study.indicator_of and not m.selection():
        rows = "The data"
    if (W := sets["average"]) is not None:
        how = f"if you adjust for {_set(m, W)}" if W else "with no adjustment"
        yield f"{rows} give the population's average effect, {how}."
    if (W := sets["conditional"]) is not None and W:
        yield f"{rows} give the effect within levels of {_set(m, W)}, as in a regression on them."
    elif W is not None and sets["average"] != W:
        yield f"{rows} give the distribution of the outcome under each exposure, with no covariate."
    if W is not None and sets["average"] is None and (walk := _open_walk(study, "average", W)):
        yield f"Adjustment was not shown to give the population's average: {walk} is open."
    if (W := sets["standardised"]) and sets["average"] is None:
        yield (
            "For the population's average, fit the outcome on complete cases, then average its "
            f"predictions over all rows that have {_set(m, W)}."
        )
    if (W := sets["odds_ratio"]) is not None and sets["conditional"] is None:
        given = f"given {_set(m, W)}" if W else "with no covariate"
        cause = "Being a complete case" if study.indicator_of else "Selection"
        yield f"{cause} depends on the outcome, but the odds ratio {given} is valid."
    if all(W is None for W in sets.values()):
        yield (
            "No complete-case analysis was shown to be valid. Weighting and imputation were not "
            "tried."
        )
    if gave_up:
        yield (
            f"The search gave up after {MOST_SUBSETS:,} subsets of the partly observed covariates, "
            f"for {_nouns(gave_up)}. A valid set may still exist."
        )


def _on_own_set(study: Study, W: Indices, walks: Mapping[Target, Walk | None]) -> Iterator[str]:
    m = study.m
    if valid := [target for target in TARGETS if target not in walks]:
        yield f"Your set {_set(m, W)} is valid for {_nouns(valid)}."
    causes: dict[str, list[Target]] = {}
    for target, walk in walks.items():
        cause = f"{walk} is open" if walk else _why_barred(study, W & study.barred(target))
        causes.setdefault(cause, []).append(target)
    for cause, targets in causes.items():
        yield f"Your set {_set(m, W)} was not shown to be valid for {_nouns(targets)}: {cause}."


def _why_barred(study: Study, nodes: Indices) -> str:
    m = study.m
    name = plain_name(m.label(min(nodes)))
    if min(nodes) in m.latent:
        return f"{name} is latent"
    return f"{plain_name(m.label(*study.X))} affects {name}"


def _nouns(targets: list[Target]) -> str:
    *others, last = (_NOUNS[target] for target in targets)
    return f"{', '.join(others)} and {last}" if others else last


def _set(m: Model, nodes: Indices) -> str:
    return plain_set(map(m.label, sorted(nodes)))
