"""What `--vendor` puts in a package beside the modules, and what it clears out of an older one."""

from __future__ import annotations

import glob
import re
from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path

import ciflyc_runtime

from .._compiler.emit.render import MARK, fill

# `orphans` knows the copies of every release by this line, so it must not change.
_HEADER = f"{MARK} A copy of its runtime; do not edit."
# The header turns formatters off for the whole file, and such a line could turn them on again.
_FORMAT_SWITCH = re.compile(r"^ *# ?(fmt: ?(on|off)|yapf: ?(en|dis)able)\b.*\n", re.MULTILINE)


def files(package: Path, *, with_jit: bool) -> dict[Path, str]:
    """Return the text of each file of the package that does not come from a table."""
    runtime = Path(ciflyc_runtime.__file__).parent
    # No generated module uses `internal`, which is for ciflyc itself.
    left_out = {"internal"} if with_jit else {"internal", "_jit"}
    paths = sorted(path.relative_to(runtime) for path in runtime.rglob("*.py"))
    sources = {
        path: (runtime / path).read_text("utf-8") for path in paths if path.parts[0] not in left_out
    }
    if not sources:
        raise ValueError("ciflyc is installed without its source files, so it cannot vendor them")
    licence = fill("LICENSE.j2")
    # A host's wheel may take only the `.py` files, so one of these holds the notice too.
    sources[Path("__init__.py")] = _as_comment(licence) + sources[Path("__init__.py")]
    copies = {package / "_runtime" / path: copy_of(source) for path, source in sources.items()}
    return copies | {
        package / "__init__.py": fill("package.py.j2"),
        package / "_runtime" / "LICENSE": licence,
        package / "_runtime" / ".gitattributes": fill("gitattributes.j2"),
    }


def _as_comment(licence: str) -> str:
    lines = licence.removeprefix(f"{MARK} ").splitlines()
    return "".join(f"# {line}".rstrip() + "\n" for line in ["", *lines])


def copy_of(source: str) -> str:
    """Return a file of the runtime as a host's linters, formatters and type checkers pass it."""
    return fill("copy_header.j2", header=_HEADER) + _FORMAT_SWITCH.sub("", source)


def orphans(package: Path, wanted: Container[Path]) -> list[Path]:
    """Return the files that an earlier run copied into the runtime, and this one has not."""
    return [
        path
        for path in sorted((package / "_runtime").rglob("*.py"))
        if path not in wanted
        and path.is_file()
        and path.read_text("utf-8-sig", errors="replace").startswith(_HEADER)
    ]


def remove_blocks(package: Path) -> None:
    """Remove the machine code of the package's modules and of its runtime."""
    runtime = package / "_runtime"
    for block in [*package.glob("__pycache__/*.block"), *runtime.rglob("__pycache__/*.block")]:
        block.unlink()


def remove(modules: Iterable[Path]) -> None:
    """Remove these modules with their caches, and any folder that this leaves empty."""
    for path in sorted(modules, key=lambda path: len(path.parts), reverse=True):
        path.unlink()
        cache = path.parent / "__pycache__"
        for cached in cache.glob(f"{glob.escape(path.stem)}.*"):
            cached.unlink()
        if list(cache.glob("*")) == [cache / ".gitignore"]:
            (cache / ".gitignore").unlink()
        for folder in (cache, path.parent):
            with suppress(OSError):
                folder.rmdir()
