"""numba types that let a table's Python transition functions compile unchanged.

Each is a few bare pointers, with no reference count and no bounds check, and supports just
the operation that generated code applies to its Python twin.
"""

# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators
# (numba's extension interface is untyped, and it rejects annotated overloads.)

import operator

from numba import carray, extending, types
from numba.core import cgutils
from numba.extending import intrinsic, overload, overload_method

BYTES, NODES = types.CPointer(types.uint8), types.CPointer(types.uint32)
INTEGERS, WORDS = types.CPointer(types.int32), types.CPointer(types.uint64)
COUNTS = types.CPointer(types.intp)


def _struct(name, **fields):
    kind = type(name, (types.Type,), {"__module__": __name__})
    model = extending.models.StructModel
    extending.register_model(kind)(lambda *context: model(*context, list(fields.items())))
    for field in fields:
        extending.make_attribute_wrapper(kind, field, field)
    return kind


RowsType = _struct("RowsType", start=NODES, heads=NODES)
# Distinct nodes, both listed and flagged. It serves as a table's set and as a state's queue.
QueueType = _struct("QueueType", items=NODES, end=COUNTS, has=BYTES)
MarksType = _struct("MarksType", unused=BYTES)
ROWS, QUEUE, MARKS = RowsType("Rows"), QueueType("Queue"), MarksType("Marks")


@intrinsic
def stack(typing_context, kind, count):
    """Return room for a constant number of values and one more, until the function returns."""

    def generate(context, builder, signature, arguments):
        element = context.get_data_type(kind.instance_type)
        return cgutils.alloca_once(builder, element, size=count.literal_value + 1)

    is_constant = isinstance(count, types.IntegerLiteral)
    return (types.CPointer(kind.instance_type)(kind, count), generate) if is_constant else None


@intrinsic
def at(typing_context, start, offset):
    """Return a pointer to `start[offset]`."""
    return start(start, types.intp), lambda context, builder, _, of: builder.gep(of[0], of[1:])


@intrinsic
def cast(typing_context, start, kind):
    """Return a pointer as another kind of pointer, or the values from it on as a kind of tuple."""
    result = kind.instance_type

    def generate(context, builder, signature, arguments):
        wanted = context.get_value_type(result)
        if isinstance(result, types.CPointer):
            return builder.bitcast(arguments[0], wanted)
        return builder.load(builder.bitcast(arguments[0], wanted.as_pointer()))

    return result(start, kind), generate


@intrinsic
def record(typing_context, kind, fields):
    """Return a struct of the type `kind`, from a tuple of its fields."""

    def generate(context, builder, signature, arguments):
        return cgutils.make_anonymous_struct(builder, cgutils.unpack_tuple(builder, arguments[1]))

    return kind.instance_type(kind, fields), generate


@overload(operator.getitem)
def _row(rows, v):
    def row(rows, v):
        return carray(at(rows.heads, rows.start[v]), rows.start[v + 1] - rows.start[v])

    return row if rows == ROWS else None


@overload(operator.contains)
def _contains(members, v):
    return (lambda members, v: members.has[v] != 0) if members == QUEUE else None


# The processor cannot predict whether a node is new, so that test is slow. Here the marks say that
# every node is new, which removes the test, and the queue drops repeats without a branch.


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
        queue.end[0] = end + 1 - queue.has[w]
        queue.has[w] = 1

    return append
