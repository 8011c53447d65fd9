"""The kernels that nearly every program needs, and the forms of a graph that they read."""

from array import array
from functools import cache

from .._core.labels import Labels
from .._core.structure import Neighbours, Structure
from .entry import compile_kernels
from .kernels import intake, labels, rows, search

# A hash table that has room for a label at each end of so many edges is still small.
FEW_EDGES = 4096

KERNELS = (
    intake.begins_with_string,
    intake.count_edges,
    intake.read_edges,
    intake.read_array,
    intake.close_gaps,
    labels.fill_hash_table,
    rows.pack,
    search.search,
)


class Shared:
    """The `KERNELS` as functions. Compiling them together is quicker than one at a time."""

    def __init__(self) -> None:
        (
            self.begins_with_string,
            self.count_edges,
            self.read_edges,
            self.read_array,
            self.close_gaps,
            self.fill_hash_table,
            self.pack,
            self.search,
        ) = compile_kernels(KERNELS)

    def rows(self, structure: Structure, wanted: Neighbours) -> list[bytes]:
        """Return the packed rows of each group of neighbours. The structure keeps them."""
        if wanted in structure.packed_groups:
            return structure.packed_groups[wanted]
        groups: list[bytes] = []
        readings = wanted.readings(structure)
        self.pack(structure.size, structure.pairs, readings, structure.packed, groups)
        structure.packed_groups[wanted] = groups
        return groups

    def hash_table(self, given: Labels) -> bytes | None:
        """Return the table in which kernels look labels up, or None if those are not plain."""
        if given.hash_table is None and given.is_plain:
            table = empty_hash_table(2 * given.size)
            self.fill_hash_table(given.nodes, table)
            given.hash_table = table
        return given.hash_table


shared = cache(Shared)


def empty_hash_table(most_labels: int) -> bytes:
    """Return a table that stays at least half empty. Its number of slots is a power of two."""
    return bytes(8 << most_labels.bit_length())


def tiny_graph(wanted: Neighbours) -> Structure:
    """Return a graph of five nodes with edges of each type, on which to try a new kernel."""
    pairs = {}
    for shift, names in enumerate(wanted.declared):
        pairs[names[0]] = array("I", [(v + shift) % 5 for v in (0, 1, 1, 2, 3, 2)]).tobytes()
    return Structure(5, pairs)
