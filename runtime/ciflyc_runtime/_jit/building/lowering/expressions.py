"""Lowers expressions. Operands are computed from left to right, as in Python."""

import ast
import typing
from collections.abc import Sequence
from types import FunctionType
from typing import Any, Protocol

from .. import language
from . import operators
from .code import BasicBlock, Code
from .kinds import (
    INTEGER,
    NOTHING,
    ArrayKind,
    FunctionKind,
    Kind,
    PointerKind,
    RecordKind,
    SpanKind,
    Unsupported,
    Value,
    integer,
)
from .scope import Scope


class Context(Protocol):
    """What an expression needs from the unit that it is part of."""

    width: int

    def kind_of(self, annotation: Any) -> Kind: ...
    def linked(self, code: Code, name: str, kind: Kind) -> Value: ...
    def call(self, code: Code, function: object, arguments: Sequence[Value]) -> Value: ...


class Junction:
    """A place that several paths reach, each with its own value for one result."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self._block = code.new_block()
        self._kind: Kind | None = None
        self._arrivals: list[str] = []

    def arrive(self, value: Value) -> None:
        self._kind = self._kind or value.kind
        operand = self._kind.operand_of(self._code, value)
        self._arrivals.append(f"[{operand}, %{self._code.label}]")
        self._code.jump(self._block)

    def result(self) -> Value:
        """Go on after the junction, with the value of the path that was taken."""
        self._code.begin(self._block)
        if self._kind is None:
            raise Unsupported("a function that never returns")
        if self._kind == NOTHING.kind:
            return NOTHING
        phi = f"phi {self._kind.llvm} {', '.join(self._arrivals)}"
        return Value(self._kind, self._code.compute(phi))


class Expressions:
    def __init__(self, context: Context, code: Code, scope: Scope) -> None:
        self._context = context
        self._code = code
        self._scope = scope

    def value(self, node: ast.expr) -> Value:
        code = self._code
        match node:
            case ast.Name() | ast.Attribute() if self._scope.is_global(node):
                return self._global(self._scope.resolve(node))
            case ast.Name():
                return self._scope.read(node.id)
            case ast.Constant():
                return _constant(node.value)
            case ast.Attribute():
                kind, address = self.field(node)
                return kind.load(code, address)
            case ast.Subscript():
                return self.item(self.value(node.value), self.value(node.slice))
            case ast.BinOp():
                left = self.value(node.left)
                return operators.binary(code, type(node.op), left, self.value(node.right))
            case ast.UnaryOp():
                return operators.unary(code, type(node.op), self.value(node.operand))
            case ast.Call():
                return self._call(node)
            case ast.Compare():
                return self._comparison(node)
            case ast.BoolOp():
                return self._first_to_decide(node)
            case ast.IfExp():
                return self._choice(node)
        raise Unsupported(f"the expression {ast.unparse(node)[:60]}")

    def branch(self, test: ast.expr, if_true: BasicBlock, if_false: BasicBlock) -> None:
        """Jump to one of two blocks, and compute no more of the test than Python would."""
        code = self._code
        match test:
            case ast.UnaryOp(op=ast.Not()):
                self.branch(test.operand, if_false, if_true)
            case ast.BoolOp():
                for operand in test.values[:-1]:
                    undecided = code.new_block()
                    if isinstance(test.op, ast.And):
                        self.branch(operand, undecided, if_false)
                    else:
                        self.branch(operand, if_true, undecided)
                    if not code.begin(undecided):
                        return
                self.branch(test.values[-1], if_true, if_false)
            case ast.Constant(value=int(number)):
                # What `while True` assigns before its `break` counts as assigned after the loop.
                code.jump(if_true if number else if_false)
            case _:
                value = self.value(test)
                code.branch(value.kind.truth(code, value), if_true, if_false)

    def field(self, node: ast.Attribute) -> tuple[Kind, str]:
        """Return the kind and the address of a record's field."""
        record = self.value(node.value)
        if not isinstance(record.kind, RecordKind):
            raise Unsupported(f"the attribute {node.attr} of {record.kind.name}")
        return record.kind.locate(self._code, record, node.attr)

    def item(self, container: Value, position: Value) -> Value:
        if isinstance(container.kind, RecordKind):
            return self._method(container, "__getitem__", [position])
        _check_position(container, position)
        return container.kind.item(self._code, container, position)

    def set_item(self, container: Value, position: Value, item: Value) -> None:
        if isinstance(container.kind, RecordKind):
            self._method(container, "__setitem__", [position, item])
        else:
            _check_position(container, position)
            container.kind.set_item(self._code, container, position, item)

    def _global(self, thing: object) -> Value:
        if isinstance(thing, language.Link):
            kind = self._context.kind_of(thing.annotation)
            return self._context.linked(self._code, thing.name, kind)
        if isinstance(thing, language.Constant):
            kind = self._context.kind_of(thing.annotation)
            return operators.reinterpret(self._code, kind, integer(thing.number))
        return _constant(thing)

    def _comparison(self, node: ast.Compare) -> Value:
        left = self.value(node.left)
        if len(node.ops) == 1:
            return self._compare(node.ops[0], left, self.value(node.comparators[0]))
        end = Junction(self._code)
        for operator, operand in zip(node.ops, node.comparators, strict=True):
            right = self.value(operand)
            self._arrive_if(end, self._compare(operator, left, right), truth=False)
            left = right
        end.arrive(integer(True))
        return end.result()

    def _compare(self, operator: ast.cmpop, left: Value, right: Value) -> Value:
        code = self._code
        if not isinstance(operator, ast.In | ast.NotIn):
            return operators.compare(code, type(operator), left, right)
        answer = self._method(right, "__contains__", [left])
        is_member = answer.kind.truth(code, answer)
        if isinstance(operator, ast.In):
            return operators.boolean(code, is_member)
        return operators.negation(code, is_member)

    def _first_to_decide(self, node: ast.BoolOp) -> Value:
        end = Junction(self._code)
        for operand in node.values[:-1]:
            self._arrive_if(end, self.value(operand), truth=isinstance(node.op, ast.Or))
        end.arrive(self.value(node.values[-1]))
        return end.result()

    def _arrive_if(self, end: Junction, value: Value, *, truth: bool) -> None:
        """Take the value to the junction if it has this truth, and otherwise go on."""
        code = self._code
        decided = code.new_block()
        undecided = code.new_block()
        targets = (decided, undecided) if truth else (undecided, decided)
        code.branch(value.kind.truth(code, value), *targets)
        code.begin(decided)
        end.arrive(value)
        code.begin(undecided)

    def _choice(self, node: ast.IfExp) -> Value:
        code = self._code
        if_true = code.new_block()
        if_false = code.new_block()
        end = Junction(code)
        self.branch(node.test, if_true, if_false)
        for block, operand in ((if_true, node.body), (if_false, node.orelse)):
            if code.begin(block):
                end.arrive(self.value(operand))
        return end.result()

    def _call(self, node: ast.Call) -> Value:
        if node.keywords:
            raise Unsupported("a keyword argument")
        if self._scope.is_global(node.func):
            return self._call_global(self._scope.resolve(node.func), node.args)
        if isinstance(node.func, ast.Attribute):
            owner = self.value(node.func.value)
            return self._method(owner, node.func.attr, list(map(self.value, node.args)))
        function = self.value(node.func)
        if not isinstance(function.kind, FunctionKind):
            raise Unsupported(f"calling {function.kind.name}")
        return function.kind.call(self._code, function, list(map(self.value, node.args)))

    def _method(self, owner: Value, name: str, arguments: Sequence[Value]) -> Value:
        record = owner.kind.record if isinstance(owner.kind, RecordKind) else object
        method = vars(record).get(name)
        if not isinstance(method, FunctionType):
            raise Unsupported(f"the method {name} of {owner.kind.name}")
        return self._context.call(self._code, method, [owner, *arguments])

    def _call_global(self, function: object, nodes: Sequence[ast.expr]) -> Value:
        code = self._code
        if function in (typing.cast, language.stack) and len(nodes) == 2:
            kind = self._context.kind_of(self._scope.resolve(nodes[0]))
            if function is language.stack:
                return self._reserve(PointerKind(kind), self.value(nodes[1]))
            return operators.reinterpret(code, kind, self.value(nodes[1]))
        arguments = list(map(self.value, nodes))
        match arguments:
            case [Value(SpanKind() as kind) as items] if function is len:
                return kind.length(code, items)
            case [Value(PointerKind() as kind) as start, length] if function is language.span:
                return SpanKind(kind.element).make(code, start, length)
            case [Value(PointerKind()) as address] if function is language.prefetch:
                # It is data that will be read, and should stay in all levels of the cache.
                code.do(f"call void @llvm.prefetch.p0({address.typed}, i32 0, i32 3, i32 1)")
                return NOTHING
            case [] if function is language.width:
                return integer(self._context.width)
            case [first, second] if function is min:
                return operators.pick(code, ast.LtE, first, second)
            case [first, second] if function is max:
                return operators.pick(code, ast.GtE, first, second)
        return self._context.call(code, function, arguments)

    def _reserve(self, kind: PointerKind, count: Value) -> Value:
        code = self._code
        if code.loop_depth:
            raise Unsupported("taking room on the stack inside a loop")
        items = f"[{kind.stride} x i8], i64 {INTEGER.operand_of(code, count)}"
        return Value(kind, code.compute(f"alloca {items}, align 8"))


def _constant(thing: object) -> Value:
    if type(thing) not in (int, bool):
        raise Unsupported(f"a constant of the type {type(thing).__name__}")
    return integer(typing.cast(int, thing))


def _check_position(container: Value, position: Value) -> None:
    """Refuse an index that can be seen to be wrong, such as the -1 that Python would accept."""
    number = operators.constant_of(position)
    if number is None:
        return
    if number < 0 or (isinstance(container.kind, ArrayKind) and number >= container.kind.count):
        raise Unsupported(f"the index {number} into {container.kind.name}")
