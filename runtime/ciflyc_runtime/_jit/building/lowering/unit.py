"""Some functions that are compiled together, with all the functions that they call."""

import collections.abc
from collections.abc import Sequence
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin

from ...._core.errors import NotCompilable
from .. import language
from ..targets import Target
from .code import LINKS, Code
from .kinds import (
    INTEGER,
    NOTHING,
    OBJECT,
    CFunctionKind,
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

    def __init__(self, target: Target, width: int = 1) -> None:
        self.target = target
        self.width = width
        self.entries: list[str] = []
        self.links: list[str] = []
        lanes = LanesKind(width)
        self._kinds: dict[Any, Kind] = {
            int: INTEGER,
            bool: INTEGER,
            None: NOTHING.kind,
            type(None): NOTHING.kind,
            language.Object: OBJECT,
            language.Lanes: lanes,
        }
        self._definitions: list[str] = [
            "declare void @llvm.prefetch.p0(ptr, i32, i32, i32)",
            f"declare i64 {lanes.any_word}({lanes.llvm})",
        ]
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

    def new_code(self) -> Code:
        return Code(self.target.convention)

    def export(self, name: str, function: Any, parameters: Sequence[Kind]) -> None:
        """Add an entry that kernels call, for arguments of these kinds.

        They pass the links of their own block, so the function must use none.
        """
        links_before = len(self.links)
        self.add_entry(name, *self._lower(function, parameters))
        if len(self.links) > links_before:
            raise NotCompilable(f"{function.__name__} calls a function of C")

    def add_entry(self, name: str, code: Code, parameters: Sequence[str], result: Value) -> None:
        """Make finished code a function that can be called from outside the block."""
        self.entries.append(name)
        self._add("", f"@{name}", code, parameters, result)

    def linked(self, code: Code, name: str, kind: Kind) -> Value:
        """Read a value from the table of links."""
        if name not in self.links:
            self.links.append(name)
        address = code.compute(f"getelementptr i64, ptr {LINKS}, i64 {self.links.index(name)}")
        return kind.load(code, address)

    def call(self, code: Code, function: object, arguments: Sequence[Value]) -> Value:
        if isinstance(function, language.CFunction):
            signature = self.signature_of(function.declaration)
            kind = CFunctionKind(signature.parameters, signature.result)
            callee = self.linked(code, function.name, kind)
        elif not isinstance(function, FunctionType):
            raise Unsupported(f"this call of {getattr(function, '__name__', function)}")
        elif function in self._callers:
            raise Unsupported(f"a recursive call of {function.__name__}")
        elif definition_of(function).has_loop or hasattr(function, "is_not_inlined"):
            callee = self._define(function, [argument.kind for argument in arguments])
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

    def _define(self, function: FunctionType, parameters: Sequence[Kind]) -> Value:
        """Lower a function for arguments of these kinds, and return it as a value."""
        key = (function, tuple(parameters))
        if key not in self._functions:
            code, declared, result = self._lower(function, parameters)
            symbol = f"@function.{len(self._definitions)}"
            # A call of an internal function needs no linker.
            self._add("internal", symbol, code, declared, result)
            self._functions[key] = Value(FunctionKind(parameters, result.kind), symbol)
        return self._functions[key]

    def _lower(self, function: Any, parameters: Sequence[Kind]) -> tuple[Code, list[str], Value]:
        """Return a function's code, its parameters as LLVM declares them, and its result."""
        code = self.new_code()
        arguments = [Value(kind, f"%argument{i}") for i, kind in enumerate(parameters)]
        declared = [*FunctionKind.hidden_arguments, *(argument.typed for argument in arguments)]
        return code, declared, self.inline(code, function, arguments)

    def _add(
        self, linkage: str, symbol: str, code: Code, parameters: Sequence[str], result: Value
    ) -> None:
        code.do(f"ret {result.typed}")
        head = f"{linkage} {code.convention} {result.kind.llvm} {symbol}({', '.join(parameters)})"
        self._definitions.append(f"define {head} {self.target.attributes} {{\n{code.text()}\n}}")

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
