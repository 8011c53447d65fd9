"""lavaan's formulas: `y ~ x + z`, `x ~~ w`, `f =~ a + b`."""

from __future__ import annotations

import enum
import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.wording import with_the_rest

from .._shared import limits
from .._shared.builder import Builder
from .._shared.errors import show
from .lavaan_syntax import Coefficient, Formula, Model, Term, parse, without_comments

_TYPES = {"~": "<--", "~~": "<->", "=~": "-->", "<~": "<--"}
_MEASUREMENT = re.compile(r"\w\s*(=~|<~)\s*\w")
_MOST_NAMED = 10  # of the pairs in a warning

Names = tuple[str, ...]  # one variable, or the factors of a product such as `x:z`


class Covariances(enum.Flag):
    """The default covariances of lavaan's `sem` and `cfa` that an argument can turn off."""

    LATENT_CAUSES = enum.auto()
    LATENT_RESPONSES = enum.auto()


def looks_like(text: str) -> bool:
    """Tell whether the text has a formula's `~`, outside a comment and a quoted name."""
    return "~" in without_comments(text, keep_quoted=False)


def is_formulas(text: str) -> bool:
    return bool(_formulas_if_any(text))


def is_model(text: str) -> bool:
    """Tell a model from one regression formula, and from other text that has a `~`."""
    code = without_comments(text, keep_quoted=False)
    return bool(_MEASUREMENT.search(code)) or (
        code.count("~") > 1 and len(_formulas_if_any(text)) > 1
    )


def read(text: str, *, fitted_with: Covariances | None = None) -> Graph:
    """Read formulas. If R code gives them to lavaan, `fitted_with` says what lavaan adds."""
    model = parse(text)
    # Counted beforehand, and with repeats, since each formula multiplies its two sides out.
    limits.EDGES.check(sum(_size(f.left) * _size(f.right) for f in model.formulas))
    builder = Builder()
    for formula in model.formulas:
        for name in _variables(formula.left):
            builder.node(name, ["latent"] if formula.operator in ("=~", "<~") else [])
        for name in _variables(formula.right):
            builder.node(name)
    _add_edges(builder, model.formulas)
    _doubt_coefficients(builder, model)
    if fitted_with is not None:
        _warn_of_default_covariances(model.formulas, fitted_with)
    elif _is_lavaans(model):
        _warn_of_default_covariances(model.formulas, ~Covariances(0))
    builder.warn_of_look_alikes()
    return builder.graph()


def _formulas_if_any(text: str) -> list[Formula]:
    try:
        return parse(text).formulas if looks_like(text) else []
    except GraphError:
        return []


def _size(terms: list[Term]) -> int:
    return sum(len(term.names) for term in terms)


def _variables(terms: Iterable[Term]) -> Iterator[str]:
    return (name for term in terms for name in term.names)


def _parameters(formulas: list[Formula]) -> Iterator[tuple[Names, str, Term]]:
    for formula in formulas:
        for term, subject in itertools.product(formula.right, formula.left):
            yield subject.names, formula.operator, term


def _add_edges(builder: Builder, formulas: list[Formula]) -> None:
    zero = set()  # Any mention of a parameter may fix it to zero.
    for subject, operator, term in _parameters(formulas):
        if term.coefficient is Coefficient.ZERO:
            zero.add((subject, operator, term.names))
            if operator == "~~":
                zero.add((term.names, operator, subject))
    for subject, operator, term in _parameters(formulas):
        # `x ~~ x` is a variance, and the product `x:z` covaries with x without any hidden cause.
        is_variance = operator != "~" and not set(subject).isdisjoint(term.names)
        if not is_variance and (subject, operator, term.names) not in zero:
            for a, b in itertools.product(subject, term.names):
                builder.edge(a, _TYPES[operator], b)


