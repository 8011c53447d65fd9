"""The names in one function: its variables, and the globals that are read while compiling."""

import ast
import builtins
from collections import Counter
from types import FunctionType
from typing import Any, NamedTuple

from .code import Code
from .kinds import NOTHING, Kind, Unsupported, Value


class _Variable(NamedTuple):
    bit: int  # its place in `Code.assigned`
    kind: Kind
    operand: str  # the value itself if only one place assigns it, and otherwise its stack slot


class Scope:
    def __init__(self, code: Code, function: FunctionType, assignments: Counter[str]) -> None:
        self._code = code
        self._globals = function.__globals__
        self._local_names = frozenset(function.__code__.co_varnames)
        self._assignments = assignments
        self._variables: dict[str, _Variable] = {}

    def assign(self, name: str, value: Value) -> None:
        if value.kind == NOTHING.kind:
            raise Unsupported("None as a value")
        if name == "_":
            return
        code = self._code
        has_slot = self._assignments[name] > 1
        if name not in self._variables:
            operand = code.slot(value.kind.llvm) if has_slot else value.operand
            self._variables[name] = _Variable(code.new_variable(), value.kind, operand)
        variable = self._variables[name]
        if has_slot:
            variable.kind.store(code, variable.operand, value)
        code.assigned |= variable.bit

    def read(self, name: str) -> Value:
        variable = self._variables.get(name)
        if variable is None or not self._code.assigned & variable.bit:
            raise Unsupported(f"reading {name}, which may not be assigned here")
        if self._assignments[name] > 1:
            return variable.kind.load(self._code, variable.operand)
        return Value(variable.kind, variable.operand)

    def is_global(self, node: ast.expr) -> bool:
        """Return whether this is a global name, or an attribute of one."""
        while isinstance(node, ast.Attribute):
            node = node.value
        return isinstance(node, ast.Name) and node.id not in self._local_names

    def names(self, node: ast.expr, thing: object) -> bool:
        """Return whether this is a global name for `thing`."""
        return self.is_global(node) and self.resolve(node) is thing

    def resolve(self, node: ast.expr) -> Any:
        """Return the Python object for a global name, or for a type such as `Pointer[Node]`."""
        if isinstance(node, ast.Subscript):
            return self.resolve(node.value)[self.resolve(node.slice)]
        if isinstance(node, ast.Attribute):
            owner = self.resolve(node.value)
            if hasattr(owner, node.attr):
                return getattr(owner, node.attr)
        elif isinstance(node, ast.Name) and self.is_global(node):
            for names in (self._globals, vars(builtins)):
                if node.id in names:
                    return names[node.id]
        raise Unsupported(f"{ast.unparse(node)}, which is not a global name")
