"""Finding and analysing tables, and the commands that only look at them."""

from __future__ import annotations

import errno
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from ciflyc_runtime.internal import near_match

from .._compiler import explain as explaining
from .._compiler.diagnostics import TableError
from .._compiler.latex import typeset
from .._compiler.parse import parse
from .._compiler.pipeline import Compiled, analyse, read_table
from .console import complain, describe, emit, emit_file


def bundled() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel has the tables inside the package, and a checkout has them beside it.
    folder = package / "tables" if (package / "tables").is_dir() else package.parent / "tables"
    return {path.stem: path for path in sorted(folder.glob("*.txt"))}


def locate(argument: str) -> Path:
    """Return the file at that path or, failing that, the bundled table of that name."""
    path, name = Path(argument), argument.removesuffix(".txt")
    if path.exists() and not path.is_dir():
        return path
    if name in bundled():
        return bundled()[name]
    problem = "is a folder, not a table" if path.is_dir() else "no such file or bundled table"
    raise FileNotFoundError(errno.ENOENT, problem + near_match(name, bundled()), argument)


def analyse_all(arguments: Iterable[str]) -> dict[Path, Compiled]:
    """Report on every table, and then exit if any is at fault."""
    results = {}
    failed = False
    for argument in dict.fromkeys(arguments):
        try:
            path = locate(argument)
            results[path] = analyse(read_table(path), argument)
        except (TableError, OSError) as error:
            complain(describe(error) if isinstance(error, OSError) else str(error))
            failed = True
        else:
            for warning in results[path].warnings:
                complain(warning)
    if failed:
        sys.exit(1)
    return results


@click.command()
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
def check(tables: tuple[str, ...], strict: bool) -> None:
    """Report the errors and warnings in each TABLE."""
    results = analyse_all(tables)
    if strict and any(compiled.warnings for compiled in results.values()):
        sys.exit(1)


@click.command()
@click.argument("table")
@click.option("--dot", is_flag=True, help="Print the state diagram for Graphviz instead.")
@click.option("--latex", is_flag=True, help="Print the table for LaTeX instead.")
def explain(table: str, dot: bool, latex: bool) -> None:
    """Show which rule decides each transition, what the optimiser did, and what can be removed."""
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
    """List the bundled tables."""
    width = max(map(len, bundled()))
    for name, path in bundled().items():
        emit(f"{name:{width}}  {parse(read_table(path))[0].description[0]}\n")