def _doubt_coefficients(builder: Builder, model: Model) -> None:
    zero_labels = set(model.zero_labels)
    for formula in model.formulas:
        for term in formula.right:
            if term.coefficient is Coefficient.COMPUTED or not zero_labels.isdisjoint(term.labels):
                name = show(":".join(term.names))
                how = "computed" if term.coefficient is Coefficient.COMPUTED else "constrained to 0"
                doubt = f"the coefficient of {name} is {how}, and is read as an edge"
                builder.doubts.add(how, f"line {formula.line}: {doubt}; write `0*` for no edge")
            for label in term.labels:
                if label in builder.nodes:
                    doubt = "before `*` is read as a label, as in lavaan, and not as a cause"
                    builder.doubts.add("label", f"{show(label)} {doubt}")


def _is_lavaans(model: Model) -> bool:
    """Tell whether neither a regression nor ggdag would have these formulas.

    A label is no proof, since `a*x` is an interaction everywhere else in R.
    """
    terms = (term for formula in model.formulas for term in formula.right)
    return (
        model.has_constraints
        or any(formula.operator not in ("~", "~~") for formula in model.formulas)
        or any(term.coefficient is not Coefficient.ABSENT and not term.labels for term in terms)
    )


@dataclass(frozen=True)
class _Group:
    """The `members` covary with each other and with those `apart`, which do not covary."""

    members: Sequence[Names]
    apart: Sequence[Names] = ()

    def pairs(self) -> Iterator[tuple[Names, Names]]:
        yield from itertools.combinations(self.members, 2)
        yield from itertools.product(self.members, self.apart)


def _warn_of_default_covariances(formulas: list[Formula], added: Covariances) -> None:
    stated = {
        frozenset((subject, term.names))
        for subject, operator, term in _parameters(formulas)
        if operator == "~~" and subject != term.names
    }
    groups = _covarying_groups(formulas, added)
    pairs = (pair for group in groups for pair in group.pairs())
    unstated = (pair for pair in pairs if frozenset(pair) not in stated)
    named = [f"{a[0][:60]} ~~ {b[0][:60]}" for a, b in itertools.islice(unstated, _MOST_NAMED)]
    if named:
        listed = with_the_rest(named, _count_unstated(groups, stated))
        warn(
            "by default, lavaan's sem and cfa add covariances that this graph lacks: "
            f"{listed}; to settle a pair, write `{named[0]}` for an edge <->, "
            f"or `{named[0].replace('~~ ', '~~ 0*')}` for none"
        )


def _count_unstated(groups: list[_Group], stated: set[frozenset[Names]]) -> int:
    """Count the pairs without listing them, since there can be billions."""
    count = 0
    for group in groups:
        apart = set(group.apart)
        members = {*group.members, *apart}
        count += math.comb(len(members), 2) - math.comb(len(apart), 2)
        count -= sum(pair <= members and not pair <= apart for pair in stated)
    return count


def _covarying_groups(formulas: list[Formula], added: Covariances) -> list[_Group]:
    """Return the groups of variables within which lavaan lets every pair covary."""
    left: dict[str, dict[Names, None]] = defaultdict(dict)  # what stands there, for each operator
    right: dict[str, dict[Names, None]] = defaultdict(dict)
    for formula in formulas:
        subjects = dict.fromkeys(term.names for term in formula.left)
        if formula.has_intercept:
            left["~1"] |= subjects
        if formula.right:
            left[formula.operator] |= subjects
            right[formula.operator] |= dict.fromkeys(term.names for term in formula.right)

    latent = left["=~"] | left["<~"]
    explained = right["=~"] | left["~"]
    on_the_right = right["~"] | right["=~"] | right["<~"]
    # lavaan takes a predictor as given, unless the model states its mean or a covariance.
    not_given = latent | explained | left["~1"] | left["~~"] | right["~~"]
    causes = [v for v in latent if v not in explained and len(v) == 1]
    responses = [v for v in left["~"] if v not in on_the_right and len(v) == 1]
    predictors = [v for v in right["~"] | right["<~"] if v not in not_given and len(v) == 1]
    apart = {} if Covariances.LATENT_RESPONSES in added else latent
    return [
        _Group(causes if Covariances.LATENT_CAUSES in added else ()),
        _Group([v for v in responses if v not in apart], [v for v in responses if v in apart]),
        _Group(predictors),
    ]
