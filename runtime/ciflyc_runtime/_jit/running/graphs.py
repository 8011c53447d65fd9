"""The kernels that read graphs, which all compiled work shares, and the forms that they read."""

from ..._core.structure import Neighbours, Structure
from .blocks import LoadedBlock, Recipe

GRAPHS = Recipe("graphs")


class GraphKernels:
    """The entries of the block `GRAPHS`, as functions."""

    def __init__(self, block: LoadedBlock) -> None:
        self.begins_with_string = block.builtin("begins_with_string")
        self.read_edges = block.builtin("read_edges")
        self.read_named_edges = block.builtin("read_named_edges")
        self.read_array = block.builtin("read_array")
        self.close_gaps = block.builtin("close_gaps")
        self.index_labels = block.builtin("index_labels")
        self.pack = block.builtin("pack")
        self.list_rows = block.builtin("list_rows")

    def rows(self, wanted: Neighbours, structure: Structure) -> list[bytes]:
        """Return the packed rows of each group of neighbours. The structure keeps them."""
        groups: list[bytes] | None = structure.for_jit.get(wanted)
        if groups is None:
            groups = []
            directions = wanted.directions(structure)
            self.pack(structure.size, structure.pairs, directions, structure.packed, groups)
            structure.for_jit[wanted] = groups
        return groups
