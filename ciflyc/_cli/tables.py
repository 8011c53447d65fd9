"""Finding and analysing tables, and the commands that only look at them."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path

import click

from .._bundled import bundled, locate
from .._compiler import explain as explaining
from .._compiler.diagnostics import TableError, printable
from .._compiler.latex import typeset
from .._compiler.pipeline import Compiled, analyse, read_table
from .console import columns, complain, describe, emit, emit_file


def analyse_all(arguments: Iterable[str]) -> dict[Path, Compiled]:
    """Report on every table, and then exit if any is at fault."""
    results = {}
    failed = False
    for argument in dict.fromkeys(arguments):
        try:
            path = locate(argument)
            results[path] = _analyse(path, argument)
        except (TableError, OSError) as error:
            complain(describe(error) if isinstance(error, OSError) else str(error))
            failed = True
        else:
            for warning in results[path].warnings:
                complain(warning)
    if failed:
        sys.exit(1)
    return results


def is_python(argument: str) -> bool:
    return Path(argument).suffix.lower() in (".py", ".pyw")


def _analyse(path: Path, argument: str) -> Compiled:
    try:
        return analyse(read_table(path), argument)
    except TableError:
        if not is_python(argument):
            raise
    # Nearly every line of a program would draw an error.
    problem = (
        "only `ciflyc check` reads tables in a Python file; save the table in a file of its own"
    )
    raise TableError(printable(f"{argument}: error: {problem}"))


@click.command()
@click.argument("table")
@click.option("--dot", is_flag=True, help="Print the state diagram for Graphviz instead.")
@click.option("--latex", is_flag=True, help="Print the table for LaTeX instead.")
def explain(table: str, dot: bool, latex: bool) -> None:
    """Show what can be removed, which rule decides each transition, and what the optimiser did."""
    if dot and latex:
        raise click.UsageError("give --dot or --latex, not both")
    (compiled,) = analyse_all([table]).values()
    if dot:
        emit_file(explaining.diagram(compiled))
    elif latex:
        emit_file(typeset(compiled.document))
    else:
        emit(explaining.explain(compiled))


@click.command()
def tables() -> None:
    """List the bundled tables, with their sets and what they return."""
    rows = []
    for name, path in bundled().items():
        table = analyse(read_table(path), name).table
        rows.append((name, ", ".join(table.sets), " ".join(table.description)))
    if not sys.stdout.isatty():  # A program, such as grep, gets one line for each table.
        emit(columns(rows))
        return
    width = min(shutil.get_terminal_size().columns, 100)
    for name, sets, description in rows:
        text = textwrap.fill(description, width, initial_indent="    ", subsequent_indent="    ")
        emit(f"{name}  (sets {sets})\n{text}\n")
