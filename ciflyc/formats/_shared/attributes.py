"""What `node_marks.py` and `edge_marks.py` share.

A mark that is certain is honoured. One that is only likely changes nothing, and becomes a doubt.
"""

from __future__ import annotations

import enum
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ciflyc._roles import LATENT_WORDS
from ciflyc._warnings import warn

from .errors import show

Attributes: TypeAlias = Mapping[Any, Any]

YES = ("true", "yes", "1", "1.0", "t", "y")
NO = ("false", "no", "0", "0.0", "f", "n")
MENTIONS_LATENT = re.compile("|".join(LATENT_WORDS))
_LONGEST_MARK = 200
_NUMBERS = (int, float, np.number, np.bool_)


class Doubts:
    """Gives one warning for each topic, since a tool that marks one node oddly marks hundreds."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def add(self, topic: str, message: str) -> None:
        self._first.setdefault(topic, message)
        self._counts[topic] += 1

    def warn(self) -> None:
        for topic, message in self._first.items():
            more = self._counts[topic] - 1
            warn(message + (f" (and {more} more like this)" if more else ""))


def as_word(value: object) -> str:
    """Return an attribute's value as lower-case text, or "" if it cannot be a mark."""
    if value is None:
        return ""
    if isinstance(value, str):
        return unquoted(value).strip().lower() if len(value) <= _LONGEST_MARK else ""
    if isinstance(value, _NUMBERS):
        if value == 1:
            return "true"
        return "false" if value == 0 else ""
    return as_word(value.name) if isinstance(value, enum.Enum) else ""


def unquoted(text: str) -> str:
    """Drop the quotes that pydot leaves around a value."""
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def shown(key: object, value: object) -> str:
    return f"{str(key)[:60]}={show(value)}"
