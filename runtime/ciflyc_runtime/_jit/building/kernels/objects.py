"""Lets compiled code read Python's objects and fill its containers.

That is safe because of three rules.

1. The GIL is held.
2. Only exact built-in types are accepted, so none of the user's code runs meanwhile.
3. Every length, range and result in the user's input is checked.

If a check fails, the kernel refuses the input, and Python gives the answer or the error.
"""

# mypy: disable-error-code="empty-body"

from typing import cast

from ..language import (
    Byte,
    Constant,
    Int32,
    Link,
    Object,
    Pointer,
    Record,
    Span,
    c_function,
    span,
    stack,
)


def linked(name: str) -> int:
    """Declare an address or an offset that `running/links.py` finds."""
    return cast(int, Link(name, int))


def linked_object(name: str) -> Object:
    return cast(Object, Link(name, Object))


NULL = cast(Object, Constant(0, Object))
NONE = linked_object("None")
_TRUE = linked_object("True")
_FALSE = linked_object("False")
INT = linked("int")
STR = linked("str")
DICT = linked("dict")
LIST = linked("list")
TUPLE = linked("tuple")
SET = linked("set")
FROZENSET = linked("frozenset")

EQUAL = 2  # the operator `==`, for `compare`

_TUPLE_ITEMS = tuple.__basicsize__
BYTES_CONTENT = bytes.__basicsize__ - 1  # The basic size counts the closing zero.


class _Header(Record):
    """The first words of an object. Only some have a length, and only a list has `items` here."""

    references: int
    type: int
    length: int
    items: Pointer[Object]


class _String(Record):
    references: int
    type: int
    length: int
    hash: int


class Buffer(Record):
    """A `Py_buffer`, which gives the memory of an array and its length in bytes."""

    start: Pointer[Byte]
    owner: Object
    length: int
    item_size: int
    flags: int
    format: int
    shape: int
    strides: int
    suboffsets: int
    internal: int


class DictItems(Record):
    """Goes through a dict: each `advance` that returns True sets `key` and `value`."""

    position: int
    key: Object
    value: Object
    mapping: Object

    def advance(self) -> bool:
        words = cast(Pointer[int], self)
        key = cast(Pointer[Object], words + 1)
        return _dict_next(self.mapping, words, key, key + 1) != 0


def dict_items(mapping: Object) -> DictItems:
    items = stack(DictItems, 1)[0]
    items.position = 0
    items.mapping = mapping
    return items


def type_of(value: Object) -> int:
    return cast(_Header, value).type


def is_none(value: Object) -> bool:
    return value is NONE


def is_sequence(value: Object) -> bool:
    return (type_of(value) == TUPLE) | (type_of(value) == LIST)


def is_plain_label(value: Object) -> bool:
    return (type_of(value) == STR) | (type_of(value) == INT)


def hash_of(label: Object) -> int:
    """Return the hash of a plain label. A string keeps its hash, or -1 until it is computed."""
    if type_of(label) == STR and cast(_String, label).hash != -1:
        return cast(_String, label).hash
    return _compute_hash(label)


def slot(owner: Object, offset: int) -> Object:
    """Return what an object holds in one of its `__slots__`, or null if that is not set."""
    return cast(Pointer[Object], cast(int, owner) + offset)[0]


def set_slot(owner: Object, offset: int, value: Object) -> None:
    """Replace what a slot holds. The slot takes over the caller's reference."""
    before = slot(owner, offset)
    cast(Pointer[Object], cast(int, owner) + offset)[0] = value
    release(before)


def items_of(sequence: Object) -> Span[Object]:
    """Return the items of a list or a tuple. They hold until any Python code runs."""
    return list_items(sequence) if type_of(sequence) == LIST else tuple_items(sequence)


def list_items(listed: Object) -> Span[Object]:
    header = cast(_Header, listed)
    return span(header.items, header.length)


def tuple_items(fixed: Object) -> Span[Object]:
    return span(cast(Pointer[Object], cast(int, fixed) + _TUPLE_ITEMS), length_of(fixed))


def content_of(data: Object) -> Pointer[Byte]:
    """Return the content of a `bytes`. A kernel writes only into those that were made for it."""
    return cast(Pointer[Byte], data) + BYTES_CONTENT


def length_of(data: Object) -> int:
    """Return the length of a `bytes`, a `bytearray`, a list or a tuple."""
    return cast(_Header, data).length


def read_buffer(array: Object, buffer: Buffer) -> None:
    """Find the memory of a contiguous array that the caller holds. After an error it is empty."""
    if _get_buffer(array, buffer, 0) == 0:
        _release_buffer(buffer)
    else:
        buffer.length = 0


