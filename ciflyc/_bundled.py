"""The tables that come with ciflyc, which go by name wherever a table's file is asked for."""

from __future__ import annotations

import errno
from pathlib import Path


def bundled() -> dict[str, Path]:
    package = Path(__file__).parent
    # A wheel has the tables inside the package, and a checkout has them beside it.
    folder = package / "tables" if (package / "tables").is_dir() else package.parent / "tables"
    return {path.stem: path for path in sorted(folder.glob("*.txt"))}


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
