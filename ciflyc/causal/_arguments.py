"""The arguments that many functions share: treatments and outcomes, `include` and `allowed`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ciflyc_runtime import GraphError
from ciflyc_runtime._indices import Indices

from ._model import Model


def effect(m: Model, **arguments: Any) -> list[Indices]:
    """Encode the disjoint sets of a question about an effect, which begin with x and y."""
    sets = m.disjoint(**arguments)
    if not sets[0]:
        raise GraphError("x is empty; it should hold the treatment")
    if not sets[1]:
        raise GraphError("y is empty; it should hold the outcome")
    return sets


def check_single(m: Model, **sets: Indices) -> None:
    for name, nodes in sets.items():
        if len(nodes) != 1:
            found = f"holds {m.listing(nodes)}" if nodes else "is empty"
            raise GraphError(f"an instrument needs {name} to be one node, but it {found}")


@dataclass(frozen=True)
class Choice:
    """What a finder must pick and what it may."""

    include: Indices
    allowed: Indices | None
    latent: Indices

    def among(self, nodes: Indices) -> Indices:
        """Return those of `nodes` that may be picked."""
        return (nodes if self.allowed is None else nodes & self.allowed) - self.latent


def choice(m: Model, include: Indices, allowed: Any) -> Choice:
    """Check the encoded `include` against the latent nodes and the user's `allowed`."""
    if hidden := include & m.latent:
        raise GraphError(f"include holds latent nodes: {m.listing(hidden)}")
    if allowed is not None:
        allowed = m.encode(allowed, "allowed")
        if outside := include - allowed:
            raise GraphError(f"include holds nodes that are not in allowed: {m.listing(outside)}")
    return Choice(include, allowed, m.latent)
