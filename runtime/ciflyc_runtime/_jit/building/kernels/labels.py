"""The compiled form of `_core/labels.py`: from node sets to indices, and back to labels."""

from typing import cast

from ..language import Node, Object, Pointer, Record, Span, not_inlined, span, stack
from . import objects as py
from .containers import Queue

NO_NODE = -1

_EMPTY = py.linked_object("EMPTY")
_SMALL_INTEGERS = py.linked_object("SMALL_INTEGERS")
_PACKED = py.linked("Packed")
_COUNTED = py.linked("Counted")
_NODES = py.linked("Labels.nodes")
_SIZE = py.linked("Labels.size")
_HASH_TABLE = py.linked("Labels.for_jit")
_IS_PLAIN = py.linked("Labels.is_plain")
_FALSE = py.linked_object("False")
_MIXER = 0x61C8864680B583EB  # an odd number with irregular bits, from the golden ratio


class Index(Record):
    """Finds the index of a label. Filling a dict would take half of the time of a first query.

    Each slot of the hash table holds 0, or 1 more than the index of a label. A label is in the
    first slot from its hash on that no other label took before it.
    """

    nodes: Object  # the labels, in a list or a tuple, or null if each must be made as an integer
    size: int
    slots: Pointer[Node]
    slot_count: int  # It is 0 if each label is its own index.

    def set_up(self, nodes: Object, size: int, hash_table: Object) -> None:
        self.nodes = nodes
        self.size = size
        self.slots = cast(Pointer[Node], py.content_of(hash_table))
        self.slot_count = py.length_of(hash_table) >> 2

    def set_up_for_indices(self, size: int) -> None:
        self.nodes = _SMALL_INTEGERS if size <= py.length_of(_SMALL_INTEGERS) else py.NULL
        self.size = size
        self.slot_count = 0

    def set_up_for(self, labels: Object) -> bool:
        """Read a `Labels`, which keeps its hash table. Return whether those are plain."""
        size = py.as_integer(py.slot(labels, _SIZE))
        if py.type_of(labels) == _COUNTED:
            self.set_up_for_indices(size)
            return True
        if py.is_none(py.slot(labels, _HASH_TABLE)) and not index_labels(labels):
            return False
        self.set_up(py.slot(labels, _NODES), size, py.slot(labels, _HASH_TABLE))
        return True

    def find(self, label: Object) -> int:
        """Return the index of a node, or `NO_NODE`."""
        if self.slot_count:
            return self.slot_for(label)[0] - 1 if py.is_plain_label(label) else NO_NODE
        if py.type_of(label) != py.INT:
            return NO_NODE
        v = py.as_integer(label)
        return v if (v >= 0) & (v < self.size) else NO_NODE

    def slot_for(self, label: Object) -> Pointer[Node]:
        """Return the slot of a plain label, or the empty slot in which it belongs."""
        # One product would keep evenly spaced integers evenly spaced, and some spacings near 0.
        mixed = py.hash_of(label) * _MIXER
        mixed ^= (mixed >> 32) & 0xFFFFFFFF
        # Only the top bits of a product depend on all the bits of its factors.
        fraction = (mixed * _MIXER >> 33) & 0x7FFFFFFF
        position = fraction * self.slot_count >> 31
        while True:
            slot = self.slots + (position & (self.slot_count - 1))
            if not slot[0]:
                return slot
            other = py.items_of(self.nodes)[slot[0] - 1]
            if other is label or _are_equal(other, label):
                return slot
            position += 1


def _are_equal(first: Object, second: Object) -> bool:
    """Strings keep their hashes, which tell nearly all of them apart without a call."""
    if py.type_of(first) != py.type_of(second):
        return False
    if py.type_of(first) == py.STR:
        return py.hash_of(first) == py.hash_of(second) and py.compare_strings(first, second) == 0
    return py.compare(first, second, py.EQUAL) != 0


def new_hash_table(most_labels: int) -> Object:
    """Return an empty table that stays at least half empty, with a power of two of slots."""
    length = 8
    while length <= 8 * most_labels:
        length *= 2
    hash_table = py.new_bytes(0, length)
    if hash_table:
        py.fill_bytes(py.content_of(hash_table), 0, length)
    return hash_table


@not_inlined
def index_labels(labels: Object) -> int:
    """Give a new `Labels` its hash table. Return whether its nodes are plain and distinct."""
    nodes = py.slot(labels, _NODES)
    if not nodes or py.slot(labels, _IS_PLAIN) is _FALSE or py.type_of(nodes) != py.TUPLE:
        return False
    hash_table = new_hash_table(2 * py.length_of(nodes))
    if not hash_table or not _fill_hash_table(nodes, hash_table):
        py.release(hash_table)
        return False
    py.set_slot(labels, _HASH_TABLE, hash_table)
    return True


def _fill_hash_table(nodes: Object, hash_table: Object) -> bool:
    labels = py.tuple_items(nodes)
    index = stack(Index, 1)[0]
    index.set_up(nodes, len(labels), hash_table)
    for v in range(len(labels)):
        if not py.is_plain_label(labels[v]):
            return False
        slot = index.slot_for(labels[v])
        if slot[0]:
            return False
        slot[0] = v + 1
    return True


def read_nodes(nodes: Object, index: Index, queue: Queue) -> bool:
    """Append a node-set argument to `queue`, and return whether all of it could be read."""
    kind = py.type_of(nodes)
    if nodes is _EMPTY:
        return True
    if kind == _PACKED:
        packed = cast(Pointer[Node], py.bytearray_content(nodes))
        for v in span(packed, py.length_of(nodes) >> 2):
            if v >= index.size:
                return False
            queue.append(v)
        return True
    if kind == py.SET or kind == py.FROZENSET:
        return _read_set(nodes, index, queue)
    alone = stack(Object, 1)
    alone[0] = nodes
    for label in py.items_of(nodes) if py.is_sequence(nodes) else span(alone, 1):
        v = index.find(label)
        if v == NO_NODE:
            return False
        queue.append(v)
    return True


def _read_set(nodes: Object, index: Index, queue: Queue) -> bool:
    # Making the iterator may run the garbage collector, so nothing borrowed is in use here.
    members = py.new_iterator(nodes)
    if not members:
        return False
    while True:
        label = py.next_item(members)
        if not label:
            break
        v = index.find(label)
        py.release(label)
        if v == NO_NODE:
            py.release(members)
            return False
        queue.append(v)
    py.release(members)
    return not py.pending_error()


def write_nodes(nodes: Span[Node], labels: Object, answer: Object) -> None:
    """Fill a set, a list or a `Packed`. If memory runs out, the error is left for Python."""
    kind = py.type_of(answer)
    if kind == _PACKED:
        if py.resize_bytearray(answer, 4 * len(nodes)) == 0:
            packed = cast(Pointer[Node], py.bytearray_content(answer))
            for i in range(len(nodes)):
                packed[i] = nodes[i]
        return
    are_listed = labels is not py.NULL
    for v in nodes:
        label = py.items_of(labels)[v] if are_listed else py.new_integer(v)
        if not label:
            return
        status = py.set_add(answer, label) if kind == py.SET else py.list_append(answer, label)
        if not are_listed:
            py.release(label)
        if status != 0:
            return
