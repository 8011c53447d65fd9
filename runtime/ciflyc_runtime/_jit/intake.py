"""The twin of `_core/intake.py`, for the most usual forms of edges."""

import sys
from array import array
from typing import Any

from .._core.intake import MAX_COUNT, Taken, is_dense, labels_found
from .._core.labels import Labels, counted
from .._core.structure import Structure
from .entry import trust
from .kernels.intake import NOT_READ
from .shared import FEW_EDGES, empty_hash_table, shared


class CompiledIntake:
    """Each method returns None for input that is unusual or wrong."""

    def __init__(self) -> None:
        self._kernels = shared()
        self._try_out()

    def names(self, nodes: Any) -> Labels | None:
        """Read the argument `nodes=`, if it is a list or a tuple that begins with a string."""
        if type(nodes) not in (list, tuple):
            return None
        labels = Labels(tuple(nodes), is_from_edges=False)
        if not labels.size or type(labels.nodes[0]) is not str:
            return None
        labels.hash_table = empty_hash_table(2 * labels.size)
        return labels if self._kernels.fill_hash_table(labels.nodes, labels.hash_table) else None

    def between(self, edges: Any, labels: Labels) -> Taken | None:
        """Read edges between these labels."""
        hash_table = self._kernels.hash_table(labels)
        size = labels.size
        pairs: dict[str, bytes] = {}
        if hash_table is None:
            return None
        if self._kernels.read_edges(edges, labels.nodes, size, size, hash_table, pairs) == NOT_READ:
            return self._in_arrays(edges, labels)
        return labels, Structure(size, pairs)

    def between_ids(self, edges: Any) -> Structure | None:
        """Read edges between integers, each of which is its own index."""
        pairs: dict[str, bytes] = {}
        ids = counted(MAX_COUNT)
        size = self._kernels.read_edges(edges, ids.nodes, ids.size, ids.size, ids.hash_table, pairs)
        return None if size == NOT_READ else Structure(size, pairs)

    def with_labels(self, edges: Any) -> Taken | None:
        """Read edges, and take the labels from them."""
        has_string = self._kernels.begins_with_string(edges)
        if not has_string:
            structure = self.between_ids(edges)
            if structure and is_dense(structure.size, structure.edge_count):
                return self._without_gaps(structure)
        edge_count = self._kernels.count_edges(edges)
        hash_table = empty_hash_table(2 * edge_count)
        nodes: list[Any] = []
        pairs: dict[str, bytes] = {}
        if self._kernels.read_edges(edges, nodes, 0, 2 * edge_count, hash_table, pairs) == NOT_READ:
            return None
        if not has_string:
            # If all labels are integers, they are numbered in ascending order.
            return self.between(edges, labels_found(nodes))
        labels = Labels(tuple(nodes))
        if edge_count <= FEW_EDGES:
            labels.hash_table = hash_table
        return labels, Structure(labels.size, pairs)

    def _in_arrays(self, edges: Any, labels: Labels) -> Taken | None:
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
        return labels, Structure(labels.size, pairs)

    def _without_gaps(self, structure: Structure) -> Taken:
        """Drop the ids that are on no edge from a structure that nobody else has seen."""
        ids: list[int] = []
        size = self._kernels.close_gaps([*structure.pairs.values()], structure.size, ids)
        if size == structure.size:
            return counted(size, is_from_edges=True), structure
        structure.size = size
        return Labels(tuple(ids)), structure

    def _try_out(self) -> None:
        expected = {"-->": array("I", [0, 1, 1, 2]).tobytes()}
        for a, b, c in (("a", 7, "b"), (2, 5, 6)):
            taken = self.with_labels({"-->": [(a, b), [b, c]]})
            trust(taken and (taken[0].nodes, taken[1].pairs), ((a, b, c), expected))
