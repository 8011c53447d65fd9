"""What a causal function needs of its graph."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from .classes.base import CONDITIONING_ROLES, Kind

ALL_KINDS: tuple[Kind, ...] = ("DAG", "ADMG", "CPDAG", "MPDAG", "MAG", "PAG")
DAG_OR_ADMG: tuple[Kind, ...] = ("DAG", "ADMG")
PARTIALLY_DIRECTED: tuple[Kind, ...] = ("DAG", "CPDAG", "MPDAG")


@dataclass(frozen=True)
class Needs:
    """The `kinds` of graph that a function covers, and how it takes a graph of those kinds.

    `check` says what the graph must be. With "has a member", a function that covers MPDAGs or PAGs
    also takes such graphs with more or fewer marks than their class. A role that conditions on
    nodes draws a warning unless the function `honours` it, as it does if the role cannot matter.
    With `or_as_drawn`, a graph that is not the MAG or PAG that it was declared to be is read
    without that declaration. The refusal of a cycle ends with the `advice_on_cycles`.
    """

    kinds: tuple[Kind, ...] = ALL_KINDS
    check: Literal["is acyclic", "has a member", "is of its class"] = "has a member"
    honours: tuple[str, ...] = ()
    or_as_drawn: bool = False
    advice_on_cycles: str | None = None


ANY_CLASS = Needs()
# Ancestors and separation follow from the edges alone, whatever kind the graph was declared to be.
ANY_DRAWING = Needs(or_as_drawn=True)
# Conditioning on a node changes nobody's relatives, so no role can have been meant for them.
RELATIVES = Needs(honours=CONDITIONING_ROLES)
RELATIVES_AS_DRAWN = Needs(honours=CONDITIONING_ROLES, or_as_drawn=True)
# The role `adjusted` can be meant only where a function takes or finds a set to condition on.
ADJUSTED = ("adjusted",)
