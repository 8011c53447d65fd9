"""The compiled form of `_conversion.py`, for the most usual forms of edges."""

import sys
from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from ..._core.choice import current_engine
from ..._core.labels import Labels, Packed, ascending, counted
from ..._core.numbering import MAX_COUNT, Converted, is_dense, labels_found
from ..._core.structure import Directions, Row, Structure
from .blocks import CompiledWork, LoadedBlock, Recipe
from .graphs import GRAPHS, GraphKernels
from .protocol import FEW_EDGES, NOT_READ

_ALL_IDS = counted(MAX_COUNT)


class Compiled(CompiledWork):
    """Each method returns None for input that is unusual or wrong."""

    def __init__(self, owner: Any, graphs: LoadedBlock) -> None:
        self._kernels = _ReadByKernel.kernels = GraphKernels(graphs)

    @staticmethod
    def recipes(owner: Any) -> Iterator[Sequence[Recipe]]:
        yield [GRAPHS]

    def nodes(self, nodes: Any) -> Labels | None:
        """Read the argument `nodes=`, if it is a list or a tuple that begins with a string."""
        if type(nodes) not in (list, tuple):
            return None
        labels = Labels(tuple(nodes), True, False)
        if not labels.size or type(labels.nodes[0]) is not str:
            return None
        return labels if self._kernels.index_labels(labels) else None

    def edges(self, edges: Any, labels: Labels | None) -> Converted | None:
        if labels is None:
            return self._with_labels(edges)
        pairs: dict[str, bytes] = {}
        if self._kernels.read_edges(edges, labels, pairs) == NOT_READ:
            return self._in_arrays(edges, labels)
        return labels, _ReadByKernel(labels.size, pairs)

    def ids(self, edges: Any) -> Structure | None:
        pairs: dict[str, bytes] = {}
        size = self._kernels.read_edges(edges, _ALL_IDS, pairs)
        return None if size == NOT_READ else _ReadByKernel(size, pairs)

    def _with_labels(self, edges: Any) -> Converted | None:
        """Read edges, and take the labels from them."""
        has_string = self._kernels.begins_with_string(edges)
        if not has_string:
            structure = self.ids(edges)
            if structure and is_dense(structure.size, structure.edge_count):
                return self._without_gaps(structure)
        nodes: list[Any] = []
        pairs: dict[str, bytes] = {}
        hash_table = self._kernels.read_named_edges(edges, nodes, pairs)
        if hash_table is None:
            return None
        if not has_string:
            # If all labels are integers, they are numbered in ascending order.
            found = labels_found(nodes)
            if not found.are_indices:
                found = Labels(found.nodes)  # A kernel needs the labels listed.
            return self.edges(edges, found)
        labels = Labels(tuple(nodes))
        structure = _ReadByKernel(labels.size, pairs)
        if structure.edge_count <= FEW_EDGES:
            labels.for_jit = hash_table
        return labels, structure

    def _in_arrays(self, edges: Any, labels: Labels) -> Converted | None:
        """Read numpy's usual arrays of indices, which numpy itself checks more slowly."""
        numpy = sys.modules.get("numpy")
        if numpy is None or type(edges) is not dict or not labels.are_indices:
            return None
        pairs: dict[str, bytes] = {}
        for edge_type, given in edges.items():
            if type(edge_type) is not str or type(given) is not numpy.ndarray:
                return None
            if given.dtype != numpy.int64 or given.shape[1:] != (2,):
                return None
            ids = numpy.ascontiguousarray(given)
            if len(ids) and not self._kernels.read_array(ids, labels.size, pairs, edge_type):
                return None
        return labels, _ReadByKernel(labels.size, pairs)

    def _without_gaps(self, structure: Structure) -> Converted:
        """Drop the ids that are on no edge from a structure that nobody else has seen."""
        ids = Packed()
        size = self._kernels.close_gaps([*structure.pairs.values()], structure.size, ids)
        if size == structure.size:
            return counted(size, True), structure
        structure.size = size
        return ascending(array("I", bytes(ids))), structure


class _ReadByKernel(Structure):
    """Lists its rows by a kernel too, for a table that has no block and so runs in Python."""

    __slots__ = ()
    kernels: GraphKernels

    def _list_rows(self, directions: Directions) -> list[Row]:
        if current_engine() == "python":
            return super()._list_rows(directions)
        rows: list[Row] = []
        self.kernels.list_rows(self.size, self.pairs, directions, self.packed, rows)
        return rows
