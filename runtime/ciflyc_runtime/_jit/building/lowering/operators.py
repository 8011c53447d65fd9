"""Arithmetic, comparisons and casts on values that have been computed."""

import ast

from .code import Code
from .kinds import (
    INTEGER,
    AddressKind,
    ArrayKind,
    Kind,
    LanesKind,
    PointerKind,
    Unsupported,
    Value,
    integer,
)

_BITWISE: dict[type, str] = {ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"}
_SHIFTS: dict[type, str] = {ast.LShift: "shl", ast.RShift: "ashr"}
_ARITHMETIC: dict[type, str] = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
_ON_INTEGERS = _BITWISE | _SHIFTS | _ARITHMETIC
_ORDERINGS: dict[type, str] = {
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "slt",
    ast.LtE: "sle",
    ast.Gt: "sgt",
    ast.GtE: "sge",
}
_IDENTITIES: dict[type, str] = {ast.Is: "eq", ast.IsNot: "ne"}


def constant_of(value: Value) -> int | None:
    """Return the number of an integer that is known while compiling."""
    is_constant = value.kind == INTEGER and not value.operand.startswith("%")
    return int(value.operand) if is_constant else None


def binary(code: Code, operator: type, left: Value, right: Value) -> Value:
    kind = left.kind
    if isinstance(kind, PointerKind) and not isinstance(kind, ArrayKind) and operator is ast.Add:
        return kind.skip(code, left, right)
    allowed = _BITWISE if isinstance(kind, LanesKind) else _ON_INTEGERS if kind == INTEGER else {}
    if operator not in allowed:
        raise Unsupported(f"the operator {operator.__name__} on {kind.name}")
    # The processor's shift is not Python's once the count is negative or above 63.
    if operator in _SHIFTS and constant_of(right) not in range(64):
        raise Unsupported("a shift that is not by a constant from 0 to 63")
    operands = f"{left.typed}, {kind.operand_of(code, right)}"
    return Value(kind, code.compute(f"{allowed[operator]} {operands}"))


def unary(code: Code, operator: type, value: Value) -> Value:
    if operator is ast.Not:
        return negation(code, value.kind.truth(code, value))
    if operator is ast.Invert:
        ones = value.kind.all_ones if isinstance(value.kind, LanesKind) else integer(-1)
        return binary(code, ast.BitXor, value, ones)
    if operator is not ast.USub:
        raise Unsupported(f"the operator {operator.__name__}")
    number = constant_of(value)
    return binary(code, ast.Sub, integer(0), value) if number is None else integer(-number)


def boolean(code: Code, flag: str) -> Value:
    return Value(INTEGER, code.integer_of(flag))


def negation(code: Code, flag: str) -> Value:
    return boolean(code, code.compute(f"xor i1 {flag}, true"))


def compare(code: Code, operator: type, left: Value, right: Value) -> Value:
    kind = left.kind
    if isinstance(kind, LanesKind) and operator in (ast.Eq, ast.NotEq):
        differ = kind.differ(code, left, right)
        return negation(code, differ) if operator is ast.Eq else boolean(code, differ)
    allowed = (
        _IDENTITIES if isinstance(kind, AddressKind) else _ORDERINGS if kind == INTEGER else {}
    )
    if operator not in allowed:
        raise Unsupported(f"the comparison {operator.__name__} on {kind.name}")
    operands = f"{left.typed}, {kind.operand_of(code, right)}"
    return boolean(code, code.compute(f"icmp {allowed[operator]} {operands}"))


def pick(code: Code, operator: type, first: Value, second: Value) -> Value:
    """Return the first integer if it compares so with the second, and otherwise the second."""
    flag = code.flag_of(compare(code, operator, first, second).operand)
    return Value(INTEGER, code.compute(f"select i1 {flag}, {first.typed}, {second.typed}"))


def reinterpret(code: Code, kind: Kind, value: Value) -> Value:
    """Return an address as another kind or as an integer, or an integer as an address."""
    if isinstance(kind, AddressKind) and isinstance(value.kind, AddressKind):
        return Value(kind, value.operand)
    if isinstance(kind, AddressKind) and value.kind == INTEGER:
        return Value(kind, code.compute(f"inttoptr {value.typed} to ptr"))
    if kind == INTEGER and isinstance(value.kind, AddressKind):
        return Value(kind, code.compute(f"ptrtoint {value.typed} to i64"))
    raise Unsupported(f"a cast from {value.kind.name} to {kind.name}")
