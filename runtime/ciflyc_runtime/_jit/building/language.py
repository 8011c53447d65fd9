"""The subset of Python that the jit engine compiles, and the types that only compiled code has.

Statements
    Assignment (also chained, augmented and unpacking), `if`, `while` and `for` with their `else`,
    `break`, `continue`, `return`, `pass`, and calls. `for` takes a `Span`, or a `range` whose step
    is a constant.
Expressions
    Integers, `True` and `False`; `+ - * & | ^ ~`; `<<` and `>>` by a constant; comparisons, also
    chained; `is`, `in`, `and`, `or`, `not` and `a if test else b`; `len`, `min` and `max`; items
    and fields; and calls with positional arguments, without recursion.
Names
    A variable holds one kind of value, and must be assigned on every path to its use. `_` cannot
    be read. A global name is read once, while compiling, unless it is a `Link`.

Anything else is refused, with its line. What is accepted means what it means in Python, with two
exceptions. An integer has 64 bits, or those of the narrow type that it is stored as, and wraps
around beyond them. An index counts from 0 and is not checked.

`typing.cast` reads a pointer, or an address, as another type. A function without a loop is inlined,
unless it is marked `not_inlined`.
"""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, NamedTuple, Protocol, TypeAlias, TypeVar, cast

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])


class Narrow(NamedTuple):
    """How an integer of fewer than 64 bits is kept in memory."""

    bits: int
    is_signed: bool


Byte: TypeAlias = Annotated[int, Narrow(8, is_signed=False)]
Node: TypeAlias = Annotated[int, Narrow(32, is_signed=False)]
Int32: TypeAlias = Annotated[int, Narrow(32, is_signed=True)]


class Object:
    """A borrowed reference to a Python object. A null reference is false."""


class Record:
    """The base of classes whose annotated fields lie in memory one after another.

    A value of such a class refers to that memory. Its methods are compiled like any function.
    """


class Lanes(Protocol):
    """A vector of words, with a bit for each query of a batch. It is true if any bit is set."""

    def __and__(self, other: "Lanes", /) -> "Lanes": ...
    def __or__(self, other: "Lanes", /) -> "Lanes": ...
    def __xor__(self, other: "Lanes", /) -> "Lanes": ...
    def __invert__(self) -> "Lanes": ...


class Pointer(Protocol[T]):
    """The address of some items. Adding n to it skips n items. A null pointer is false."""

    def __getitem__(self, position: int, /) -> T: ...
    def __setitem__(self, position: int, item: T, /) -> None: ...
    def __add__(self, count: int, /) -> "Pointer[T]": ...


class Span(Protocol[T]):
    """Some items in memory, and their number."""

    def __getitem__(self, position: int, /) -> T: ...
    def __setitem__(self, position: int, item: T, /) -> None: ...
    def __iter__(self) -> Iterator[T]: ...
    def __len__(self) -> int: ...


def span(start: Pointer[T], length: int) -> Span[T]:
    """Return the `length` items from `start` on."""
    raise TypeError("only compiled code can make a span")


def stack(item: type[T], count: int) -> Pointer[T]:
    """Return room for `count` items, which holds garbage.

    It lasts until the function returns or, if that is inlined, until its caller does.
    """
    raise TypeError("only compiled code can use the stack")


def prefetch(address: Pointer[T]) -> None:
    """Ask the processor to load some memory into its cache. Any address is safe."""
    raise TypeError("only compiled code can prefetch")


def width() -> int:
    """Return the number of words in `Lanes`."""
    raise TypeError("only compiled code has a width")


def not_inlined(function: Function) -> Function:
    """Mark a long function that has several callers."""
    vars(function)["is_not_inlined"] = True
    return function


class Link(NamedTuple):
    """A value that differs between processes. `running/links.py` finds it by its name."""

    name: str
    annotation: Any


class Constant(NamedTuple):
    """An address that is the same in all processes, as the null pointer is."""

    number: int
    annotation: Any


class CFunction(NamedTuple):
    """A function in C, which is linked by its name. Its `declaration` has the annotations."""

    name: str
    declaration: Callable[..., Any]


def c_function(name: str) -> Callable[[Function], Function]:
    def declare(declaration: Function) -> Function:
        return cast(Function, CFunction(name, declaration))

    return declare
