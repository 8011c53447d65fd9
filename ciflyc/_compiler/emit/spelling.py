"""Writes names, text and guards as Python, so that nothing from a table becomes code."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence

from ..diagnostics import printable
from ..guards import Guard, Junction, Test

WIDTH = 100
# With more sets than this, the code is written to compile quickly, not to read well.
MANY_SETS = 64
_LONGEST_CHAIN = 8
_BITWISE = {"and": " & ", "or": " | "}


class Namer:
    """Hands out identifiers that are all different."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*taken, *keyword.kwlist}

    def fresh(self, wish: str) -> str:
        while wish in self._taken:
            wish += "_"
        self._taken.add(wish)
        return wish


def is_plain(name: str) -> bool:
    """Whether `name` can be a parameter as it stands, and collides with no private name."""
    return (
        name.isidentifier()
        and not keyword.iskeyword(name)
        and not name.startswith("_")
        and name.isprintable()
        and unicodedata.normalize("NFKC", name) == name  # else Python reads another name
    )


def identifier(text: str, fallback: str) -> str:
    """Return a short ASCII identifier that resembles `text`, if there is one."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:24]
    return name if name.isidentifier() else fallback


def string(text: str) -> str:
    literal = repr(text)
    return literal if '"' in text or "'" in text else f'"{literal[1:-1]}"'


def strings(texts: Iterable[str]) -> str:
    return inline_tuple([string(text) for text in texts])


def inline_tuple(items: Sequence[str]) -> str:
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"


def comment(text: str) -> str:
    # A second hash could begin a directive to a linter or type checker.
    return re.sub(
        r"#(?=\s*\w+\s*:|\s*noqa)", "#\\\\", " ".join(printable(text).split()), flags=re.I
    )


def docstring_line(text: str) -> str:
    return printable(text).replace("\\", "\\\\").replace('"', '\\"').rstrip()


def listing(opening: str, items: Sequence[str], closing: str, indent: int = 0) -> str:
    """Lay out a bracketed list on one line if it fits, and otherwise with an item to a line."""
    line = f"{opening}{', '.join(items)}{closing}"
    if indent + len(line) <= WIDTH and "\n" not in line:
        return line
    margin = " " * indent
    return "\n".join([opening, *(f"{margin}    {item}," for item in items), margin + closing])


def unpacking(names: Sequence[str], source: str) -> str:
    """Return the statement that names the items of `source`, for the top of a function."""
    if len(names) == 1:
        return f"({names[0]},) = {source}"
    line = f"{', '.join(names)} = {source}"
    return line if 4 + len(line) <= WIDTH else listing("(", names, f") = {source}", 4)


def condition(guard: Guard, sets: Mapping[str, str], current: str = "v", next: str = "w") -> str:
    """Spell a guard as a condition on single nodes."""

    def test(t: Test) -> str:
        node = current if t.subject == "current" else next
        return f"{node} {'in' if t.member else 'not in'} {sets[t.set]}"

    if len(sets) > MANY_SETS and isinstance(guard, Junction):
        # `and` and `or` are branches, and the jit engine takes long to compile many of them.
        return _spell(guard, lambda t: f"({test(t)})", _BITWISE)[1]
    return _spell(guard, test, {"and": " and ", "or": " or "})[1]


def conjunct(guard: Guard, sets: Mapping[str, str]) -> str:
    """Spell a guard as a condition that can follow `and`."""
    return _bracketed(guard, condition(guard, sets))


def mask(
    guard: Guard, sets: Mapping[str, str], current: str = "v", next: str = "w", within: str = ""
) -> str:
    """Spell a guard bitwise, for flags or lanes; if `within` is given, narrow that by it."""

    def test(t: Test) -> str:
        return (
            f"{'' if t.member else '~'}{sets[t.set]}[{current if t.subject == 'current' else next}]"
        )

    if isinstance(guard, Junction) and not guard.operands:
        return within
    text = _spell(guard, test, _BITWISE)[1]
    return f"{within} & {_bracketed(guard, text)}" if within else text


def _bracketed(guard: Guard, text: str) -> str:
    return f"({text})" if isinstance(guard, Junction) and guard.operator == "or" else text


def _spell(guard: Guard, test: Callable[[Test], str], joins: Mapping[str, str]) -> tuple[int, str]:
    """Return the depth and the text, with operands in an order that is the same on every run."""
    if isinstance(guard, Test):
        return 0, test(guard)
    if not guard.operands:
        return 0, "true" if guard.operator == "and" else "false"
    spelled = sorted(_spell(operand, test, joins) for operand in guard.operands)
    *others, deepest = (f"({text})" if depth else text for depth, text in spelled)
    join = joins[guard.operator]
    # Python compiles a chain of `&` recursively, so a long one is written as a shallow tree.
    while len(others) > _LONGEST_CHAIN:
        chunks = range(0, len(others), _LONGEST_CHAIN)
        others = [f"({join.join(others[i : i + _LONGEST_CHAIN])})" for i in chunks]
    return spelled[-1][0] + 1, join.join([*others, deepest])
