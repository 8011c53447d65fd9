"""A table as it was written, typeset in the layout of the CIfly paper. Every name stays text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from . import syntax
from .diagnostics import Span, printable

_ARROWS = {
    "-->": r"\rightarrow",
    "<--": r"\leftarrow",
    "<->": r"\leftrightarrow",
    "---": "-",
    "o->": r"{\circ}\!{\rightarrow}",
    "<-o": r"{\leftarrow}\!{\circ}",
    "o-o": r"{\circ}\!{-}\!{\circ}",
    "o--": r"{\circ}\!{-}",
    "--o": r"{-}\!{\circ}",
}
_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\texttt{\char34}",  # the default text font has no straight quote
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
}
# pdfLaTeX stops at a character that no package has declared. This prints its code point instead.
_CHARACTER = r"\ciflychar"
_DEFINITION = (
    r"\providecommand{\ciflychar}[2]{\ifdefined\Umathchar#1\else"
    r"\ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}%"
)


def typeset(document: syntax.Document) -> str:
    """Return a `tabular` for a table that has passed its checks."""
    declared = {
        s.keyword.excerpt.upper(): [entry[0] for entry in s.entries]
        for s in document.statements
        if isinstance(s, syntax.Declaration)
    }
    coloured = bool(declared.get("COLORS"))
    columns = "rlrlr" if coloured else "rrr"
    body = [
        *(
            rf"\multicolumn{{{len(columns)}}}{{@{{}}l}}{{\textbf{{{title}}}: {text}}} \\"
            for title, text in _heading(document, declared["SETS"], coloured)
        ),
        r"\addlinespace[0.25em] \toprule",
        *_column_titles(coloured),
        r"\midrule",
        *(_row(s, coloured) for s in document.statements if isinstance(s, syntax.Rule)),
        r"\bottomrule",
    ]
    lines = [r"% Needs \usepackage{booktabs}."]
    if any(_CHARACTER in line for line in body):
        lines.append(_DEFINITION)
    lines += [rf"\begin{{tabular}}{{{columns}}}", *(f"  {line}" for line in body), r"\end{tabular}"]
    return "\n".join(lines) + "\n"


def _heading(
    document: syntax.Document, sets: Sequence[Span], coloured: bool
) -> Iterator[tuple[str, str]]:
    starts = []
    outputs = []
    for s in document.statements:
        if isinstance(s, syntax.Start):
            starts.append(_tuple([_list(s.sets, _set), *_cells(s.pattern, coloured)]))
        elif isinstance(s, syntax.Output):
            cells = _cells(s.pattern, coloured)
            # The paper names only the colour if every neighbour type counts.
            short = not coloured or _is_any(s.pattern.neighbours)
            outputs.append(cells[-1] if short else _tuple(cells))
    yield "Sets", ", ".join(_set(name.excerpt) for name in sets)
    yield "Start", ", ".join(starts)
    yield "Return", ", ".join(outputs)


def _column_titles(coloured: bool) -> list[str]:
    if not coloured:
        return [r"current & next & rule \\"]
    return [
        r"\multicolumn{2}{c}{current state} & \multicolumn{2}{c}{next state} & \\",
        r"\cmidrule(r){1-2} \cmidrule(l){3-4}",
        r"neighbor-type & color & neighbor-type & color & rule \\",
    ]


def _row(rule: syntax.Rule, coloured: bool) -> str:
    cells = [*_cells(rule.current, coloured), *_cells(rule.next, coloured)]
    return " & ".join([*cells, _expression(rule.expression)]) + r" \\"


def _cells(pattern: syntax.Pattern, coloured: bool) -> list[str]:
    neighbours = _list(pattern.neighbours, _neighbour)
    return [neighbours, _list(pattern.colors, _colour)] if coloured else [neighbours]


def _tuple(cells: Sequence[str]) -> str:
    # No name holds a comma, so a cell with one is a list.
    return f"({', '.join(_braced(cell) if ',' in cell else cell for cell in cells)})"


def _braced(text: str) -> str:
    return rf"$\{{${text}$\}}$"


def _expression(node: syntax.Expression) -> str:
    match node:
        case syntax.Word():
            return node.span.excerpt.casefold()
        case syntax.Group():
            return f"({_expression(node.inner)})"
        case syntax.Negation():
            return f"not {_expression(node.operand)}"
        case syntax.Membership():
            sign = r"\notin" if node.negated else r"\in"
            return f"{_expression(node.subject)} ${sign}$ {_set(node.set.excerpt)}"
        case syntax.Chain():
            operators = [operator.excerpt.casefold() for operator in node.operators]
            text = _expression(node.terms[0])
            previous = operators[0]
            for operator, term in zip(operators, node.terms[1:], strict=True):
                # A reader of the paper would not know that `and` and `or` group from the left.
                left = text if operator == previous else f"({text})"
                text = f"{left} {operator} {_expression(term)}"
                previous = operator
            return text


def _is_any(names: Sequence[Span]) -> bool:
    return all(name.excerpt == "..." for name in names)


def _list(names: Sequence[Span], spell: Callable[[str], str]) -> str:
    return "any" if _is_any(names) else ", ".join(spell(name.excerpt) for name in names)


def _neighbour(name: str) -> str:
    return f"${_ARROWS[name]}$" if name in _ARROWS else rf"\texttt{{{_text(name)}}}"


def _colour(name: str) -> str:
    return r"\texttt{any}" if name == "any" else _text(name)


def _set(name: str) -> str:
    base, _, subscript = name.partition("_")
    # `C_A`, `W_opt` and `An_Y` are symbols with a subscript, but `my_set` is two words.
    is_symbol = _is_letter(base) or _is_letter(subscript) or subscript.isdigit()
    if is_symbol and name.isascii() and base.isalnum() and subscript.isalnum():
        return f"${_in_formula(base)}_{{{_in_formula(subscript)}}}$"
    return f"${name}$" if _is_letter(name) else rf"\textit{{{_text(name)}}}"


def _in_formula(word: str) -> str:
    return word if _is_letter(word) or word.isdigit() else rf"\mathit{{{word}}}"


def _is_letter(name: str) -> bool:
    return len(name) == 1 and name.isascii() and name.isalpha()


def _text(name: str) -> str:
    text = "".join(
        _ESCAPES.get(c, c) if c.isascii() else f"{_CHARACTER}{{{c}}}{{{ord(c):04X}}}"
        for c in printable(name)
    )
    return re.sub("-(?=-)", "-{}", text)  # two hyphens would become one dash
