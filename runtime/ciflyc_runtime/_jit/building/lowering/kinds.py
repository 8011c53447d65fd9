"""The kinds of value in compiled code, and the instructions for what each kind can do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .code import LINKS, Code


class Unsupported(Exception):
    """Something is outside the subset. The statement that holds it adds the line."""


class Value(NamedTuple):
    kind: Kind
    operand: str  # a register or a constant, as LLVM writes it

    @property
    def typed(self) -> str:
        return f"{self.kind.llvm} {self.operand}"


class Kind:
    """A type of compiled code. Two kinds are equal if they have the same name."""

    def __init__(self, name: str, llvm: str, size: int = 8) -> None:
        self.name = name
        self.llvm = llvm
        self.size = size  # in bytes, as an item or a field

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kind) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def operand_of(self, code: Code, value: Value) -> str:
        """Return the operand with which `value` is stored or passed as this kind."""
        if value.kind != self:
            raise Unsupported(f"{value.kind.name} in the place of {self.name}")
        return value.operand

    def value_of(self, code: Code, operand: str) -> Value:
        """Return the value of an operand that was loaded or returned as this kind."""
        return Value(self, operand)

    def load(self, code: Code, address: str) -> Value:
        return self.value_of(code, code.compute(f"load {self.llvm}, ptr {address}, align 1"))

    def store(self, code: Code, address: str, value: Value) -> None:
        code.do(f"store {self.llvm} {self.operand_of(code, value)}, ptr {address}, align 1")

    def truth(self, code: Code, value: Value) -> str:
        """Return a flag that says whether the value is true."""
        raise Unsupported(f"the truth of {self.name}")

    def item(self, code: Code, container: Value, position: Value) -> Value:
        raise Unsupported(f"an item of {self.name}")

    def set_item(self, code: Code, container: Value, position: Value, item: Value) -> None:
        raise Unsupported(f"assigning to an item of {self.name}")


class IntegerKind(Kind):
    """64 bits with a sign. True and False are 1 and 0, as they are in Python."""

    def truth(self, code: Code, value: Value) -> str:
        return code.flag_of(value.operand)


INTEGER = IntegerKind("int", "i64")
NOTHING = Value(Kind("None", "void"), "")


def integer(number: int) -> Value:
    if not -(2**63) <= number < 2**63:
        raise Unsupported("an integer of more than 64 bits")
    return Value(INTEGER, str(int(number)))


class NarrowKind(Kind):
    """An integer of fewer bits. It exists only in memory and in C functions."""

    def __init__(self, bits: int, is_signed: bool) -> None:
        super().__init__(f"{'int' if is_signed else 'uint'}{bits}", f"i{bits}", bits // 8)
        self._widen = "sext" if is_signed else "zext"

    def operand_of(self, code: Code, value: Value) -> str:
        return code.compute(f"trunc i64 {INTEGER.operand_of(code, value)} to {self.llvm}")

    def value_of(self, code: Code, operand: str) -> Value:
        return Value(INTEGER, code.compute(f"{self._widen} {self.llvm} {operand} to i64"))


class LanesKind(Kind):
    """A vector of `width` words."""

    def __init__(self, width: int) -> None:
        super().__init__(f"Lanes of {width} words", f"<{width} x i64>", 8 * width)
        self.width = width
        self.any_word = f"@llvm.vector.reduce.or.v{width}i64"
        self.all_ones = Value(self, f"<{', '.join(['i64 -1'] * width)}>")

    def truth(self, code: Code, value: Value) -> str:
        return self.differ(code, value, Value(self, "zeroinitializer"))

    def differ(self, code: Code, first: Value, second: Value) -> str:
        """Return a flag that says whether the vectors differ in any word."""
        # On Arm, comparing word by word would need a constant, which a block cannot hold.
        changed = code.compute(f"xor {first.typed}, {self.operand_of(code, second)}")
        bits = code.compute(f"call i64 {self.any_word}({self.llvm} {changed})")
        return code.compute(f"icmp ne i64 {bits}, 0")


class AddressKind(Kind):
    """Anything that the processor holds as an address."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "ptr")

    def truth(self, code: Code, value: Value) -> str:
        return code.compute(f"icmp ne {value.typed}, null")


OBJECT = AddressKind("Object")


class Field(NamedTuple):
    kind: Kind
    offset: int


