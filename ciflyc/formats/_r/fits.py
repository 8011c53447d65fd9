"""The arguments of lavaan's `sem`, `cfa` and the like that change the model."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ciflyc._warnings import warn
from ciflyc_runtime import Graph

from .._text import lavaan
from .._text.lavaan import Covariances
from .values import Logical, Value, texts_in

_ZERO = re.compile(r"==\s*0*\.?0+(?![\w.])|(?<![\w.])0*\.?0+\s*==")
# The covariances that each argument turns off if it is TRUE. `auto.cov.y = FALSE` and the like are
# not listed, since `sem` and `cfa` overrule them in some versions of lavaan, such as 0.6.14.
_SWITCHES = {
    "orthogonal": Covariances.LATENT_CAUSES | Covariances.LATENT_RESPONSES,
    "orthogonal.x": Covariances.LATENT_CAUSES,
    "orthogonal.y": Covariances.LATENT_RESPONSES,
}


@dataclass(frozen=True)
class Fit:
    """One call that fits a model."""

    line: int
    arguments: Mapping[str | None, Value]

    @property
    def covariances(self) -> Covariances:
        """Those that lavaan adds to the model in this call."""
        added = ~Covariances(0)
        for name, turned_off in _SWITCHES.items():
            if self.arguments.get(name) == Logical(True):
                added &= ~turned_off
        return added

    def warn(self) -> None:
        if self.arguments.get("auto.cov.x", Logical(False)) != Logical(False):
            warn(
                f"line {self.line}: `auto.cov.x` is ignored, though it lets latent and observed "
                "variables without causes covary; write `a ~~ b` in the model for each edge <->"
            )
        if "constraints" in self.arguments:
            texts = texts_in(self.arguments["constraints"])
            if texts is None or any(_ZERO.search(text.text) for text in texts):
                warn(
                    f"line {self.line}: `constraints` is ignored, though it may fix a coefficient "
                    "to 0; write `0*` in the model for no edge"
                )


def read(fits: Sequence[Fit], text: str) -> Graph:
    """Read the model that all these calls fit."""
    added = Covariances(0)
    for fit in fits:
        added |= fit.covariances
    graph = lavaan.read(text, fitted_with=added)
    for fit in fits:
        fit.warn()
    return graph
