"""Warnings that point at the user's own line."""

from __future__ import annotations

import sys
import warnings


def warn(message: str) -> None:
    """Warn at the line that called into ciflyc, however deep the caller of this function is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("ciflyc."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
