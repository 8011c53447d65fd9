"""`ciflyc compile`: which files the tables become, and writing or checking them."""

from __future__ import annotations

import difflib
import keyword
import re
import sys
import unicodedata
from collections.abc import Mapping
from pathlib import Path

import click

import ciflyc_runtime

from .._compiler.emit.render import MARK, VERSION_LABEL, render
from .._compiler.emit.standalone import render_standalone
from .._compiler.pipeline import Compiled
from .._files import write_all
from . import vendoring
from .blocks import store_blocks
from .console import complain, emit, emit_file
from .tables import analyse_all

# Whatever a generated module may import, itself or through the runtime; and ciflyc itself.
_IMPORTED = {*sys.stdlib_module_names, "numpy", "llvmlite", "scipy"}
_IMPORTED |= {"ciflyc", "ciflyc_primitives", "ciflyc_runtime"}
_IN_PACKAGE = {"_runtime", *ciflyc_runtime.__all__}
_VERSION_LINE = re.compile(f"^{VERSION_LABEL}.*\n", re.MULTILINE)


@click.command("compile")
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="DIR", help="Where to write, or - for standard output.")
@click.option("--vendor", is_flag=True, help="Make DIR a package that needs only numpy.")
@click.option("--check", is_flag=True, help="Write nothing, and fail if DIR is out of date.")
@click.option("--force", is_flag=True, help="Overwrite files that ciflyc did not generate.")
@click.option("--standalone", is_flag=True, help="Write modules that need only Python.")
def compile_command(
    tables: tuple[str, ...],
    output: str | None,
    vendor: bool,
    check: bool,
    force: bool,
    standalone: bool,
) -> None:
    """Write a Python module for each TABLE, by default in the current folder."""
    if vendor and standalone:
        raise click.UsageError("give --vendor or --standalone; a standalone module has no runtime")
    if output == "-" and (vendor or check or len(tables) > 1):
        raise click.UsageError(
            "-o - prints one module; it takes one TABLE, no --vendor, no --check"
        )
    if vendor and output is None:
        raise click.UsageError("--vendor needs -o DIR, the package to write")
    if output and output.endswith(".py") and not Path(output).is_dir():
        raise click.UsageError("-o takes a folder; a module is named for its table")
    compiled = analyse_all(tables)

    def source(table: Compiled, name: str) -> str:
        if standalone:
            return render_standalone(table, name)
        return render(table.table, table.plan, name, vendor)

    if output == "-":
        ((path, only),) = compiled.items()
        emit_file(source(only, module_name(path)))
        return
    folder = Path(output or ".")
    if vendor:
        _check_package_name(folder.resolve().name)
    targets = _targets(compiled, folder, vendor)
    modules = {target: source(table, target.stem) for target, table in targets.items()}
    files = modules | vendoring.files(folder) if vendor else modules
    stale = {path: text for path, text in files.items() if _existing(path) != text}
    orphans = vendoring.orphans(folder, files) if vendor else []
    if check:
        _report(stale | dict.fromkeys(orphans, ""))
    else:
        _write(stale, force)
        vendoring.remove(orphans)
        if not standalone:
            store_blocks(modules, folder if vendor else None)


def module_name(path: Path) -> str:
    """Return the table's stem, changed as little as it takes to be importable."""
    stem = unicodedata.normalize("NFKC", path.stem)
    name = "".join(c if f"_{c}".isidentifier() else "_" for c in stem)
    name = name if name.isidentifier() else f"table_{name}"
    return f"{name}_" if keyword.iskeyword(name) else name


def _targets(compiled: Mapping[Path, Compiled], folder: Path, vendor: bool) -> dict[Path, Compiled]:
    """Return the table for each module's path. A path that would do harm is an error."""
    targets = {}
    owners: dict[str, Path] = {}
    for path, result in compiled.items():
        name = module_name(path)
        target = folder / f"{name}.py"
        # Letter case is folded because many file systems fold it.
        if not (rival := owners.setdefault(name.casefold(), path)).samefile(path):
            raise ValueError(f"{rival} and {path} would both become {target}; rename one")
        if name in (_IN_PACKAGE if vendor else _IMPORTED) or name.startswith("__"):
            raise ValueError(f"{target} would shadow `{name}`, an existing name; rename {path}")
        if target.exists() and any(map(target.samefile, compiled)):
            raise ValueError(f"{target} is a table, and would be lost; choose a folder with -o")
        targets[target] = result
    return targets


def _check_package_name(name: str) -> None:
    if name in _IMPORTED:
        raise ValueError(f"the package would shadow `{name}`, an existing name; choose another -o")
    if not name.isidentifier() or keyword.iskeyword(name):
        raise ValueError(f"a package called {name!r} could not be imported; choose another -o")


def _existing(path: Path) -> str | None:
    """Return the file's text with plain line ends, which git may have changed."""
    try:
        return path.read_text("utf-8-sig", errors="replace")
    except FileNotFoundError:
        return None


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
        names = ", ".join(map(str, stale))
        complain(f"stale: {names}; run the same command without --check")
        sys.exit(1)


def _write(stale: Mapping[Path, str], force: bool) -> None:
    for path in stale:
        old = _existing(path)
        if old is not None and not old.startswith(MARK) and not force:
            raise ValueError(f"{path} was not generated by ciflyc; pass --force to overwrite it")
    for folder in {path.parent for path in stale}:
        folder.mkdir(parents=True, exist_ok=True)
    write_all(stale)
