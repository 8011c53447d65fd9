"""Some functions that are compiled together, with all the functions that they call."""

import collections.abc
from collections.abc import Sequence
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin

from .. import language
from .code import Code
from .kinds import (
    INTEGER,
    NOTHING,
    OBJECT,
    FunctionKind,
    Kind,
    LanesKind,
    NarrowKind,
    PointerKind,
    RecordKind,
    SpanKind,
    Unsupported,
    Value,
)
from .source import definition_of
from .statements import Body


class Unit:
    """The text of one LLVM module. In it, `Lanes` is a vector of `width` words."""

    def __init__(self, width: int = 1) -> None:
        self._kinds: dict[Any, Kind] = {
            int: INTEGER,
            bool: INTEGER,
            None: NOTHING.kind,
            type(None): NOTHING.kind,
            language.Object: OBJECT,
            language.Lanes: LanesKind(width),
        }
        self._definitions: list[str] = []
        self._functions: dict[tuple[FunctionType, tuple[Kind, ...]], Value] = {}
        self._callers: list[FunctionType] = []

    def text(self) -> str:
        return "\n\n".join(self._definitions)

    def kind_of(self, annotation: Any) -> Kind:
        if annotation not in self._kinds:
            self._kinds[annotation] = self._new_kind(annotation)
        return self._kinds[annotation]

    def signature_of(self, function: Any) -> FunctionKind:
        """Return the kind that a function's annotations give it."""
        annotations = dict(function.__annotations__)
        result = self.kind_of(annotations.pop("return"))
        return FunctionKind(list(map(self.kind_of, annotations.values())), result)

    def define(self, function: Any, parameters: Sequence[Kind]) -> Value:
        """Lower a function for arguments of these kinds, and return it as a value."""
        key = (function, tuple(parameters))
        if key not in self._functions:
            code = Code()
            arguments = [Value(kind, f"%argument{i}") for i, kind in enumerate(parameters)]
            result = self.inline(code, function, arguments)
            code.do(f"ret {result.typed}")
            self._functions[key] = self.add(code, arguments, result.kind)
        return self._functions[key]

    def add(self, code: Code, arguments: Sequence[Value], result: Kind) -> Value:
        """Make finished code a function of this unit, and return that as a value."""
        symbol = f"@ciflyc_{len(self._definitions)}"
        parameters = ", ".join(argument.typed for argument in arguments)
        # Without "no-builtins", LLVM may replace a loop by a call that nothing resolves.
        head = f'define {result.llvm} {symbol}({parameters}) nounwind "no-builtins"'
        self._definitions.append(f"{head} {{\n{code.text()}\n}}")
        return Value(FunctionKind([argument.kind for argument in arguments], result), symbol)

    def call(self, code: Code, function: object, arguments: Sequence[Value]) -> Value:
        if isinstance(function, language.CFunction):
            kind: Kind = self.signature_of(function.declaration)
            callee = Value(kind, f"inttoptr (i64 {function.address} to ptr)")
        elif not isinstance(function, FunctionType):
            raise Unsupported(f"this call of {getattr(function, '__name__', function)}")
        elif function in self._callers:
            raise Unsupported(f"a recursive call of {function.__name__}")
        elif definition_of(function).has_loop:
            callee = self.define(function, [argument.kind for argument in arguments])
        else:
            return self.inline(code, function, arguments)
        assert isinstance(callee.kind, FunctionKind)
        return callee.kind.call(code, callee, arguments)

    def inline(self, code: Code, function: FunctionType, arguments: Sequence[Value]) -> Value:
        """Write the statements of a function into `code`, and return its result."""
        self._callers.append(function)
        result = Body(self, code, function).lower(arguments)
        self._callers.pop()
        return result

    def _new_kind(self, annotation: Any) -> Kind:
        origin = get_origin(annotation)
        parts = get_args(annotation)
        if origin is Annotated:
            return NarrowKind(*parts[1])
        if origin is language.Pointer:
            return PointerKind(self.kind_of(parts[0]))
        if origin is language.Span:
            return SpanKind(self.kind_of(parts[0]))
        if origin is collections.abc.Callable:
            parameters, result = parts
            return FunctionKind(list(map(self.kind_of, parameters)), self.kind_of(result))
        if isinstance(annotation, type) and issubclass(annotation, language.Record):
            fields = annotation.__annotations__
            return RecordKind(annotation, {name: self.kind_of(fields[name]) for name in fields})
        raise Unsupported(f"the type {annotation}")
