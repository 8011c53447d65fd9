"""Reads a sample block by block, as graphs or as matrices.

A stack holds only plain graphs: those that `-->` and `---` edges describe in full. Whatever else a
guess has, be it a circle, a role or a fault, is left to the function that scores one guess.
`ciflyc.formats` is imported where a matrix is met, so that nobody else pays for it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arrays import Array, edge_array
from ciflyc_runtime.internal.structures import assemble, labels_of, parts
from ciflyc_runtime.internal.wording import type_name

from ...._warnings import warn
from ..._model import graph_of
from ..._model.blocks import blocks
from ..matching import true_indices
from . import bits
from .stack import Stack

_PLAIN_TYPES = frozenset(("-->", "<--", "---"))


def at_position(position: int, error: GraphError) -> GraphError:
    return GraphError(f"guesses[{position}]: {error}")


def graph_or_matrix(g: Any, convention: str | None) -> Graph:
    """Return either as a Graph. A data frame is a matrix if there is a convention."""
    if _is_bare_matrix(g) or (convention is not None and hasattr(g, "columns")):
        from ....formats._matrices import arrays, conventions

        return arrays.matrix_graph(g, conventions.checked_convention(convention))
    return graph_of(g)


def _is_bare_matrix(g: object) -> bool:
    """Return whether `g` is a matrix whose rows have no names."""
    return not hasattr(g, "columns") and (isinstance(g, list | tuple) or hasattr(g, "ndim"))


def is_plain(graph: Graph) -> bool:
    return not graph.kind and not graph.roles and _PLAIN_TYPES.issuperset(graph.edge_types)


class Reader:
    """Reads the guesses for one true graph, whose order of nodes every stack follows."""

    def __init__(self, true: Any, convention: str | None) -> None:
        self.true = graph_or_matrix(true, convention)
        self._labels = labels_of(self.true)
        self._convention = convention
        self.p = self._labels.size
        self._is_dict = isinstance(true, Mapping)

    @cached_property
    def _is_numbered(self) -> bool:
        """Whether row i of a matrix is the node i, as in `from_matrix`, or else `true.nodes[i]`."""
        return set(self.true.nodes) == set(range(self.p))

    @property
    def _knows_the_rows(self) -> bool:
        """In a dict of edges, the order of named nodes is an accident, and not to be trusted."""
        return self._is_numbered or not self._is_dict

    def blocks(self, guesses: Any, length: int) -> Iterator[Sequence[Any]]:
        """Yield so many guesses at a time. An array or an iterator is never copied as a whole."""
        dimensions = getattr(guesses, "ndim", 1)
        is_one_graph = isinstance(guesses, Mapping | str | bytes) or hasattr(guesses, "edges")
        if dimensions == 3:
            yield from blocks(guesses, length)
        elif dimensions != 1 or is_one_graph or not np.iterable(guesses):
            found = type_name(guesses) if dimensions == 1 else f"the shape {guesses.shape}"
            raise GraphError(f"guesses takes a list of graphs or a (k, p, p) array; got {found}")
        else:
            # A sampler may yield one object again and again, so each guess is copied or read now.
            remaining = (
                np.array(guess) if self._goes_by_position(guess) else self.graph(guess, position)
                for position, guess in enumerate(guesses)
            )
            yield from blocks(remaining, length)

    def _goes_by_position(self, guess: Any) -> bool:
        """Tell whether this is an array with no labels to match. gCastle's arrays have labels."""
        if not isinstance(guess, np.ndarray):
            return False
        columns = list(getattr(guess, "columns", ()))
        if not columns or columns == list(getattr(guess, "index", columns)) == [*range(self.p)]:
            return True
        if set(columns) == set(self.true.nodes):
            return False
        warn("the labels of a guess are not the true graph's nodes, so its rows go by position")
        return True

    def graph(self, guess: Any, position: int) -> Graph:
        """Return the guess at this position of the sample as a Graph."""
        try:
            return guess if isinstance(guess, Graph) else self._converted(guess)
        except GraphError as error:
            raise at_position(position, error) from None

    def _converted(self, guess: Any) -> Graph:
        graph = graph_or_matrix(guess, self._convention)
        if not _is_bare_matrix(guess):
            return graph
        labels, structure = parts(graph)
        if labels.size != self.p:
            raise GraphError(f"the matrix has {labels.size} rows, but the truth has {self.p} nodes")
        if not self._knows_the_rows:
            raise GraphError(
                "a matrix does not name its nodes; pass the true graph as Graph(edges, nodes), "
                "with the nodes in the order of the rows"
            )
        return graph if self._is_numbered else assemble(self._labels, structure, kind=graph.kind)

    def stack_graphs(self, graphs: Mapping[int, Graph]) -> Stack:
        """Stack these plain graphs, each under its position, except for any that has a fault."""
        positions: list[int] = []
        edges: dict[str, list[Array]] = {name: [] for name in _PLAIN_TYPES}
        owners: dict[str, list[int]] = {name: [] for name in _PLAIN_TYPES}
        for position, graph in graphs.items():
            labels, structure = parts(graph)
            try:
                index = None if self._labels.same_as(labels) else true_indices(self._labels, labels)
            except GraphError:
                continue
            for name in graph.edge_types:
                pairs = edge_array(structure, name)
                edges[name].append(pairs if index is None else index.take(pairs))
                owners[name].append(len(positions))
            positions.append(position)
        arrows, lines = np.zeros((2, len(positions), self.p, self.p), np.bool_)
        for name in filter(edges.get, _PLAIN_TYPES):
            owner = np.repeat(owners[name], list(map(len, edges[name])))
            u, v = np.concatenate(edges[name]).T
            if name == "-->":
                arrows[owner, u, v] = True
            elif name == "<--":
                arrows[owner, v, u] = True
            else:
                lines[owner, u, v] = lines[owner, v, u] = True
        parents, children, neighbours = map(bits.packed, (arrows.swapaxes(1, 2), arrows, lines))
        stack = Stack(self.p, parents, children, neighbours, np.array(positions, np.intp))
        return stack.only(~stack.has_loop())

    def stack_matrices(self, block: Sequence[Any]) -> Stack | None:
        """Stack the plain graphs of a block that is one array of numbers, or else return None."""
        # pcalg's convention for PAGs declares each graph a MAG or a PAG, so none is plain.
        if self._convention in (None, "pcalg-pag") or not self._knows_the_rows:
            return None
        square = (self.p, self.p)
        if isinstance(block, list) and not all(_is_dense(guess, square) for guess in block):
            return None
        matrices = np.asarray(block)
        if matrices.shape[1:] != square or matrices.dtype.kind not in "biuf":
            return None
        if self._is_numbered and self.true.nodes != tuple(range(self.p)):
            order = np.array(self.true.nodes, np.intp)
            matrices = matrices.take(order, axis=1).take(order, axis=2)
        return _decoded(matrices, self._convention)


