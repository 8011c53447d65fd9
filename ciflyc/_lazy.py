"""Lets a package import each of its names on first use, so that a script loads what it needs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any


def on_first_use(
    namespace: dict[str, Any], names_in: Mapping[str, str], subpackages: Collection[str] = ()
) -> tuple[Callable[[str], object], Callable[[], set[str]]]:
    """Return `__getattr__` and `__dir__` for the package whose globals are this `namespace`.

    `names_in` maps each module to its names, with blanks between them. A name is then kept in the
    namespace, so that later uses cost nothing.
    """
    package = namespace["__name__"]
    home = {name: module for module, names in names_in.items() for name in names.split()}

    def find(name: str) -> object:
        if name in subpackages:
            return import_module(f".{name}", package)
        if name not in home:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        namespace[name] = getattr(import_module(home[name], package), name)
        return namespace[name]

    return find, lambda: {*namespace, *home}
