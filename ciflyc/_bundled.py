"""The tables that come with ciflyc, which go by name wherever a table's file is asked for."""

from __future__ import annotations

import atexit
import errno
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_folder().glob("*.txt"))}


def hook_folders() -> list[str]:
    """Tell PyInstaller, through an entry point, where the hook is that lists our data files."""
    return [str(_PACKAGE / "_pyinstaller")]


@cache
def _folder() -> Path:
    # A wheel has the tables inside the package, and a checkout has them beside it.
    if (_PACKAGE / "tables").is_dir():
        return _PACKAGE / "tables"
    return _PACKAGE.parent / "tables" if _PACKAGE.is_dir() else _unpacked()


def _unpacked() -> Path:
    """Copy the tables out of the archive that holds ciflyc, since callers need real files."""
    import shutil
    import tempfile
    from importlib.resources import files

    folder = Path(tempfile.mkdtemp(prefix="ciflyc-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for table in (files(__package__) / "tables").iterdir():
        (folder / table.name).write_bytes(table.read_bytes())
    return folder


def locate(argument: str) -> Path:
    """Return the file at that path or, failing that, the bundled table of that name."""
    path = Path(argument)
    name = argument.removesuffix(".txt")
    if path.exists() and not path.is_dir():
        return path
    if name in bundled():
        return bundled()[name]

    from ciflyc_runtime.internal.wording import near_match  # `import ciflyc` loads no runtime.

    hint = near_match(name, bundled())
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, f"is a folder, not a table{hint}", argument)
    raise FileNotFoundError(errno.ENOENT, f"no such file or bundled table{hint}", argument)
