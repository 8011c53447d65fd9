"""What `identify` returns, in the user's node names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from .evaluation import evaluate
from .expressions import Equation
from .printing import as_latex, as_text, plain_name

_NAMES_SHOWN = 8


@dataclass(frozen=True, repr=False)
class Formula:
    """An effect in terms of the observed distribution, which must be positive.

    It prints as an equation. A long one has a further line for each part that it uses twice.
    """

    _equation: Equation

    def latex(self) -> str:
        """Return the equation for LaTeX's math mode. It needs the package amsmath."""
        return as_latex(self._equation)

    def probability(
        self, joint: ArrayLike, nodes: Iterable[Any], values: Mapping[Any, int]
    ) -> float:
        """Return the formula's value in a discrete distribution.

        `joint` holds probabilities or counts, with an axis for each of `nodes`. `values` maps each
        node of x, y and `given` to an index on its axis. If the formula holds "for any z", it may
        map z too; otherwise z takes the first value at which the formula is defined.
        """
        return evaluate(self._equation, joint, nodes, values)

    def __str__(self) -> str:
        return as_text(self._equation)

    def __repr__(self) -> str:
        first, *named = str(self).splitlines()
        return f"<Formula: {first}{' ...' if named else ''}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


@dataclass(frozen=True)
class Hedge:
    """A proof that the effect of `x` on `y` is not identifiable (Shpitser and Pearl, 2006).

    In the latent projection, `inner` and `outer` are each connected by their own `<->` edges, and
    each node of `outer` has a directed path within it to `inner`. `outer` holds `inner` and a node
    of `x`. Each node of `inner` has a directed path to `y` that avoids `x`. The query's given nodes
    are shared out between `x` and `y`.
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


@dataclass(frozen=True)
class Identification:
    """It is true if the effect is identifiable, and prints as a sentence.

    It has a `formula` or else a `hedge`, and the other is None.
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
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return names[0] if len(names) == 1 else f"{{{', '.join(names[:_NAMES_SHOWN])}{more}}}"
