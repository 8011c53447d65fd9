"""Keeps stored pickles open. A pickle names the module of each class, and modules move."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)

# Each module that a release wrote into pickles and that is gone, with the one that has its classes.
# The packages above a module must be listed too, since Python imports them first.
_MOVED = {
    "_difference": "_api.difference",
    "causal._classes": "causal._model.classes",
    "causal._classes.knowledge": "causal._model.classes.knowledge",
    "causal._classes.knowledge.cases": "causal._model.classes.knowledge.cases",
    "causal._edge_scores": "causal._distances.scores",
    "causal._implications": "causal._separation.implications",
    "causal._optimal_adjustment": "causal._adjustment.optimal",
    "causal._paths": "causal._separation.paths",
    "causal._possibilities": "causal._adjustment.possibilities",
    "causal._validation": "causal._model.validation",
}


def public_in(package: str) -> Callable[[_Class], _Class]:
    """Let a public class pickle under the name by which users know it, so that its file may move.

    `typing.get_type_hints` would look for the names in postponed annotations in that package. So
    the class's module should not postpone its annotations.
    """

    def rename(cls: _Class) -> _Class:
        cls.__module__ = package
        return cls

    return rename


class _MovedModule(ModuleType):
    """Stands under an old name, and imports the present module when a class is asked for."""

    def __getattr__(self, name: str) -> object:
        # Some tools probe every loaded module for names such as `__file__`.
        if not name[:1].isupper():
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        present = _MOVED[self.__name__.removeprefix("ciflyc.")]
        return getattr(import_module(f"ciflyc.{present}"), name)


def register_moved_modules() -> None:
    for old in _MOVED:
        sys.modules[f"ciflyc.{old}"] = _MovedModule(f"ciflyc.{old}")
