"""What is said about a graph outside its own text, so that its reader need not doubt it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# The caller's `kind=`.
KIND: ContextVar[str | None] = ContextVar("kind", default=None)
# The nodes that R code makes latent after it has defined the graph.
LATENT: ContextVar[frozenset[Hashable]] = ContextVar("latent", default=frozenset())
# Whether the options of a command say if a node is latent.
IS_DECIDED: ContextVar[Callable[[Hashable], bool]] = ContextVar("decided", default=lambda _: False)


@contextmanager
def stating(fact: ContextVar[T], value: T) -> Iterator[None]:
    token = fact.set(value)
    try:
        yield
    finally:
        fact.reset(token)
