"""Lets compiled code read Python's objects and fill its containers.

That is safe because of three rules. The GIL is held. Only exact built-in types are accepted, so
none of the user's code runs meanwhile. Every length, range and result in the user's input is
checked. If a check fails, the kernel refuses it, and Python gives the answer or the error.
"""

# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
# (numba's extension interface is untyped.)

from numba import types
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from .compiler import inlined
from .containers import BYTES, COUNTS, NODES, cast, stack


class ObjectType(types.Opaque):
    """A borrowed reference to any Python object."""


OBJECT = ObjectType("Object")
register_model(ObjectType)(models.OpaqueModel)
unbox(ObjectType)(lambda kind, value, context: NativeValue(value))
_OBJECTS = types.CPointer(OBJECT)

# The words of an object that hold its type, a sequence's length, and a tuple's first item.
_TYPE, _LENGTH, _ITEMS = 1, 2, tuple.__basicsize__ // 8


def _function(name, result, *arguments):
    return types.ExternalFunction(name, result(*arguments))


_list_item = _function("PyList_GetItem", OBJECT, OBJECT, types.intp)
_set_add = _function("PySet_Add", types.intc, OBJECT, OBJECT)
_from_integer = _function("PyLong_FromSsize_t", OBJECT, types.intp)
_iterator = _function("PyObject_GetIter", OBJECT, OBJECT)
_next = _function("PyIter_Next", OBJECT, OBJECT)
_error = _function("PyErr_Occurred", OBJECT)
_get_buffer = _function("PyObject_GetBuffer", types.intc, OBJECT, COUNTS, types.intc)
_release_buffer = _function("PyBuffer_Release", types.void, COUNTS)
as_integer = _function("PyLong_AsSsize_t", types.intp, OBJECT)
list_append = _function("PyList_Append", types.intc, OBJECT, OBJECT)
dict_get = _function("PyDict_GetItem", OBJECT, OBJECT, OBJECT)
dict_set = _function("PyDict_SetItem", types.intc, OBJECT, OBJECT, OBJECT)
dict_next = _function("PyDict_Next", types.intc, OBJECT, COUNTS, _OBJECTS, _OBJECTS)
release = _function("Py_DecRef", types.void, OBJECT)
clear_error = _function("PyErr_Clear", types.void)
# Kernels write only into buffers that were made for them, and that nobody else is using.
new_bytes = _function("PyBytes_FromStringAndSize", OBJECT, types.intp, types.intp)
bytes_of = _function("PyBytes_AsString", BYTES, OBJECT)
_resize = _function("PyByteArray_Resize", types.intc, OBJECT, types.intp)
_content = _function("PyByteArray_AsString", NODES, OBJECT)
size_of = _function("PyObject_Size", types.intp, OBJECT)
release_gil = _function("PyEval_SaveThread", OBJECT)
take_gil = _function("PyEval_RestoreThread", types.void, OBJECT)


def _type_test(symbol):
    """Return a test for exactly this type."""

    def generate(context, builder, signature, arguments):
        found = context.get_python_api(builder).get_c_object(symbol)
        return builder.bitcast(found, context.get_value_type(OBJECT))

    wanted = intrinsic(lambda typing_context: (OBJECT(), generate))
    return inlined(lambda value: cast(value, _OBJECTS)[_TYPE] is wanted())


is_int, is_str, is_dict = map(_type_test, ("PyLong_Type", "PyUnicode_Type", "PyDict_Type"))
is_list, is_tuple, is_packed = map(_type_test, ("PyList_Type", "PyTuple_Type", "PyByteArray_Type"))
is_set, is_frozenset = map(_type_test, ("PySet_Type", "PyFrozenSet_Type"))


@intrinsic
def exists(typing_context, value):
    """Return whether a function gave an object, and not the null that means a failure."""
    return types.boolean(OBJECT), lambda _, builder, __, of: builder.icmp_unsigned(
        "!=", of[0], of[0].type(None)
    )


@inlined
def length(sequence):
    """Return the length of a list or a tuple, and -1 for anything else."""
    return cast(sequence, COUNTS)[_LENGTH] if is_tuple(sequence) or is_list(sequence) else -1


@inlined
def item(sequence, i):
    """Return an item of a list or a tuple, whose length the caller has checked."""
    return cast(sequence, _OBJECTS)[_ITEMS + i] if is_tuple(sequence) else _list_item(sequence, i)


@inlined
def point_to_arrays(pointers, arrays, kind):
    """Fill `pointers` from a list of the runtime's own contiguous arrays."""
    view = stack(types.intp, 10)
    for i in range(length(arrays)):
        if _get_buffer(item(arrays, i), view, 0) < 0:
            raise BufferError("a kernel was given an array that is not contiguous")
        pointers[i] = cast(cast(view, _OBJECTS)[0], kind)
        _release_buffer(view)


@inlined
def index_of(label, index, size):
    """Return the index of a node, or -1. If `index` is no dict, that is the label itself."""
    if is_dict(index):
        if not (is_int(label) or is_str(label)):
            return -1
        label = dict_get(index, label)
    v = as_integer(label) if exists(label) and is_int(label) else -1
    return v if 0 <= v < size else -1


@inlined
def read_nodes(nodes, index, size, queue, are_packed):
    """Append a node-set argument to `queue`, and return whether all of it could be read."""
    if are_packed:  # Only a batch passes these, and it has checked them.
        packed = _content(nodes)
        for i in range(size_of(nodes) >> 2):
            queue.append(packed[i])
        return True
    if is_set(nodes) or is_frozenset(nodes):
        # Making the iterator may run the garbage collector, so nothing borrowed is in use here.
        members = _iterator(nodes)
        v = 0 if exists(members) else -1
        while v >= 0:
            label = _next(members)
            if not exists(label):
                break
            v = index_of(label, index, size)
            release(label)
            if v >= 0:
                queue.append(v)
        release(members)
        return v >= 0 and not exists(_error())
    count = length(nodes)
    for i in range(1 if count < 0 else count):
        v = index_of(nodes if count < 0 else item(nodes, i), index, size)
        if v < 0:
            return False
        queue.append(v)
    return True


@inlined
def write_nodes(nodes, labels, answer):
    """Add these nodes' labels to a set or a list, or pack them. Return whether there was room."""
    if is_packed(answer):
        if _resize(answer, 4 * len(nodes)):
            return False
        packed = _content(answer)
        for i in range(len(nodes)):
            packed[i] = nodes[i]
        return True
    for v in nodes:
        label = item(labels, v) if is_tuple(labels) else _from_integer(v)
        if not exists(label):
            return False
        failed = _set_add(answer, label) if is_set(answer) else list_append(answer, label)
        if not is_tuple(labels):
            release(label)
        if failed:
            return False
    return True
