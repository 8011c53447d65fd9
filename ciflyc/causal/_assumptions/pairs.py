"""Sets of pairs of nodes that are held as products, since there can be millions of pairs."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import islice, product
from operator import or_
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ciflyc_primitives import ancestors, parents
from ciflyc_runtime import Graph, NodeSets
from ciflyc_runtime.internal.arrays import Array, extent, in_some_queries

from .._model import Indices
from .._model.arrays import reached
from .._model.blocks import blocks

Pair: TypeAlias = tuple[Any, Any]
T = TypeVar("T")

_PAIRS_IN_REPR = 8
_PAIRS_PER_BLOCK = 1 << 22


@dataclass(frozen=True)
class Product:
    """The pairs (u, v) with u in `first` and v in `second`."""

    first: Indices
    second: Indices

    def holds(self, u: int, v: int) -> bool:
        return u in self.first and v in self.second

    def labelled(self, nodes: Sequence[Any]) -> tuple[list[Any], list[Any]]:
        return labels_of(nodes, self.first), labels_of(nodes, self.second)


class Pairs(Set[Pair]):
    """A read-only set of pairs of labels, in the order of the graph's `nodes`."""

    def __init__(self, nodes: Sequence[Any]) -> None:
        self._nodes = nodes

    @abstractmethod
    def _holds(self, u: int, v: int) -> bool:
        """Return whether the set has the pair of these indices."""

    @abstractmethod
    def _indices(self) -> Iterable[tuple[int, int]]:
        """Return the pairs as indices, in ascending order."""

    def __contains__(self, pair: object) -> bool:
        if not isinstance(pair, tuple) or len(pair) != 2:
            return False
        u, v = map(self._index.get, pair)
        return u is not None and v is not None and self._holds(u, v)

    def __iter__(self) -> Iterator[Pair]:
        return ((self._nodes[u], self._nodes[v]) for u, v in self._indices())

    def __repr__(self) -> str:
        shown = [repr(pair) for pair in islice(self, _PAIRS_IN_REPR + 1)]
        if len(shown) > _PAIRS_IN_REPR:
            shown[-1] = "..."
        return f"{{{', '.join(shown)}}}" if shown else "set()"

    @classmethod
    def _from_iterable(cls, pairs: Iterable[T]) -> set[T]:
        """The operators that `Set` supplies, such as `&` and `-`, return plain sets."""
        return set(pairs)

    @cached_property
    def _index(self) -> dict[Any, int]:
        return {node: i for i, node in enumerate(self._nodes)}


class Confounders(Pairs):
    """The edges u <-> v with one end in each of two sets. `in` takes a pair in either order.

    The two sets share no node, since a non-causal walk through such a node would be open already.
    """

    def __init__(self, nodes: Sequence[Any], ends: Product) -> None:
        super().__init__(nodes)
        self._ends = ends

    def __len__(self) -> int:
        return len(self._ends.first) * len(self._ends.second)

    def sides(self) -> tuple[list[Any], list[Any]]:
        """Return the ends on the side of the treatment, and those on the side of the outcome."""
        return self._ends.labelled(self._nodes)

    def _holds(self, u: int, v: int) -> bool:
        return self._ends.holds(u, v) or self._ends.holds(v, u)

    def _indices(self) -> Iterable[tuple[int, int]]:
        return product(sorted(self._ends.first), sorted(self._ends.second))


class _OfProducts(Pairs):
    """Pairs that follow from an unlabelled graph, and from products of harmful new arrows."""

    def __init__(self, nodes: Sequence[Any], g: Graph, products: Iterable[Product]) -> None:
        super().__init__(nodes)
        self._g = g
        self._products = [each for each in products if each.first and each.second]

    def _is_harmful(self, tail: int, head: int) -> bool:
        return any(each.holds(tail, head) for each in self._products)


@dataclass(frozen=True)
class _Block:
    """Some tails, and for each product a batch with a query for each of these tails.

    A query holds the heads of the arrows that make no cycle and are in no earlier product.
    """

    tails: Array
    arrows: list[NodeSets]


