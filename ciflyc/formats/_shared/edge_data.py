"""The numbers that an edge may carry. A Graph drops them, which is wrong for a lag or a zero."""

from __future__ import annotations

import re
from collections.abc import Hashable
from functools import lru_cache

import numpy as np

from .advice import Advice
from .attributes import NO, Attributes, Doubts, shown, unquoted
from .errors import show

_TIME_WINDOW = "ciflyc.causal.time_window"
FOR_LAGS = Advice(
    python=f"give the edges with their lags to {_TIME_WINDOW}",
    command=f"give each variable one node for each time step, as {_TIME_WINDOW} does in Python",
)

_LAG_WORDS = {"lag", "lags", "lagged", "timelag", "delay", "tau"}
_WEIGHT_WORDS = {"weight", "strength", "probability", "coefficient", "coef", "beta", "score"}
_LAG_IN_LABEL = re.compile(r"\blags?[\s=:_]*-?[1-9]|\bt\s*-\s*[1-9]", re.IGNORECASE)
_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?")  # but not the 64 of `np.int64(0)`


def doubt_data(
    a: Hashable, b: Hashable, attributes: Attributes, doubts: Doubts, *, in_dot: bool
) -> None:
    """Question an edge that has a lag, or whose weight is zero."""
    for key, value in attributes.items():
        if _is_lag(key, value):
            doubt = (
                f"the edge from {show(a)} to {show(b)} has {shown(key, value)}, but lags are "
                "dropped, so answers will mix up the past and the present"
            )
            doubts.add("lag", f"{doubt}; {FOR_LAGS}")
        # Graphviz's `weight` only steers the layout.
        elif names_weight(key) and is_zero(value) and not (in_dot and key == "weight"):
            doubt_zero(a, b, key, doubts)


def doubt_zero(a: Hashable, b: Hashable, key: object, doubts: Doubts) -> None:
    doubt = f"the pair from {show(a)} to {show(b)} is an edge although its {str(key)[:60]} is 0"
    doubts.add("zero", f"{doubt}; keep only the pairs that are edges")


@lru_cache(maxsize=1024)
def words_of(key: object) -> frozenset[str]:
    """Split a heading such as `time_lag`, `timeLag` or `Time lag of i` into words."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(key)[:100])
    return frozenset(word.lower() for word in words)


@lru_cache(maxsize=1024)
def names_lag(key: object) -> bool:
    return not _LAG_WORDS.isdisjoint(words_of(key))


@lru_cache(maxsize=1024)
def names_weight(key: object) -> bool:
    return not _WEIGHT_WORDS.isdisjoint(words_of(key)) and not names_lag(key)


def is_zero(value: object) -> bool:
    if not isinstance(value, str | int | float | np.number | np.bool_):
        return False
    return _spells_zero(str(value)[:100])


@lru_cache(maxsize=1024)
def _spells_zero(cell: str) -> bool:
    text = unquoted(cell).lower()
    try:
        return text in NO or float(text.replace(",", ".")) == 0
    except ValueError:
        return False


def _is_lag(key: object, value: object) -> bool:
    if key in ("label", "xlabel"):
        return isinstance(value, str) and bool(_LAG_IN_LABEL.search(value))
    if not names_lag(key):
        return False
    # DoWhy gives an edge a tuple of lags, which a file holds as text.
    lags = [float(number) for number in _NUMBER.findall(str(value)[:200])]
    if "tau" in words_of(key):  # Kendall's tau is no whole number.
        return any(lag and lag.is_integer() for lag in lags)
    return any(lags) or str(value).lower() in ("true", "yes")
