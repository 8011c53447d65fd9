"""What the entries of a matrix mean, in each of the tools that make them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ciflyc_runtime import GraphError

from .._shared.advice import choice
from .._shared.errors import show
from .._shared.types import ConventionName


@dataclass(frozen=True)
class Convention:
    """`codes` maps `(M[a, b], M[b, a])` to the edges from a to b, separated by blanks."""

    codes: Mapping[tuple[int, int], str]
    weighted: bool = False  # any non-zero entry counts as 1


CONVENTIONS: dict[ConventionName, Convention] = {
    "row-to-column": Convention({(1, 0): "-->", (1, 1): "---"}, weighted=True),
    "column-to-row": Convention({(0, 1): "-->", (1, 1): "---"}, weighted=True),
    "gadjid": Convention({(1, 0): "-->", (2, 2): "---", (2, 0): "---"}),
    "pcalg-cpdag": Convention({(0, 1): "-->", (1, 1): "---"}),
    "pcalg-pag": Convention(
        {(2, 3): "-->", (3, 3): "---", (2, 2): "<->", (2, 1): "o->", (1, 1): "o-o", (3, 1): "o--"}
    ),
    "causal-learn": Convention(
        {
            (-1, 1): "-->",
            (-1, -1): "---",
            (1, 1): "<->",
            (2, 1): "o->",
            (2, 2): "o-o",
            (2, -1): "o--",
            (4, 5): "--> <->",
            (4, 4): "--- <->",
        }
    ),
}


def checked_convention(name: str | None) -> ConventionName:
    for known in CONVENTIONS:
        if name == known:
            return known
    problem = (
        "a matrix does not say which way its edges point"
        if name is None
        else f"unknown convention {show(name)}"
    )
    raise GraphError(f"{problem}; {choice('convention', CONVENTIONS)}")
