"""`ciflyc check`: the diagnostics of tables in their own files, in Python files, or from a pipe."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress

import click

from .._bundled import locate
from .._compiler.diagnostics import Diagnostic, Span, TableError, printable
from .._compiler.embedded import EmbeddedTable, tables_in
from .._compiler.limits import MAX_BYTES
from .._compiler.pipeline import analyse, decode_table, read_table
from .._files import read_at_most
from .console import complain, describe
from .tables import is_python

_STDIN = "<stdin>"


@click.command()
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
def check(tables: tuple[str, ...], strict: bool) -> None:
    """Report the errors and warnings in each TABLE.

    TABLE may also be a .py file with tables in strings, or - for standard input. No code is run.
    """
    checker = _Checker()
    for argument in dict.fromkeys(tables):
        checker.argument(argument)
    if not checker.checked and not checker.has_errors:
        raise TableError("error: found no table to check")
    if checker.has_errors or (strict and checker.has_warnings):
        sys.exit(1)


class _Checker:
    """Prints the diagnostics as it finds them, and keeps what decides the exit status."""

    def __init__(self) -> None:
        self.checked = 0
        self.has_errors = False
        self.has_warnings = False

    def argument(self, argument: str) -> None:
        try:
            if argument == "-":
                self._standard_input()
            elif is_python(argument):
                self._python_file(argument)
            else:
                self._table(read_table(locate(argument)), argument)
        except TableError as error:
            self._fail(str(error))
        except OSError as error:
            self._fail(describe(error))

    def _standard_input(self) -> None:
        if sys.stdin is None:
            raise TableError("error: standard input is closed")
        data = sys.stdin.buffer.read(MAX_BYTES + 1)
        text = decode_table(data if len(data) <= MAX_BYTES else None, _STDIN)
        # A pipe has no suffix, but no table is also a Python program with a table in it.
        embedded = []
        with suppress(TableError):
            embedded = tables_in(data, _STDIN)
        if embedded:
            self._embedded(embedded, _STDIN)
        else:
            self._table(text, _STDIN)

    def _python_file(self, path: str) -> None:
        data = read_at_most(path, MAX_BYTES)
        if data is None:
            raise TableError(printable(f"{path}: error: the file is larger than the limit of 1 MB"))
        if embedded := tables_in(data, path):
            self._embedded(embedded, path)
        else:
            complain(printable(f"{path}: note: no string in this file holds a table"))

    def _embedded(self, tables: list[EmbeddedTable], source: str) -> None:
        for table in tables:
            if table.is_whole:
                self._table(table.text, source, table.place)
            else:
                message = "this table is not checked, since the program completes it when it runs"
                remedy = "print the finished table, and pipe it to `ciflyc check -`"
                complain(Diagnostic(table.span, message, remedy, "warning").render(source))
                self.has_warnings = True

    def _table(
        self, text: str, source: str, place: Callable[[Span], Span] = lambda span: span
    ) -> None:
        self.checked += 1
        try:
            compiled = analyse(text, source, place)
        except TableError as error:
            self._fail(str(error))
            return
        for message in (*compiled.warnings, *compiled.notes):
            complain(message)
        self.has_warnings |= bool(compiled.warnings)

    def _fail(self, message: str) -> None:
        complain(message)
        self.has_errors = True
