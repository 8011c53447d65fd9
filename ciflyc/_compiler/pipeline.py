"""The stages in order: parse, check, resolve, optimise and plan. `emit/` does the rest."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from itertools import islice

from .._files import decode, read_at_most
from .check import check
from .diagnostics import Diagnostic, Span, TableError, printable, report, table_error
from .guards import tests_in
from .ir import Machine, Plan, Table
from .limits import MAX_BYTES, MAX_CODE, MAX_DIAGNOSTICS
from .lint import dead_colors, lint
from .parse import parse
from .passes import OPTIMISATIONS, resolve_first_match
from .plan import plan
from .syntax import Document


@dataclass(frozen=True)
class Compiled:
    document: Document
    table: Table
    resolved: Machine
    optimised: Machine
    plan: Plan
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # remarks on what may well be meant, which only `ciflyc check` shows


def analyse(text: str, source: str, place: Callable[[Span], Span] = lambda span: span) -> Compiled:
    """Run every stage that can find fault with a table.

    `source` names the table's file in diagnostics. If the text is only a part of that file, `place`
    says where each span stands in the file.
    """

    def placed(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        return [diagnostic.moved(place) for diagnostic in diagnostics]

    if not isinstance(text, str):
        raise TypeError(f"a table's text is a str, not {type(text).__name__}")
    if len(text) > MAX_BYTES or len(text.encode(errors="replace")) > MAX_BYTES:
        raise _too_large(source)
    document, syntax_errors = parse(text)
    table, diagnostics = check(document)
    if table is None:
        raise table_error(source, placed(syntax_errors + diagnostics))
    machine = resolved = resolve_first_match(table)
    for optimise in OPTIMISATIONS:
        machine = optimise(machine)
    if too_long := _check_code_size(table, machine):
        raise table_error(source, placed([too_long]))
    diagnostics += islice(lint(table, resolved), MAX_DIAGNOSTICS + 1)
    warnings = tuple(report(source, placed(diagnostics)))
    notes = tuple(report(source, placed(dead_colors(table, resolved, machine))))
    return Compiled(document, table, resolved, machine, plan(machine), warnings, notes)


def read_table(path: str | os.PathLike[str]) -> str:
    return decode_table(read_at_most(path, MAX_BYTES), os.fspath(path))


def decode_table(data: bytes | None, source: str) -> str:
    """Return the text of a table's file, given what `read_at_most` returns."""
    if data is None:
        raise _too_large(source)
    try:
        return decode(data)
    except UnicodeDecodeError as error:
        problem = f"not a text file, or damaged at byte {error.start + 1}; save the table as UTF-8"
        raise TableError(printable(f"{source}: error: {problem}")) from None


def _too_large(source: str) -> TableError:
    return TableError(printable(f"{source}: error: the table is larger than the limit of 1 MB"))


def _check_code_size(table: Table, machine: Machine) -> Diagnostic | None:
    size_of = cache(lambda guard: 1 + sum(1 for _ in tests_in(guard)))
    total = 0
    for transition in machine.transitions:
        total += size_of(transition.guard)
        if total > MAX_CODE:
            message = f"the module would be over the limit of {MAX_CODE:,} transitions and tests"
            remedy = "shorten the expressions, or apply each to fewer states"
            span = table.rules[min(transition.rules)].span
            return Diagnostic(span, message, remedy)
    return None
