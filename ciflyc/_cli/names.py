"""The names of the modules that `ciflyc compile` writes, and what such a name could hide."""

from __future__ import annotations

import keyword
import sys
import unicodedata
from collections.abc import Collection
from importlib.machinery import PathFinder
from pathlib import Path

import ciflyc_runtime

from .._compiler.diagnostics import printable
from .console import complain

# Whatever a generated module may import, itself or through the runtime; and ciflyc itself.
_IMPORTED = {*sys.stdlib_module_names, "numpy", "llvmlite", "scipy"}
_IMPORTED |= {"ciflyc", "ciflyc_primitives", "ciflyc_runtime"}
_IN_PACKAGE = {"_runtime", *ciflyc_runtime.__all__}


def module_name(path: Path) -> str:
    """Return the table's stem, changed as little as it takes to be importable."""
    stem = unicodedata.normalize("NFKC", path.stem)
    name = "".join(c if f"_{c}".isidentifier() else "_" for c in stem)
    name = name if name.isidentifier() else f"table_{name}"
    return f"{name}_" if keyword.iskeyword(name) else name


def targets(tables: Collection[Path], folder: Path, vendor: bool) -> dict[Path, Path]:
    """Return the table for each module's path. A path that would do harm is an error."""
    found = {}
    owners: dict[str, Path] = {}
    for path in tables:
        name = module_name(path)
        target = folder / f"{name}.py"
        # Letter case is folded because many file systems fold it.
        if not (rival := owners.setdefault(name.casefold(), path)).samefile(path):
            raise ValueError(f"{rival} and {path} would both become {target}; rename one")
        if name in (_IN_PACKAGE if vendor else _IMPORTED) or name.startswith("__"):
            raise ValueError(f"{target} would shadow `{name}`, an existing name; rename {path}")
        if target.exists() and any(map(target.samefile, tables)):
            raise ValueError(f"{target} is a table, and would be lost; choose a folder with -o")
        found[target] = path
    return found


def check_package(folder: Path) -> None:
    name = folder.resolve().name
    if name in _IMPORTED:
        raise ValueError(f"the package would shadow `{name}`, an existing name; choose another -o")
    if not name.isidentifier() or keyword.iskeyword(name):
        raise ValueError(f"a package called {name!r} could not be imported; choose another -o")


def check_surroundings(modules: Collection[Path], package: Path | None) -> None:
    """Refuse or warn if one of the modules, or a vendored `package`, would share its name."""
    for module in modules:
        folder = module.with_suffix("")
        if (folder / "__init__.py").exists():
            raise ValueError(f"the package {folder} would hide {module}; rename the table")
        if any(folder.glob("*.py")):
            warn(f"{module} hides the modules in the folder {folder} from `import`")
        if package is None:
            _warn_if_installed(module.absolute(), module.stem)
    if package is not None:
        package = package.resolve()
        for folder in (package, package / "_runtime"):
            if (module := folder.with_suffix(".py")).exists():
                raise ValueError(f"the package {folder} would hide {module}; choose another -o")
        _warn_if_installed(package, package.name)


def _warn_if_installed(path: Path, name: str) -> None:
    """A module hides an installed one from the scripts beside it, unless it is in a package."""
    if (path.parent / "__init__.py").exists():
        return
    # The first entries may be the user's own folders, which can hold earlier output.
    libraries = [entry for entry in sys.path if entry.endswith(("site-packages", "dist-packages"))]
    spec = PathFinder.find_spec(name, libraries)
    if spec and spec.origin and not Path(spec.origin).is_relative_to(path):
        warn(f"{path.name} hides the installed `{name}` from the scripts beside it")


def warn(message: str) -> None:
    complain(printable(f"warning: {message}"))
