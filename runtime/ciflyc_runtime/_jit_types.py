"""numba types that let a table's Python transition functions compile unchanged.

Each is a few bare pointers, with no reference count and no bounds check, and supports just
the operation that generated code applies to its Python twin.
"""

# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
# (numba's extension interface is untyped, and it rejects annotated overloads.)

import operator

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import (
    intrinsic,
    lower_builtin,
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
QueueType = _record("QueueType", items=types.uint32, end=types.intp, seen=types.uint8)
MarksType = _record("MarksType", unused=types.uint8)
ROWS, SET, QUEUE, MARKS = RowsType("Rows"), SetType("Set"), QueueType("Queue"), MarksType("Marks")
BYTES, NODES = types.CPointer(types.uint8), types.CPointer(types.uint32)
WORDS, COUNTS = types.CPointer(types.uint64), types.CPointer(types.intp)


@intrinsic
def load(typing_context, address, kind):
    """Read a value of the type `kind`, a nest of pointers, from a run of addresses."""
    result = kind.instance_type

    def generate(context, builder, signature, arguments):
        pointer = builder.inttoptr(arguments[0], context.get_value_type(result).as_pointer())
        return builder.load(pointer)

    return result(types.intp, kind), generate


@intrinsic
def data_of(typing_context, packed):
    """Return a pointer to the 32-bit integers in a bytes object."""

    def generate(context, builder, signature, arguments):
        view = cgutils.create_struct_proxy(packed)(context, builder, value=arguments[0])
        return builder.bitcast(view.data, context.get_value_type(NODES))

    return NODES(packed), generate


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


class _SpanType(types.SimpleIterableType):
    """Node indices in memory: a slice without an array's bookkeeping."""


class _CursorType(types.SimpleIteratorType):
    """A place in a span."""


_CURSOR = _CursorType("Cursor", types.intp)
_SPAN = _SpanType("Span", _CURSOR)


@register_model(_SpanType)
class _SpanModel(models.StructModel):
    def __init__(self, manager, instance):
        super().__init__(manager, instance, [("begin", NODES), ("end", NODES)])


@register_model(_CursorType)
class _CursorModel(models.StructModel):
    def __init__(self, manager, instance):
        members = [("at", types.EphemeralPointer(NODES)), ("end", NODES)]
        super().__init__(manager, instance, members)


@lower_builtin("getiter", _SpanType)
def _iterate(context, builder, signature, arguments):
    nodes = context.make_helper(builder, _SPAN, value=arguments[0])
    cursor = context.make_helper(builder, _CURSOR)
    cursor.at, cursor.end = cgutils.alloca_once_value(builder, nodes.begin), nodes.end
    return cursor._getvalue()


@lower_builtin("iternext", _CursorType)
@iternext_impl(RefType.UNTRACKED)
def _next(context, builder, signature, arguments, result):
    cursor = context.make_helper(builder, _CURSOR, value=arguments[0])
    at = builder.load(cursor.at)
    more = builder.icmp_unsigned("<", at, cursor.end)
    result.set_valid(more)
    with builder.if_then(more):
        result.yield_(builder.zext(builder.load(at), cgutils.intp_t))
        builder.store(builder.gep(at, [cgutils.intp_t(1)]), cursor.at)


@intrinsic
def span(typing_context, pointer, low, high):
    """Return `pointer[low:high]`, to be iterated."""

    def generate(context, builder, signature, arguments):
        made = context.make_helper(builder, _SPAN)
        made.begin, made.end = (builder.gep(arguments[0], [index]) for index in arguments[1:])
        return made._getvalue()

    return _SPAN(NODES, types.intp, types.intp), generate


@overload(operator.getitem)
def _row(rows, v):
    if rows != ROWS:
        return None
    return lambda rows, v: span(rows.heads, rows.start[v], rows.start[v + 1])


@overload(operator.contains)
def _contains(members, v):
    if members != SET:
        return None
    return lambda members, v: members.flags[v] != 0


# Whether a node is new is a coin toss to the branch predictor. So here the marks claim that every
# node is new, which compiles the test away, and the queue drops repeats without a branch.


@overload(operator.getitem)
def _is_marked(marks, w):
    return (lambda marks, w: False) if marks == MARKS else None


@overload(operator.setitem)
def _mark(marks, w, value):
    return (lambda marks, w, value: None) if marks == MARKS else None


@overload_method(QueueType, "append")
def _append(queue, w):
    def append(queue, w):
        end = queue.end[0]
        queue.items[end] = w
        queue.end[0] = end + 1 - queue.seen[w]
        queue.seen[w] = 1

    return append
