"""What goes into the block for each kind of recipe."""

from collections.abc import Callable

from ..running.blocks import Recipe
from ..running.search import METHODS
from .entry import add_builtin
from .kernels import edge_lists, labels, loop, queries, rows, sweep
from .kernels.containers import Marks, Queue, Rows
from .language import Int32, Lanes, Node, Pointer, Record, Span
from .lowering.kinds import INTEGER, ArrayKind, RecordKind
from .lowering.unit import Unit
from .marks import check_marks
from .targets import Target

_KERNELS = {
    "graphs": (
        edge_lists.begins_with_string,
        edge_lists.read_edges,
        edge_lists.read_named_edges,
        edge_lists.read_array,
        edge_lists.close_gaps,
        labels.index_labels,
        rows.pack,
        rows.list_rows,
    ),
    "queries": [getattr(queries, name) for name in METHODS],
    "sweeps": (sweep.load, sweep.advance, sweep.unload, sweep.vector_width),
    "loop": (loop.run_body,),
}


def unit_for(recipe: Recipe, target: Target) -> Unit:
    unit = Unit(target, recipe.width)
    if recipe.function:
        _ADD_FUNCTION[recipe.unit](unit, recipe)
    for kernel in _KERNELS.get(recipe.unit, ()):
        add_builtin(unit, kernel)
    return unit


def _add_step(unit: Unit, recipe: Recipe) -> None:
    check_marks(recipe.function)
    group_count, set_count, state_count = recipe.shape
    parameters = [
        INTEGER,
        unit.kind_of(Span[Node]),
        ArrayKind(unit.kind_of(Rows), group_count),
        ArrayKind(unit.kind_of(Queue), set_count),
        ArrayKind(unit.kind_of(Marks), state_count),
        ArrayKind(unit.kind_of(Queue), state_count),
    ]
    unit.export("transitions", recipe.function, parameters)


def _add_sweep(unit: Unit, recipe: Recipe) -> None:
    group_count, set_count, state_count = recipe.shape
    column = unit.kind_of(Pointer[Lanes])
    parameters = [
        INTEGER,
        unit.kind_of(Span[Node]),
        ArrayKind(unit.kind_of(Rows), group_count),
        ArrayKind(column, set_count),
        ArrayKind(column, state_count),
        column,
    ]
    unit.export("transitions", recipe.function, parameters)


def _add_body(unit: Unit, recipe: Recipe) -> None:
    group_count, names = recipe.shape
    # Pointers that lie one after another are the fields of a record.
    arrays = dict.fromkeys(names, unit.kind_of(Pointer[Int32]))
    parameters = [
        INTEGER,
        ArrayKind(unit.kind_of(Rows), group_count),
        RecordKind(Record, arrays),
    ]
    unit.export("body", recipe.function, parameters)


_ADD_FUNCTION: dict[str, Callable[[Unit, Recipe], None]] = {
    "step": _add_step,
    "sweep": _add_sweep,
    "loop": _add_body,
}
