"""Lets compiled code read Python's objects and fill its containers.

That is safe because of three rules.

1. The GIL is held.
2. Only exact built-in types are accepted, so none of the user's code runs meanwhile.
3. Every length, range and result in the user's input is checked.

If a check fails, the kernel refuses the input, and Python gives the answer or the error.
"""

# mypy: disable-error-code="empty-body"

import ctypes
from collections.abc import Callable
from typing import Any, cast

from ..language import Byte, Function, Int32, Object, Pointer, Record, Span, c_function, span, stack


def _address_of(function: Any) -> int:
    return cast(int, ctypes.cast(function, ctypes.c_void_p).value)


def _api(name: str) -> Callable[[Function], Function]:
    return c_function(_address_of(ctypes.pythonapi[name]))


# In CPython the `id` of an object is its address.
NONE = id(None)
INT = id(int)
STR = id(str)
DICT = id(dict)
LIST = id(list)
TUPLE = id(tuple)
SET = id(set)
FROZENSET = id(frozenset)

EQUAL = 2  # the operator `==`, for `compare`

_TUPLE_ITEMS = tuple.__basicsize__
_BYTES_CONTENT = bytes.__basicsize__ - 1  # The basic size counts the closing zero.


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
    return cast(int, value) == NONE


def is_sequence(value: Object) -> bool:
    return (type_of(value) == TUPLE) | (type_of(value) == LIST)


def is_plain_label(value: Object) -> bool:
    return (type_of(value) == STR) | (type_of(value) == INT)


def hash_of(label: Object) -> int:
    """Return the hash of a plain label. A string keeps its hash, or -1 until it is computed."""
    if type_of(label) == STR and cast(_String, label).hash != -1:
        return cast(_String, label).hash
    return _compute_hash(label)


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
    return cast(Pointer[Byte], data) + _BYTES_CONTENT


def length_of(data: Object) -> int:
    """Return the length of a `bytes`, a `bytearray`, a list or a tuple."""
    return cast(_Header, data).length


def read_buffer(array: Object, buffer: Buffer) -> None:
    """Find the memory of a contiguous array that the caller holds. After an error it is empty."""
    if _get_buffer(array, buffer, 0) == 0:
        _release_buffer(buffer)
    else:
        buffer.length = 0


@_api("PyObject_GetBuffer")
def _get_buffer(array: Object, buffer: Buffer, flags: Int32) -> Int32: ...
@_api("PyBuffer_Release")
def _release_buffer(buffer: Buffer) -> None: ...


# `compare` and `_dict_next` return a truth value, and the others with an Int32 return 0 if all went
# well. Those that return an Object return null after an error, or if there is no such object.


@_api("PyLong_AsSsize_t")
def as_integer(number: Object) -> int: ...
@_api("PyDict_GetItem")
def dict_get(mapping: Object, key: Object) -> Object: ...
@_api("PyDict_SetItem")
def dict_set(mapping: Object, key: Object, value: Object) -> Int32: ...
@_api("PyObject_Hash")
def _compute_hash(label: Object) -> int: ...
@_api("PyObject_RichCompareBool")
def compare(first: Object, second: Object, operator: Int32) -> Int32: ...
@_api("PyDict_Next")
def _dict_next(
    mapping: Object, position: Pointer[int], key: Pointer[Object], value: Pointer[Object]
) -> Int32: ...
@_api("PyList_Append")
def list_append(items: Object, item: Object) -> Int32: ...
@_api("PySet_Add")
def set_add(members: Object, member: Object) -> Int32: ...
@_api("PyByteArray_Resize")
def resize_bytearray(data: Object, length: int) -> Int32: ...
@_api("PyByteArray_AsString")
def bytearray_content(data: Object) -> Pointer[Byte]: ...
@_api("PyErr_Occurred")
def pending_error() -> Object: ...
@_api("PyErr_NoMemory")
def no_memory() -> Object: ...
@_api("PyErr_Clear")
def clear_error() -> None: ...


# The caller must `release` what these four return.


@_api("PyLong_FromSsize_t")
def new_integer(number: int) -> Object: ...
@_api("PyBytes_FromStringAndSize")
def new_bytes(source: int, length: int) -> Object: ...
@_api("PyObject_GetIter")
def new_iterator(iterable: Object) -> Object: ...
@_api("PyIter_Next")
def next_item(iterator: Object) -> Object: ...
@_api("Py_DecRef")
def release(value: Object) -> None: ...


@_api("PyEval_SaveThread")
def release_gil() -> Object: ...
@_api("PyEval_RestoreThread")
def take_gil(thread: Object) -> None: ...
@_api("PyMem_Malloc")
def allocate(size: int) -> Pointer[Byte]: ...
@_api("PyMem_Calloc")
def allocate_zeros(count: int, size: int) -> Pointer[Byte]: ...
@_api("PyMem_Free")
def free(memory: Pointer[Byte]) -> None: ...
@c_function(_address_of(ctypes.memset))
def fill_bytes(start: Pointer[Byte], byte: Int32, length: int) -> None: ...


def new_bytes_in(mapping: Object, key: Object, length: int) -> Object:
    """Store a `bytes` of garbage under `key`, and return it for the kernel to fill, or null."""
    data = new_bytes(0, length)
    is_stored = cast(int, data) != 0 and dict_set(mapping, key, data) == 0
    release(data)
    return data if is_stored else cast(Object, 0)
