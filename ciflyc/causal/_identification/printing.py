"""Equations as text and as LaTeX. Whatever a node is called, its name stays text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .expressions import Equation, Ordered, Product, Ratio, Sum, Term, inside

# A formula with more terms than this is written with named parts.
_SHORT = 16
# In such a formula, sums and ratios are nested no deeper than this on one line.
_DEEPEST = 4

# In math mode these work in LaTeX, MathJax and KaTeX alike, which is not so inside \text.
_SYMBOLS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: "{" + character + "}" for character in "<>|"},
    "\\": r"{\backslash}",
    "^": r"{\hat{\ }}",
    "~": r"{\sim}",
}


def plain_name(label: Any) -> str:
    """Return the name, in quotes if it could be taken for a piece of the formula."""
    name = str(label)
    is_plain = name.isprintable() and re.fullmatch(r"[^ ].*(?<! )", name)
    return name if is_plain and not re.search(r"""[,|()\[\]{}'"]""", name) else repr(name)


def _latex_name(label: Any) -> str:
    name = plain_name(label)
    if re.fullmatch("[A-Za-z]", name):
        return name
    # Each mark stands alone, or LaTeX would join some, such as two hyphens, into one.
    pieces = re.findall(r"(?:[^\x00-\x7f]|[A-Za-z0-9 ])+|.", name)
    return "{" + "".join(_SYMBOLS.get(piece, rf"\text{{{piece}}}") for piece in pieces) + "}"


@dataclass(frozen=True)
class Notation:
    """How to spell a node, and a format string for each other piece of an equation."""

    name: Callable[[Any], str]
    bar: str
    do: str
    times: str
    sum: str
    short_sum: str  # over one node with a simple name
    ratio: str
    ratio_is_stacked: bool
    brackets: str
    function: str
    for_any: str


TEXT = Notation(
    name=plain_name,
    bar="{} | {}",
    do="do({})",
    times=" ",
    sum="Σ_{{{}}} {}",
    short_sum="Σ_{} {}",
    ratio="{} / {}",
    ratio_is_stacked=False,
    brackets="[{}]",
    function="f{}({})",
    for_any="{}, for any {}",
)
LATEX = Notation(
    name=_latex_name,
    bar=r"{} \mid {}",
    do=r"\mathrm{{do}}({})",
    times=r"\, ",
    sum=r"\sum_{{{}}} {}",
    short_sum=r"\sum_{{{}}} {}",
    ratio=r"\frac{{{}}}{{{}}}",
    ratio_is_stacked=True,
    brackets=r"\left[{}\right]",
    function="f_{{{}}}({})",
    for_any=r"{} \quad \text{{for any }} {}",
)


def as_text(equation: Equation) -> str:
    first, *named = (" = ".join(sides) for sides in _Printer(equation, TEXT).lines())
    return "\n  ".join([f"{first}, where", *named]) if named else first


def as_latex(equation: Equation) -> str:
    lines = _Printer(equation, LATEX).lines()
    if len(lines) == 1:
        return " = ".join(lines[0])
    body = " \\\\\n".join(" &= ".join(sides) for sides in lines)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def query_text(notation: Notation, x: Iterable[Any], y: Iterable[Any], given: Iterable[Any]) -> str:
    """Return P(y | do(x), given) for these labels."""
    x, y, given = ([*map(notation.name, labels)] for labels in (x, y, given))
    conditions = [notation.do.format(", ".join(x)), *given]
    return f"P({notation.bar.format(', '.join(y), ', '.join(conditions))})"


def adjustment_formula(x: Sequence[Any], y: Sequence[Any], needs_a_set: bool) -> str:
    """Return the LaTeX for the effect of `x` on `y`, with a bold w for the values of the set.

    The set's names would stand three times, and seldom fit on a line.
    """
    outcomes, treatments = (", ".join(map(LATEX.name, labels)) for labels in (y, x))
    right = rf"P({outcomes} \mid {treatments})"
    if needs_a_set:
        w = r"\mathbf{w}"
        right = rf"\sum_{{{w}}} P({w})\, P({outcomes} \mid {treatments}, {w})"
    return f"{query_text(LATEX, x, y, ())} = {right}"


class _Printer:
    """In each method, `primes` holds the nodes that are in use, with the primes that they bear.

    A sum over a node that is in use adds a prime to it.
    """

    def __init__(self, equation: Equation, notation: Notation) -> None:
        self.equation = equation
        self.notation = notation
        self.names = {v: notation.name(label) for v, label in equation.labels.items()}
        self.functions = _named_parts(equation)

    def lines(self) -> list[tuple[str, str]]:
        """Return both sides of the equation, and then of each named part's definition."""
        e = self.equation
        arbitrary = e.arbitrary
        primes = dict.fromkeys(e.x + e.y + e.given + arbitrary, 0)
        right = self._product(e.product, primes)
        if arbitrary:
            right = self.notation.for_any.format(right, self._nodes(arbitrary, primes))
        x, y, given = ([e.labels[v] for v in nodes] for nodes in (e.x, e.y, e.given))
        lines = [(query_text(self.notation, x, y, given), right)]
        for i in self.functions:
            primes = dict.fromkeys(e.free[i], 0)
            lines.append((self._product((i,), primes), self._part(i, primes)))
        return lines

    def _product(self, product: Product, primes: Mapping[int, int], in_sum: bool = False) -> str:
        """A sum reaches as far to the right as it can, so sums come last."""
        pieces = []
        ordered = sorted(product, key=lambda i: self._is_written_as(Sum, i))
        for count, i in enumerate(ordered, 1):
            if i in self.functions:
                arguments = self._nodes(self.equation.free[i], primes)
                pieces.append(self.notation.function.format(self.functions[i], arguments))
                continue
            if self._is_written_as(Ratio, i):
                is_open = not self.notation.ratio_is_stacked and (in_sum or len(product) > 1)
            else:
                is_open = self._is_written_as(Sum, i) and count < len(product)
            text = self._part(i, primes)
            pieces.append(self.notation.brackets.format(text) if is_open else text)
        return self.notation.times.join(pieces)

    def _part(self, i: int, primes: Mapping[int, int]) -> str:
        notation = self.notation
        match self.equation.parts[i]:
            case Term(nodes, given):
                sides = self._nodes(nodes, primes), self._nodes(given, primes)
                return f"P({notation.bar.format(*sides) if given else sides[0]})"
            case Sum(over, body):
                primes = {**primes, **{v: primes.get(v, -1) + 1 for v in over}}
                bound = self._nodes(over, primes)
                form = notation.short_sum if bound.rstrip("'").isalnum() else notation.sum
                return form.format(bound, self._product(body, primes, in_sum=True))
            case Ratio(above, below):
                return notation.ratio.format(self._side(above, primes), self._side(below, primes))

    def _side(self, product: Product, primes: Mapping[int, int]) -> str:
        """Return a numerator or a denominator."""
        text = self._product(product, primes)
        is_compound = len(product) > 1 or self._is_written_as((Sum, Ratio), product[0])
        needs_brackets = is_compound and not self.notation.ratio_is_stacked
        return self.notation.brackets.format(text) if needs_brackets else text

    def _is_written_as(self, kind: type | tuple[type, ...], i: int) -> bool:
        return i not in self.functions and isinstance(self.equation.parts[i], kind)

    def _nodes(self, nodes: Ordered, primes: Mapping[int, int]) -> str:
        return ", ".join(self.names[v] + "'" * primes[v] for v in nodes)


def _named_parts(equation: Equation) -> dict[int, int]:
    """Number the parts of a long formula that get a line of their own, from the outside in.

    They are the sums and ratios that occur twice or more, or that would be nested too deeply.
    """
    uses = Counter(equation.product)
    named = []
    for part in equation.parts.values():
        uses.update(inside(part))
    terms: dict[int, int] = {}
    depth: dict[int, int] = {}
    for i, part in equation.parts.items():
        terms[i] = sum(terms[j] for j in inside(part)) or 1
        depth[i] = max((depth[j] + 1 for j in inside(part)), default=0)
        if inside(part) and (uses[i] > 1 or depth[i] == _DEEPEST):
            named.append(i)
            depth[i] = 0
    if sum(terms[i] for i in equation.product) <= _SHORT:
        return {}
    return {i: number for number, i in enumerate(reversed(named), 1)}
