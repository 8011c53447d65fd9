"""Checks of the arguments that several functions take."""

from __future__ import annotations

from collections.abc import Collection
from numbers import Integral

from ciflyc_runtime.internal.wording import brief, listing, near_match


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        hint = near_match(value, choices)
        raise ValueError(f"{what} is one of {listing(choices)}, not {brief(value)}{hint}")


def checked_count(what: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{what} is a whole number, not {brief(value)}")
    if value < 0:
        raise ValueError(f"{what} cannot be negative; got {value}")
    return int(value)