@c_function("PyObject_GetBuffer")
def _get_buffer(array: Object, buffer: Buffer, flags: Int32) -> Int32: ...
@c_function("PyBuffer_Release")
def _release_buffer(buffer: Buffer) -> None: ...


# `compare` and `_dict_next` return a truth value, and the others with an Int32 return 0 if all went
# well. Those that return an Object return null after an error, or if there is no such object.


@c_function("PyLong_AsSsize_t")
def as_integer(number: Object) -> int: ...
@c_function("PyDict_GetItem")
def dict_get(mapping: Object, key: Object) -> Object: ...
@c_function("PyDict_SetItem")
def dict_set(mapping: Object, key: Object, value: Object) -> Int32: ...
@c_function("PyObject_Hash")
def _compute_hash(label: Object) -> int: ...
@c_function("PyObject_RichCompareBool")
def compare(first: Object, second: Object, operator: Int32) -> Int32: ...
@c_function("PyDict_Next")
def _dict_next(
    mapping: Object, position: Pointer[int], key: Pointer[Object], value: Pointer[Object]
) -> Int32: ...
@c_function("PyList_Append")
def list_append(items: Object, item: Object) -> Int32: ...
@c_function("PySet_Add")
def set_add(members: Object, member: Object) -> Int32: ...
@c_function("PyByteArray_Resize")
def resize_bytearray(data: Object, length: int) -> Int32: ...
@c_function("PyByteArray_AsString")
def bytearray_content(data: Object) -> Pointer[Byte]: ...
@c_function("PyErr_Occurred")
def pending_error() -> Object: ...
@c_function("PyErr_NoMemory")
def no_memory() -> Object: ...
@c_function("PyErr_Clear")
def clear_error() -> None: ...


@c_function("Py_IncRef")
def keep(value: Object) -> None: ...
@c_function("Py_DecRef")
def release(value: Object) -> None: ...
@c_function("PyTuple_SetItem")
def give_to_tuple(fixed: Object, position: int, item: Object) -> Int32: ...


# The caller must `release` what the next functions give it, and may do so even if that is null.
# Making a container can run the garbage collector, so nothing may be borrowed from a user then.


@c_function("PyLong_FromSsize_t")
def new_integer(number: int) -> Object: ...
@c_function("PyBytes_FromStringAndSize")
def new_bytes(source: int, length: int) -> Object: ...
@c_function("PyObject_GetIter")
def new_iterator(iterable: Object) -> Object: ...
@c_function("PyIter_Next")
def next_item(iterator: Object) -> Object: ...
@c_function("PyList_New")
def new_list(length: int) -> Object: ...
@c_function("PyTuple_New")
def new_tuple(length: int) -> Object: ...
@c_function("PySequence_Tuple")
def new_tuple_of(iterable: Object) -> Object: ...
@c_function("PyDict_New")
def new_dict() -> Object: ...
@c_function("PySet_New")
def new_set(members: Object) -> Object: ...
@c_function("PyContextVar_Get")
def context_value(variable: Object, default: Object, value: Pointer[Object]) -> Int32: ...
@c_function("PyObject_VectorcallDict")
def call(function: Object, arguments: Pointer[Object], count: int, keywords: Object) -> Object: ...


def call_with(function: Object, argument: Object) -> Object:
    arguments = stack(Object, 1)
    arguments[0] = argument
    return call(function, arguments, 1, NULL)


def new_flag(truth: int) -> Object:
    flag = _TRUE if truth else _FALSE
    keep(flag)
    return flag


@c_function("PyEval_SaveThread")
def release_gil() -> Object: ...
@c_function("PyEval_RestoreThread")
def take_gil(thread: Object) -> None: ...
@c_function("PyMem_Malloc")
def allocate(size: int) -> Pointer[Byte]: ...
@c_function("PyMem_Calloc")
def allocate_zeros(count: int, size: int) -> Pointer[Byte]: ...
@c_function("PyMem_Free")
def free(memory: Pointer[Byte]) -> None: ...
@c_function("memset")
def fill_bytes(start: Pointer[Byte], byte: Int32, length: int) -> None: ...


def new_bytes_in(mapping: Object, key: Object, length: int) -> Object:
    """Store a `bytes` of garbage under `key`, and return it for the kernel to fill, or null."""
    data = new_bytes(0, length)
    is_stored = cast(int, data) != 0 and dict_set(mapping, key, data) == 0
    release(data)
    return data if is_stored else NULL
