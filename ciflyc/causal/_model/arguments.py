"""The arguments that many functions share: treatments and outcomes, `include` and `allowed`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from .classes.base import Indices, Model


def disjoint(m: Model, **arguments: Nodes) -> Sequence[Indices]:
    """Encode node-set arguments, of which no two may share a node."""
    sets = list(map(m.encode, arguments.values(), arguments))
    if len(set().union(*sets)) < sum(map(len, sets)):
        _check_disjoint(m, dict(zip(arguments, sets, strict=True)))
    return sets


def encode_effect(
    m: Model, x: Nodes, y: Nodes, nodes: Nodes = EMPTY, name: str = ""
) -> tuple[Indices, Indices, Indices]:
    """Encode treatments, outcomes and one more set, which are disjoint.

    This is spelled out because a general loop would be a tenth of a small adjustment check.
    """
    X = m.encode(x, "x")
    Y = m.encode(y, "y")
    Z = m.encode(nodes, name)
    if not X:
        raise GraphError("x is empty; it should hold the treatment")
    if not Y:
        raise GraphError("y is empty; it should hold the outcome")
    if X & Y or X & Z or Y & Z:
        _check_disjoint(m, {"x": X, "y": Y, name: Z})
    return X, Y, Z


def _check_disjoint(m: Model, sets: Mapping[str, Indices]) -> None:
    for a, b in combinations(sets, 2):
        if shared := sets[a] & sets[b]:
            raise GraphError(f"{a} and {b} must not overlap, but both hold {m.listing(shared)}")


def check_single(m: Model, X: Indices, Y: Indices | None = None) -> None:
    for name, nodes in ("x", X), ("y", Y):
        if nodes is not None and len(nodes) != 1:
            found = f"holds {m.listing(nodes)}" if nodes else "is empty"
            raise GraphError(f"an instrument needs {name} to be one node, but it {found}")


def check_one_observed(m: Model, X: Indices, Y: Indices, function: str) -> None:
    for name, role, nodes in ("x", "exposure", X), ("y", "outcome", Y):
        if len(nodes) != 1:
            found = f"holds {m.listing(nodes)}" if nodes else "is empty"
            raise GraphError(f"{function} needs one {role}, but {name} {found}")
        if nodes & m.latent:
            raise GraphError(f"{m.listing(nodes)} is latent, so data cannot show the effect")


@dataclass(frozen=True)
class Choice:
    """What a finder must pick and what it may."""

    include: Indices
    allowed: Indices | None
    latent: Indices

    def among(self, nodes: Indices) -> Indices:
        """Return those of `nodes` that may be picked."""
        return (nodes if self.allowed is None else nodes & self.allowed) - self.latent


def any_observed(m: Model) -> Choice:
    return Choice(frozenset(), None, m.latent)


def choice(m: Model, include: Indices, allowed: Nodes | None) -> Choice:
    """Check the encoded `include` against the latent nodes and the user's `allowed`."""
    if hidden := include & m.latent:
        raise GraphError(f"include holds latent nodes: {m.listing(hidden)}")
    if allowed is None:
        return Choice(include, None, m.latent)
    permitted = m.encode(allowed, "allowed")
    if outside := include - permitted:
        raise GraphError(f"include holds nodes that are not in allowed: {m.listing(outside)}")
    return Choice(include, permitted, m.latent)
