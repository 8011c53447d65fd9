"""What `identify` returns, in the user's node names."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ciflyc_runtime.internal.wording import with_the_rest

from ..._pickles import public_in
from .expressions import Equation
from .printing import as_latex, as_text, plain_name

if TYPE_CHECKING:
    from numpy.typing import ArrayLike as ArrayLike
else:
    ArrayLike = object  # Only the value of a formula needs numpy.

_NAMES_SHOWN = 8


class Printed(ABC):
    """How a prompt and a notebook show a formula."""

    @abstractmethod
    def latex(self) -> str: ...

    def __repr__(self) -> str:
        first, *named = str(self).splitlines()
        return f"<Formula: {first}{' ...' if named else ''}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


@public_in("ciflyc.causal")
@dataclass(frozen=True, repr=False)
class Formula(Printed):
    """A formula for an effect in terms of the observed distribution.

    The formula holds if that distribution is positive. It prints as an equation. A long formula has
    a further line for each part that it uses twice.

    A node's name is put in quotes, as in `'a, b'`, if it could be misread without them.
    """

    _equation: Equation

    def latex(self) -> str:
        """Return the equation for LaTeX's math mode. It needs the package amsmath.

        Names outside the Latin alphabet need XeLaTeX or LuaLaTeX.
        """
        return as_latex(self._equation)

    def probability(
        self, joint: ArrayLike, nodes: Iterable[Any], values: Mapping[Any, int]
    ) -> float:
        """Return the value of the formula in a discrete distribution.

        `joint` is an array of probabilities or counts, with one axis for each node. `nodes` names
        the axes in order. `values` maps each treatment, outcome and given node to an index on the
        axis of that node.

        If the formula holds "for any z", `values` may also have an index for z. Otherwise z takes
        the first value at which the formula is defined.

        Counts from a sample give a different result for each z. If the formula needs a condition
        that never occurs in `joint`, the call raises a `GraphError`.
        """
        from .evaluation import evaluate

        return evaluate(self._equation, joint, nodes, values)

    def __str__(self) -> str:
        return as_text(self._equation)


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class Hedge:
    """A proof that an effect is not identifiable (Shpitser and Pearl, 2006).

    `x` holds the treatments and `y` the outcomes. If the question had given nodes, each of them is
    added to `x` or to `y`.

    `inner` and `outer` are two sets of nodes in the latent projection, and each set is connected by
    its own `<->` edges. `outer` holds all of `inner` and a node of `x`. From each node of `outer`,
    a directed path within `outer` leads to `inner`. From each node of `inner`, a directed path
    leads to `y` and avoids `x`.
    """

    inner: frozenset[Any]
    outer: frozenset[Any]
    x: frozenset[Any]
    y: frozenset[Any]

    def __str__(self) -> str:
        return (
            f"hidden common causes link all of {_set(self.outer)}, so the effect of "
            f"{_set(self.outer & self.x)} on {_set(self.inner)} cannot be told from confounding"
        )


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class Identification:
    """The answer of `identify`: a formula for an effect, or a proof that there is none.

    If the effect is identifiable, `formula` is a `Formula` and `hedge` is None. Otherwise `hedge`
    is a `Hedge` and `formula` is None. In an `if`, the answer is true when the effect is
    identifiable. It prints as a sentence.
    """

    formula: Formula | None
    hedge: Hedge | None
    _query: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.formula is not None

    def __str__(self) -> str:
        if self.formula is None:
            return f"{self._query} is not identifiable: {self.hedge}."
        return f"The effect is identifiable: {self.formula}."


def _set(nodes: frozenset[Any]) -> str:
    names = sorted(map(plain_name, nodes))
    if len(names) == 1:
        return names[0]
    return "{" + with_the_rest(names[:_NAMES_SHOWN], len(names)) + "}"