class RecordKind(AddressKind):
    """A reference to the fields of a `Record`."""

    def __init__(self, record: type, fields: Mapping[str, Kind]) -> None:
        super().__init__(record.__name__)
        self.record = record
        self.extent = 0  # the bytes that the fields take
        self._fields = {}
        for name, kind in fields.items():
            self._fields[name] = Field(kind, self.extent)
            self.extent += kind.size

    def truth(self, code: Code, value: Value) -> str:
        # Python would ask the record's own methods.
        raise Unsupported(f"the truth of {self.name}")

    def locate(self, code: Code, record: Value, name: str) -> tuple[Kind, str]:
        """Return the kind and the address of a field."""
        if name not in self._fields:
            raise Unsupported(f"the field {name} of {self.name}")
        kind, offset = self._fields[name]
        return kind, code.compute(f"getelementptr i8, {record.typed}, i64 {offset}")


class PointerKind(AddressKind):
    """The address of some items. Records lie there themselves, and not references to them."""

    def __init__(self, element: Kind) -> None:
        super().__init__(f"Pointer[{element.name}]")
        self.element = element
        self.stride = element.extent if isinstance(element, RecordKind) else element.size

    def skip(self, code: Code, pointer: Value, count: Value) -> Value:
        steps = INTEGER.operand_of(code, count)
        address = code.compute(f"getelementptr [{self.stride} x i8], {pointer.typed}, i64 {steps}")
        return Value(self, address)

    def item(self, code: Code, container: Value, position: Value) -> Value:
        address = self.skip(code, container, position).operand
        if isinstance(self.element, RecordKind):
            return Value(self.element, address)
        return self.element.load(code, address)

    def set_item(self, code: Code, container: Value, position: Value, item: Value) -> None:
        if isinstance(self.element, RecordKind):
            raise Unsupported("assigning a whole record")
        self.element.store(code, self.skip(code, container, position).operand, item)


class ArrayKind(PointerKind):
    """A pointer to a known number of items, so that it can be unpacked like a tuple."""

    def __init__(self, element: Kind, count: int) -> None:
        super().__init__(element)
        self.name = f"{count} of {element.name}"
        self.count = count

    def truth(self, code: Code, value: Value) -> str:
        return "true" if self.count else "false"


class SpanKind(Kind):
    """A pointer and a length."""

    def __init__(self, element: Kind) -> None:
        super().__init__(f"Span[{element.name}]", "{ptr, i64}", 16)
        self._pointer = PointerKind(element)

    def make(self, code: Code, start: Value, length: Value) -> Value:
        count = INTEGER.operand_of(code, length)
        half = code.compute(f"insertvalue {self.llvm} undef, {start.typed}, 0")
        return Value(self, code.compute(f"insertvalue {self.llvm} {half}, i64 {count}, 1"))

    def start(self, code: Code, span: Value) -> Value:
        return Value(self._pointer, code.compute(f"extractvalue {span.typed}, 0"))

    def length(self, code: Code, span: Value) -> Value:
        return Value(INTEGER, code.compute(f"extractvalue {span.typed}, 1"))

    def truth(self, code: Code, value: Value) -> str:
        return code.flag_of(self.length(code, value).operand)

    def item(self, code: Code, container: Value, position: Value) -> Value:
        return self._pointer.item(code, self.start(code, container), position)

    def set_item(self, code: Code, container: Value, position: Value, item: Value) -> None:
        self._pointer.set_item(code, self.start(code, container), position, item)


class FunctionKind(AddressKind):
    """The address of a compiled function."""

    hidden_arguments: tuple[str, ...] = (f"ptr {LINKS}",)

    def __init__(self, parameters: Sequence[Kind], result: Kind) -> None:
        super().__init__(f"({', '.join(kind.name for kind in parameters)}) -> {result.name}")
        self.parameters = parameters
        self.result = result

    def call(self, code: Code, function: Value, arguments: Sequence[Value]) -> Value:
        if len(arguments) != len(self.parameters):
            raise Unsupported(f"{len(arguments)} arguments for the function {self.name}")
        passed = [
            f"{kind.llvm} {kind.operand_of(code, argument)}"
            for kind, argument in zip(self.parameters, arguments, strict=True)
        ]
        listed = ", ".join([*self.hidden_arguments, *passed])
        instruction = f"call {code.convention} {self.result.llvm} {function.operand}({listed})"
        if self.result == NOTHING.kind:
            code.do(instruction)
            return NOTHING
        return self.result.value_of(code, code.compute(instruction))


class CFunctionKind(FunctionKind):
    """The address of a function in C."""

    hidden_arguments = ()