@dataclass(frozen=True)
class _Survey:
    """The number of arrows, and the products without the nodes that add no arrow to them."""

    count: int
    products: list[Product]


class Arrows(_OfProducts):
    """The edges u --> v that lie in one of the products and would make no cycle."""

    def __len__(self) -> int:
        return self._survey.count

    def groups(self) -> list[tuple[list[Any], list[Any]]]:
        """Return a few lists of tails, each with a list of heads.

        Each arrow leads from a tail to a head of some group. Any other such pair makes a cycle.
        """
        return [each.labelled(self._nodes) for each in self._survey.products]

    def _holds(self, u: int, v: int) -> bool:
        return self._is_harmful(u, v) and not ancestors.reaches(self._g, v, X=u)

    def _indices(self) -> Iterator[tuple[int, int]]:
        for block in self._blocks():
            arrows = reduce(or_, block.arrows)
            if arrows.count():
                for u, row in zip(block.tails.tolist(), arrows.to_numpy(), strict=True):
                    yield from ((u, v) for v in np.flatnonzero(row).tolist())

    @cached_property
    def _survey(self) -> _Survey:
        count = 0
        tails: list[set[int]] = [set() for _ in self._products]
        heads: list[set[int]] = [set() for _ in self._products]
        for block in self._blocks():
            for i, arrows in enumerate(block.arrows):
                count += arrows.count()
                queries, nodes = extent(arrows)
                tails[i].update(block.tails[queries].tolist())
                heads[i].update(nodes.tolist())
        return _Survey(count, [each for each in map(Product, tails, heads) if each.first])

    def _blocks(self) -> Iterator[_Block]:
        """Expand the products for a few tails at a time, so that memory stays small."""
        size = len(self._nodes)
        width = max(_PAIRS_PER_BLOCK // size, 64)
        all_tails = sorted({u for each in self._products for u in each.first})
        is_tail = [_flags(size, each.first) for each in self._products]
        is_head = [_flags(size, each.second) for each in self._products]
        for tails in blocks(all_tails, width):
            # An arrow makes a cycle if and only if its head is its tail or an ancestor of its tail.
            unclaimed = ~ancestors.reach_many(self._g, X=NodeSets(self._g, tails))
            arrows = []
            for rows, columns in zip(is_tail, is_head, strict=True):
                pairs = in_some_queries(self._g, len(tails), np.flatnonzero(rows[tails]), columns)
                arrows.append(pairs & unclaimed)
                unclaimed -= pairs
            yield _Block(np.array(tails), arrows)


class Reversals(_OfProducts):
    """The graph's edges u --> v for which v --> u is in a product, and would make no cycle."""

    def __len__(self) -> int:
        return len(self._edges)

    def _holds(self, u: int, v: int) -> bool:
        return (u, v) in self._edges

    def _indices(self) -> Iterable[tuple[int, int]]:
        return sorted(self._edges)

    @cached_property
    def _edges(self) -> set[tuple[int, int]]:
        g = self._g
        harmful = {(u, v) for u, v in g.edges("-->") if self._is_harmful(v, u)}

        def distant_parents(V: NodeSets) -> NodeSets:
            """Return the parents from which a longer directed path also leads to the node."""
            P = parents.reach_many(g, X=V)
            return P & parents.reach_many(g, X=ancestors.reach_many(g, X=P))

        cyclic = reached(g, np.array([v for _, v in harmful]), distant_parents)
        return harmful - {(u, v) for v, u in cyclic.tolist()}


def labels_of(nodes: Sequence[Any], indices: Indices) -> list[Any]:
    """Return the labels at these indices, in the order of the graph's `nodes`."""
    return [nodes[v] for v in sorted(indices)]


def _flags(size: int, nodes: Indices) -> Array:
    flags = np.zeros(size, np.bool_)
    flags[list(nodes)] = True
    return flags
