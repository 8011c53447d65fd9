"""Warnings that point at the user's own line."""

from __future__ import annotations

import sys
import warnings


class IgnoredRole(UserWarning):
    """A function does not read a role of the graph, which could have changed its answer."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line that called into ciflyc, however deep the caller of this function is."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("ciflyc."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
