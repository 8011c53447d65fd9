"""Expressions in the observed distribution, and the algebra that keeps them short.

An expression is a product of parts, and is a function of its free nodes. A sum binds its nodes,
which hides any outer use of them, so nothing is ever renamed. Written as a tree, an expression can
be exponentially large. So each distinct part is stored once, and others refer to it by number.

Users' pickles name this module's frozen classes and their fields.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeAlias

Product: TypeAlias = tuple[int, ...]  # the numbers of its parts
Ordered: TypeAlias = tuple[int, ...]  # nodes, with causes before their effects


@dataclass(frozen=True)
class Term:
    """P(nodes | given)."""

    nodes: Ordered
    given: Ordered


@dataclass(frozen=True)
class Sum:
    over: Ordered
    body: Product


@dataclass(frozen=True)
class Ratio:
    above: Product
    below: Product


Part: TypeAlias = Term | Sum | Ratio


@dataclass(frozen=True)
class Equation:
    """P(y | do(x), given) = `product`. In `parts`, each part comes after those inside it."""

    x: Ordered
    y: Ordered
    given: Ordered
    product: Product
    parts: Mapping[int, Part] = field(hash=False)
    free: Mapping[int, Ordered] = field(hash=False)  # for each part
    labels: Mapping[int, Any] = field(hash=False)  # for each node

    @property
    def arbitrary(self) -> Ordered:
        """The free nodes outside the query. Under the model, their values change nothing."""
        free = {v for i in self.product for v in self.free[i]} - {*self.x, *self.y, *self.given}
        return tuple(v for v in self.labels if v in free)


def inside(part: Part) -> Product:
    """Return the parts that this one is made of."""
    if isinstance(part, Term):
        return ()
    return part.body if isinstance(part, Sum) else part.above + part.below


class Algebra:
    """Builds and simplifies expressions. `rank` gives each node's place in a causal order.

    A *factor* of the node v is a part that sums to 1 over v, as P(v | b) does.
    """

    def __init__(self, rank: Mapping[int, int]) -> None:
        self.rank = rank
        self.free: list[frozenset[int]] = []
        self._parts: list[Part] = []
        self._last: list[int] = []  # the rank of each part's last free node
        self._numbers: dict[Part, int] = {}
        self._factor_of: dict[int, int] = {}

    def ordered(self, nodes: Iterable[int]) -> Ordered:
        return tuple(sorted(nodes, key=self.rank.__getitem__))

    def term(self, nodes: Set[int], given: Set[int] = frozenset()) -> int:
        return self._number(Term(self.ordered(nodes), self.ordered(given)), nodes | given)

    def factor(self, v: int, part: int) -> int:
        """Note that the part is a factor of v, and return it."""
        self._factor_of[part] = v
        return part

    def sum(self, over: Set[int], product: Sequence[int]) -> Product:
        """Return the sum as a product of sums that share no node, and of parts outside any."""
        over, product = self._without_ones(over, product)
        outside = [i for i in product if not self.free[i] & over]
        groups: list[tuple[frozenset[int], list[int]]] = []
        for i in product:
            if nodes := self.free[i] & over:
                linked = [group for group in groups if group[0] & nodes]
                groups = [group for group in groups if not group[0] & nodes]
                body = [i, *(j for _, each in linked for j in each)]
                groups.append((nodes.union(*(each for each, _ in linked)), body))
        return self._sorted(outside + [self._sum(nodes, body) for nodes, body in groups])

    def ratio(self, above: Product, below: Product) -> Product:
        """Return the ratio, without the parts that cancel."""
        top = Counter(above)
        bottom = Counter(below)
        above = tuple((top - bottom).elements())
        below = tuple((bottom - top).elements())
        if not below:
            return above
        return (self._number(Ratio(above, below), self._free_in(above + below)),)

    def telescoped(self, product: Product) -> Product:
        """Return a product such as a/b · b/c as one ratio. If nothing cancels, it is unchanged."""
        above: list[int] = []
        below: list[int] = []
        for i in product:
            part = self._parts[i]
            above += part.above if isinstance(part, Ratio) else [i]
            below += part.below if isinstance(part, Ratio) else []
        if set(above).isdisjoint(below):
            return product
        return self.ratio(self._sorted(above), self._sorted(below))

    def collapsed(self, product: Product) -> Product:
        """Return the product without the sums that the chain rule can carry out."""
        new: dict[int, Product] = {}

        def renewed(old: Product) -> Product:
            return tuple(j for i in old for j in new[i])

        for i, part in self.parts_of(product).items():
            new[i] = (i,)
            if isinstance(part, Sum):
                over, body = self._by_chain_rule(part.over, renewed(part.body))
                if body != part.body:
                    new[i] = self.sum(over, body)
            elif isinstance(part, Ratio) and renewed(inside(part)) != inside(part):
                new[i] = self.ratio(*(self._sorted(renewed(p)) for p in (part.above, part.below)))
        if renewed(product) == product:
            return product
        return self.telescoped(self._sorted(renewed(product)))

    def parts_of(self, product: Product) -> dict[int, Part]:
        """Return all that the product is made of, at any depth, with the inner parts first."""
        needed = set(product)
        for i in reversed(range(len(self._parts))):
            if i in needed:
                needed.update(inside(self._parts[i]))
        return {i: self._parts[i] for i in sorted(needed)}

    def _sum(self, over: Set[int], product: Iterable[int]) -> int:
        body = self.telescoped(self._sorted(product))
        return self._number(Sum(self.ordered(over), body), self._free_in(body) - over)

    def _by_chain_rule(self, over: Ordered, body: Product) -> tuple[set[int], Product]:
        """Sum out each node that can be, as a is in Σ_a P(a | c) P(b | a, c) = P(b | c)."""
        left = set(over)
        for v in reversed(over):
            joint = self._joint([self._parts[i] for i in body if v in self.free[i]])
            if joint and v in joint.nodes:
                left.remove(v)
                body = tuple(i for i in body if v not in self.free[i])
                if others := set(joint.nodes) - {v}:
                    body += (self.term(others, set(joint.given)),)
        return left, body

    def _joint(self, parts: Sequence[Part]) -> Term | None:
        """Return the one term that these parts multiply to by the chain rule, if there is one."""
        terms = sorted((p for p in parts if isinstance(p, Term)), key=lambda term: len(term.given))
        if not terms or len(terms) < len(parts):
            return None
        if any({*one.nodes, *one.given} != {*later.given} for one, later in pairwise(terms)):
            return None
        return Term(self.ordered(v for term in terms for v in term.nodes), terms[0].given)

    def _without_ones(self, over: Set[int], product: Sequence[int]) -> tuple[set[int], list[int]]:
        """Drop each summed node that is free only in its own factor, and that factor with it."""
        left = set(over)
        kept = []
        used: set[int] = set()
        # A factor depends only on earlier nodes, so one pass finds them all: first the parts that
        # are no factors, and then the factors from the last node back.
        for i in sorted(product, key=lambda i: (i not in self._factor_of, self._last[i]))[::-1]:
            v = self._factor_of.get(i)
            if v in left and v not in used:
                left.remove(v)
            else:
                kept.append(i)
                used |= self.free[i]
        return left, kept

    def _number(self, part: Part, free: Set[int]) -> int:
        if part not in self._numbers:
            self._numbers[part] = len(self._parts)
            self._parts.append(part)
            self._last.append(max(map(self.rank.__getitem__, free), default=-1))
            self.free.append(frozenset(free))
        return self._numbers[part]

    def _free_in(self, product: Iterable[int]) -> frozenset[int]:
        return frozenset().union(*(self.free[i] for i in product))

    def _sorted(self, product: Iterable[int]) -> Product:
        """Give equal products one form, in which causes come first."""
        return tuple(sorted(product, key=lambda i: (self._last[i], i)))
