"""numba types that let a table's Python transition functions compile unchanged.

Each is one or two bare pointers, with no reference count and no bounds check, and supports just
the operation that generated code applies to its Python twin.
"""

# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
# (numba's extension interface is untyped, and it rejects annotated overloads.)

import operator

from llvmlite import ir
from numba import carray, types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    make_attribute_wrapper,
    models,
    overload,
    overload_method,
    register_model,
)


def _record(name, **fields):
    """Define a struct of pointers to the given element types, and return its numba type."""
    members = [(field, types.CPointer(element)) for field, element in fields.items()]
    kind = type(name, (types.Type,), {"__module__": __name__})

    @register_model(kind)
    class Model(models.StructModel):
        def __init__(self, manager, instance):
            super().__init__(manager, instance, members)

    for field in fields:
        make_attribute_wrapper(kind, field, field)
    return kind


RowsType = _record("RowsType", start=types.uint32, heads=types.uint32)
SetType = _record("SetType", flags=types.uint8)
QueueType = _record("QueueType", items=types.uint32, end=types.uint64)
ROWS, SET, QUEUE = RowsType("Rows"), SetType("Set"), QueueType("Queue")
BYTES, NODES, WORDS = (types.CPointer(t) for t in (types.uint8, types.uint32, types.uint64))


@intrinsic
def load(typing_context, address, kind):
    """Read a value of the type `kind`, a nest of pointers, from a run of addresses."""
    result = kind.instance_type

    def generate(context, builder, signature, arguments):
        pointer = builder.inttoptr(arguments[0], context.get_value_type(result).as_pointer())
        return builder.load(pointer)

    return result(types.intp, kind), generate


@intrinsic
def prefetch(typing_context, pointer, index):
    """Ask the processor to fetch `pointer[index]` into its cache."""

    def generate(context, builder, signature, arguments):
        address = builder.bitcast(builder.gep(arguments[0], [arguments[1]]), cgutils.voidptr_t)
        int32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, int32(0), int32(3), int32(1)])  # read, keep, data
        return context.get_dummy_value()

    return types.void(pointer, types.intp), generate


@intrinsic
def advance(typing_context, pointer, count):
    """Return the pointer `count` elements further on."""

    def generate(context, builder, signature, arguments):
        return builder.gep(arguments[0], [arguments[1]])

    return pointer(pointer, types.intp), generate


@overload(operator.getitem)
def _row(rows, v):
    if rows != ROWS:
        return None

    def row(rows, v):
        low = types.intp(rows.start[types.intp(v)])
        return carray(advance(rows.heads, low), rows.start[types.intp(v) + 1] - low)

    return row


@overload(operator.contains)
def _contains(members, v):
    if members != SET:
        return None
    return lambda members, v: members.flags[types.intp(v)] != 0


@overload_method(QueueType, "append")
def _append(queue, w):
    def append(queue, w):
        end = queue.end[0]
        queue.items[end] = w
        queue.end[0] = end + types.uint64(1)

    return append
