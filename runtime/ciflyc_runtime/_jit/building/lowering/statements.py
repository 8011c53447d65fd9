"""Lowers the body of one function."""

import ast
from collections.abc import Callable, Sequence
from types import FunctionType
from typing import NamedTuple, TypeAlias

from ...._core.errors import NotCompilable
from . import operators
from .code import BasicBlock, Code
from .expressions import Context, Expressions, Junction
from .kinds import INTEGER, NOTHING, ArrayKind, SpanKind, Unsupported, Value, integer
from .scope import Scope
from .source import definition_of

# The right side of an assignment. A tuple exists only while lowering, as a list.
_Assigned: TypeAlias = "Value | list[_Assigned]"

_IS_GENERATOR = 0x20  # It is `inspect.CO_GENERATOR`, but that module is slow to import.


class _Loop(NamedTuple):
    """Where `continue` and `break` lead."""

    next_round: BasicBlock
    end: BasicBlock


class _Range(NamedTuple):
    start: Value
    stop: Value
    step: int


class Body:
    """Writes a function's statements into `code`, which may be that of a caller."""

    def __init__(self, context: Context, code: Code, function: FunctionType) -> None:
        definition = definition_of(function)
        self._code = code
        self._node = definition.node
        self._bytecode = function.__code__
        self._scope = Scope(code, function, definition.assignments)
        self._expressions = Expressions(context, code, self._scope)
        self._value = self._expressions.value
        self._exit = Junction(code)
        self._loops: list[_Loop] = []
        self._line = definition.node.lineno

    def lower(self, arguments: Sequence[Value]) -> Value:
        """Write the instructions for a call with these arguments, and return its result."""
        try:
            self._check_function()
            self._bind_parameters(arguments)
            has_docstring = ast.get_docstring(self._node, clean=False) is not None
            self._statements(self._node.body[1:] if has_docstring else self._node.body)
            if self._code.is_reachable:
                self._exit.arrive(NOTHING)
            return self._exit.result()
        except Unsupported as cause:
            place = f"{self._bytecode.co_filename}, line {self._line}"
            raise NotCompilable(f"{place}: it cannot compile {cause}") from None

    def _check_function(self) -> None:
        """Refuse what changes the meaning of a whole function, even from a line that never runs."""
        if self._bytecode.co_cellvars or self._bytecode.co_freevars:
            raise Unsupported("a closure")
        if self._bytecode.co_flags & _IS_GENERATOR:
            raise Unsupported("the yield of a generator")

    def _bind_parameters(self, arguments: Sequence[Value]) -> None:
        parameters = self._node.args
        if parameters.posonlyargs or parameters.vararg or parameters.kwonlyargs or parameters.kwarg:
            raise Unsupported("parameters that are not plain")
        if len(arguments) != len(parameters.args):
            raise Unsupported(f"{len(arguments)} arguments for {len(parameters.args)} parameters")
        for parameter, argument in zip(parameters.args, arguments, strict=True):
            self._scope.assign(parameter.arg, argument)

    def _statements(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            if self._code.is_reachable:
                self._line = statement.lineno
                self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign():
                assigned = self._right_side(node.value)
                for target in node.targets:
                    self._assign(target, assigned)
            case ast.AugAssign():
                self._update(node)
            case ast.Expr(value=ast.Call()):
                self._value(node.value)
            case ast.If():
                self._if(node)
            case ast.For():
                self._for(node)
            case ast.While():
                self._while(node)
            case ast.Return():
                self._exit.arrive(self._value(node.value) if node.value else NOTHING)
            case ast.Continue():
                self._code.jump(self._loops[-1].next_round)
            case ast.Break():
                self._code.jump(self._loops[-1].end)
            case ast.Pass():
                pass
            case _:
                raise Unsupported(f"a statement of the kind {type(node).__name__}")

    def _right_side(self, node: ast.expr) -> _Assigned:
        if isinstance(node, ast.Tuple):
            return [self._right_side(part) for part in node.elts]
        return self._value(node)

    def _assign(self, target: ast.expr, assigned: _Assigned) -> None:
        if isinstance(target, ast.Tuple):
            parts = self._unpack(assigned)
            if len(parts) != len(target.elts):
                raise Unsupported(f"{len(parts)} values for {len(target.elts)} names")
            for inner_target, part in zip(target.elts, parts, strict=True):
                self._assign(inner_target, part)
        elif isinstance(assigned, list):
            raise Unsupported("a tuple that is not unpacked")
        elif isinstance(target, ast.Name):
            self._scope.assign(target.id, assigned)
        elif isinstance(target, ast.Subscript):
            container = self._value(target.value)
            self._expressions.set_item(container, self._value(target.slice), assigned)
        elif isinstance(target, ast.Attribute):
            kind, address = self._expressions.field(target)
            kind.store(self._code, address, assigned)
        else:
            raise Unsupported(f"an assignment to {ast.unparse(target)}")

    def _unpack(self, assigned: _Assigned) -> Sequence[_Assigned]:
        if isinstance(assigned, list):
            return assigned
        kind = assigned.kind
        if not isinstance(kind, ArrayKind):
            raise Unsupported(f"the unpacking of {kind.name}")
        return [kind.item(self._code, assigned, integer(i)) for i in range(kind.count)]

    def _update(self, node: ast.AugAssign) -> None:
        """Lower `target += value` and its like. The parts of the target are computed only once."""
        code = self._code
        target = node.target

        def updated(old: Value) -> Value:
            return operators.binary(code, type(node.op), old, self._value(node.value))

        if isinstance(target, ast.Name):
            self._scope.assign(target.id, updated(self._scope.read(target.id)))
        elif isinstance(target, ast.Attribute):
            kind, address = self._expressions.field(target)
            kind.store(code, address, updated(kind.load(code, address)))
        else:
            container = self._value(target.value)
            position = self._value(target.slice)
            item = updated(self._expressions.item(container, position))
            self._expressions.set_item(container, position, item)

    def _if(self, node: ast.If) -> None:
        code = self._code
        end = code.new_block()
        rest: Sequence[ast.stmt] = [node]
        # A table has an `elif` for each of up to 256 states, which is too deep for recursion.
        while code.is_reachable and len(rest) == 1 and isinstance(case := rest[0], ast.If):
            if_true = code.new_block()
            if_false = code.new_block()
            self._line = case.lineno
            self._expressions.branch(case.test, if_true, if_false)
            code.begin(if_true)
            self._statements(case.body)
            code.jump(end)
            code.begin(if_false)
            rest = case.orelse
        self._statements(rest)
        code.jump(end)
        code.begin(end)

    def _while(self, node: ast.While) -> None:
        def test(onward: BasicBlock, finished: BasicBlock) -> None:
            self._expressions.branch(node.test, onward, finished)
            self._code.begin(onward)

        self._loop(node, test)

    def _for(self, node: ast.For) -> None:
        source = node.iter
        if isinstance(source, ast.Call) and self._scope.names(source.func, range):
            self._count(node, self._range(source), lambda number: number)
            return
        items = self._value(source)
        kind = items.kind
        if not isinstance(kind, SpanKind):
            raise Unsupported(f"a loop over {kind.name}")
        positions = _Range(integer(0), kind.length(self._code, items), 1)
        self._count(node, positions, lambda position: kind.item(self._code, items, position))

    def _range(self, call: ast.Call) -> _Range:
        match [] if call.keywords else list(map(self._value, call.args)):
            case [stop]:
                return _Range(integer(0), stop, 1)
            case [start, stop]:
                return _Range(start, stop, 1)
            case [start, stop, step] if constant := operators.constant_of(step):
                return _Range(start, stop, constant)
        raise Unsupported("a range that lacks plain bounds or a constant step")

    def _count(self, node: ast.For, numbers: _Range, item_at: Callable[[Value], Value]) -> None:
        """Lower a `for`. The counter is hidden, since the body may assign to the loop's name."""
        code = self._code
        counter = code.slot(INTEGER.llvm)
        INTEGER.store(code, counter, numbers.start)

        def test(onward: BasicBlock, finished: BasicBlock) -> None:
            number = INTEGER.load(code, counter)
            before = ast.Lt if numbers.step > 0 else ast.Gt
            is_inside = operators.compare(code, before, number, numbers.stop)
            code.branch(code.flag_of(is_inside.operand), onward, finished)
            code.begin(onward)
            following = operators.binary(code, ast.Add, number, integer(numbers.step))
            INTEGER.store(code, counter, following)
            self._assign(node.target, item_at(number))

        self._loop(node, test)

    def _loop(
        self, node: ast.For | ast.While, test: Callable[[BasicBlock, BasicBlock], None]
    ) -> None:
        """`test(onward, finished)` jumps to one of the two blocks, and begins the first."""
        code = self._code
        loop = _Loop(next_round=code.new_block(), end=code.new_block())
        finished = code.new_block()
        code.jump(loop.next_round)
        code.begin(loop.next_round)
        code.loop_depth += 1
        self._loops.append(loop)
        test(code.new_block(), finished)
        self._statements(node.body)
        code.jump(loop.next_round)
        self._loops.pop()
        code.loop_depth -= 1
        code.begin(finished)
        self._statements(node.orelse)
        code.jump(loop.end)
        code.begin(loop.end)
