"""`ciflyc compile`: writing the files that the tables become, or checking them."""

from __future__ import annotations

import difflib
import re
import sys
from collections.abc import Mapping
from pathlib import Path

import click

from .._compiler.emit.render import MARK, VERSION_LABEL, render
from .._compiler.emit.standalone import render_standalone
from .._files import write_all
from . import names, vendoring
from .blocks import store_blocks
from .console import complain, emit, emit_file
from .tables import analyse_all

_VERSION_LINE = re.compile(f"^{VERSION_LABEL}.*\n", re.MULTILINE)
_TABLE_LINE = re.compile(f"^# Table: .*\n(?={VERSION_LABEL})", re.MULTILINE)


@click.command("compile")
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="DIR", help="Where to write, or - for standard output.")
@click.option("--vendor", is_flag=True, help="Make DIR a package that needs only numpy.")
@click.option("--no-jit", is_flag=True, help="With --vendor, leave the jit engine out.")
@click.option("--check", is_flag=True, help="Write nothing, and fail if DIR is out of date.")
@click.option("--force", is_flag=True, help="Overwrite files that ciflyc did not generate.")
@click.option("--standalone", is_flag=True, help="Write modules that need only Python.")
def compile_command(
    tables: tuple[str, ...],
    output: str | None,
    vendor: bool,
    no_jit: bool,
    check: bool,
    force: bool,
    standalone: bool,
) -> None:
    """Write a Python module for each TABLE, by default in the current folder."""
    if vendor and standalone:
        raise click.UsageError("give --vendor or --standalone; a standalone module has no runtime")
    if no_jit and not vendor:
        raise click.UsageError(
            "--no-jit needs --vendor; only a vendored package has its own engine"
        )
    if output == "-" and (vendor or check or len(tables) > 1):
        raise click.UsageError(
            "-o - prints one module; it takes one TABLE, no --vendor, no --check"
        )
    if vendor and output is None:
        raise click.UsageError("--vendor needs -o DIR, the package to write")
    if output and output.endswith(".py") and not Path(output).is_dir():
        raise click.UsageError("-o takes a folder; a module is named for its table")
    compiled = analyse_all(tables)

    def source(path: Path) -> str:
        if standalone:
            return render_standalone(compiled[path], path.stem)
        return render(compiled[path].table, compiled[path].plan, path.stem, vendor)

    if output == "-":
        (only,) = compiled
        emit_file(source(only))
        return
    folder = Path(output or ".")
    if vendor:
        names.check_package(folder)
    targets = names.targets(compiled, folder, vendor)
    modules = {target: source(path) for target, path in targets.items()}
    files = modules | vendoring.files(folder, with_jit=not no_jit) if vendor else modules
    changed = {path: text for path, text in files.items() if _existing(path) != text}
    orphans = vendoring.orphans(folder, files) if vendor else []
    if check:
        _report(changed | dict.fromkeys(orphans, ""))
        return
    names.check_surroundings(targets, folder if vendor else None)
    replaced = [target for target, text in modules.items() if _is_of_another_table(target, text)]
    _write(changed, force)
    for target in replaced:
        names.warn(f"{target} came from a table of another name, and now holds {targets[target]}")
    if no_jit:
        vendoring.remove_blocks(folder)
    vendoring.remove(orphans)
    if not standalone and not no_jit:
        store_blocks(modules, folder if vendor else None)


def _existing(path: Path) -> str | None:
    """Return the file's text with plain line ends, which git may have changed."""
    if path.exists() and not path.is_file():  # Reading a pipe would wait for ever.
        raise ValueError(f"{path} is not a regular file; remove it, or choose another -o")
    try:
        return path.read_text("utf-8-sig", errors="replace")
    except FileNotFoundError:
        return None


def _is_of_another_table(path: Path, text: str) -> bool:
    """Compare the tables' names. Files without a version have the module's name in that place."""
    old = _TABLE_LINE.search(_existing(path) or "")
    return old is not None and old[0] not in text


def _without_version(text: str) -> str:
    return _VERSION_LINE.sub("", text, count=1)


def _report(changed: Mapping[Path, str]) -> None:
    """Fail with the differences. A file that differs only in ciflyc's version is up to date."""
    stale = {
        path: text
        for path, text in changed.items()
        if _without_version(_existing(path) or "") != _without_version(text)
    }
    for path, text in stale.items():
        old = (_existing(path) or "").splitlines(True)
        new = text.splitlines(True)
        emit("".join(difflib.unified_diff(old, new, str(path), f"{path} (compiled)")))
    if stale:
        paths = ", ".join(map(str, stale))
        complain(f"stale: {paths}; run the same command without --check")
        sys.exit(1)


def _write(stale: Mapping[Path, str], force: bool) -> None:
    for path in stale:
        old = _existing(path)
        if old is not None and not old.startswith(MARK) and not force:
            raise ValueError(f"{path} was not generated by ciflyc; pass --force to overwrite it")
    for folder in {path.parent for path in stale}:
        folder.mkdir(parents=True, exist_ok=True)
    write_all(stale)