def _is_dense(guess: Any, shape: tuple[int, int]) -> bool:
    return isinstance(guess, np.ndarray) and guess.shape == shape


def _decoded(matrices: Array, convention: str | None) -> Stack:
    """Do for the plain graphs among these matrices what `from_matrix` does for one."""
    from ....formats._matrices.conventions import CONVENTIONS, checked_convention

    scheme = CONVENTIONS[checked_convention(convention)]
    codes = {pair: name for pair, name in scheme.codes.items() if name in _PLAIN_TYPES}
    is_set = matrices != 0
    filled = bits.packed(is_set)
    # For each code c and node a, `there[c]` holds the b with M[a, b] = c, and `back[c]` those with
    # M[b, a] = c. Any other code passes for 0 in `back`, but it keeps its graph from being plain.
    there = {0: ~filled}
    back = {0: ~np.zeros_like(filled)}
    for code in {code for pair in codes for code in pair} - {0}:
        flags = is_set if scheme.weighted else matrices == code
        there[code] = filled if scheme.weighted else bits.packed(flags)
        back[code] = bits.packed(flags.swapaxes(1, 2)) if flags.any() else there[code]
        back[0] &= ~back[code]
    parents, children, neighbours = np.zeros((3, *filled.shape), filled.dtype)
    for (first, second), name in codes.items():
        forwards = there[first] & back[second]
        backwards = back[first] & there[second]
        if name == "-->":
            children |= forwards
            parents |= backwards
        else:
            neighbours |= forwards | backwards
    stack = Stack(matrices.shape[1], parents, children, neighbours, np.arange(len(matrices)))
    is_odd = stack.has_loop() | stack.any_node(filled & ~(parents | children | neighbours))
    if scheme.weighted:
        # `from_matrix` refuses a missing weight, and may warn that -1 is not meant as a weight.
        is_odd |= (~np.isfinite(matrices) | (matrices == -1)).any(axis=(1, 2))
    return stack.only(~is_odd)
