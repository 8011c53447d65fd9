"""The pages of the reference, made from each package's `__all__` and from the bundled tables."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import griffe

from ciflyc._bundled import bundled
from ciflyc._compiler.pipeline import analyse, read_table

ROOT = Path(__file__).parents[2]
PACKAGES = (
    "ciflyc",
    "ciflyc.causal",
    "ciflyc.formats",
    "ciflyc.testing",
    "ciflyc.compat",
    "ciflyc_runtime",
)
TABLES_PAGE = "reference/tables.md"
# This table's module stands for every generated module.
_EXAMPLE_MODULE = "ciflyc_primitives.dconnected_admg"


@dataclass(frozen=True)
class ReferencePage:
    path: str
    title: str
    paragraphs: list[str]

    @property
    def markdown(self) -> str:
        return "\n\n".join([f"# {self.title}", *self.paragraphs]) + "\n"


def reference_pages() -> list[ReferencePage]:
    return [
        *(ReferencePage(f"reference/{name}.md", name, [*_package(name)]) for name in PACKAGES),
        ReferencePage("reference/generated.md", "A generated module", [*_generated_module()]),
        ReferencePage(TABLES_PAGE, "Bundled tables", [*_tables()]),
        ReferencePage("reference/types.md", "Types in signatures", [*_types()]),
    ]


def _package(package: str) -> Iterator[str]:
    module = import_module(package)
    # The rest of a package's docstring describes its files, which users do not need.
    yield (inspect.getdoc(module) or "").partition("\n\n")[0]
    functions_first = sorted(module.__all__, key=lambda n: inspect.isclass(getattr(module, n)))
    homes = {name: _home_of(name, getattr(module, name)) for name in functions_first}
    if shared := [f"[`{name}`][{home}.{name}]" for name, home in homes.items() if home != package]:
        yield f"This package also exports {', '.join(shared)}."
    yield from (f"::: {package}.{name}" for name, home in homes.items() if home == package)


def _home_of(name: str, thing: object) -> str:
    """Return the first package that exports the thing. Only that package's page describes it."""
    modules = map(import_module, PACKAGES)
    return next(m.__name__ for m in modules if name in m.__all__ and getattr(m, name) is thing)


def _generated_module() -> Iterator[str]:
    yield (
        "Each compiled table is a module with the functions below. `graph` is a "
        "[`Graph`][ciflyc.Graph] or a dict of edge lists, and `targets` is a node or several nodes."
    )
    yield (
        "Each set of the table is a keyword argument. The signatures here are those of "
        f"`{_EXAMPLE_MODULE}`. A set that no `START` line names may be left out, and is then empty."
    )
    yield from (f"::: {_EXAMPLE_MODULE}.{name}" for name in import_module(_EXAMPLE_MODULE).__all__)


def _tables() -> Iterator[str]:
    yield (
        "The commands and [`load`][ciflyc.load] take each of these tables by its name. Each is "
        "also [a generated module](generated.md) in the package `ciflyc_primitives`."
    )
    for name, path in bundled().items():
        text = read_table(path)
        table = analyse(text, name).table
        required = ", ".join(f"`{s}`" for s in table.required)
        optional = ", ".join(f"`{s}`" for s in table.sets if s not in table.required)
        yield f"## `{name}`"
        yield "\n".join(table.description)
        yield f"Required sets: {required}. Optional sets: {optional or 'none'}."
        yield f"```text\n{_without_description(text)}\n```"


def _without_description(text: str) -> str:
    lines = text.strip().splitlines()
    while lines[0].startswith("#") or not lines[0]:
        del lines[0]
    return "\n".join(lines)


def _types() -> Iterator[str]:
    yield "The signatures use these names for the types below. They are not meant to be imported."
    loader = griffe.GriffeLoader(search_paths=[ROOT, ROOT / "runtime"])
    for package in ("ciflyc_runtime", "ciflyc"):
        loader.load(package)
    found: dict[str, griffe.Object] = {}
    for package in PACKAGES:
        for name in import_module(package).__all__:
            _collect_aliases(loader.modules_collection[f"{package}.{name}"], found)
    for alias in sorted(found.values(), key=lambda alias: alias.name):
        yield f"::: {alias.path}\n    options: {{show_labels: false}}"


def _collect_aliases(thing: griffe.Object, found: dict[str, griffe.Object]) -> None:
    """Add the type aliases that the thing's annotations name, and those that the aliases name."""
    for path in _names_in_annotations(thing):
        if path.partition(".")[0] not in PACKAGES:
            continue
        named = thing.modules_collection[path]
        named = named.final_target if named.is_alias else named
        is_type_alias = named.is_attribute and str(named.annotation) == "TypeAlias"
        if is_type_alias and named.path not in found:
            found[named.path] = named
            _collect_aliases(named, found)


def _names_in_annotations(thing: griffe.Object) -> Iterator[str]:
    if thing.is_class:
        for name, member in thing.members.items():
            if name == "__init__" or not name.startswith("_"):
                yield from _names_in_annotations(member)
        return
    if thing.is_function:
        annotations = [thing.returns, *(parameter.annotation for parameter in thing.parameters)]
    else:
        annotations = [thing.value if str(thing.annotation) == "TypeAlias" else thing.annotation]
    for annotation in annotations:
        if isinstance(annotation, griffe.Expr):
            parts = annotation.iterate(flat=True)
            yield from (part.canonical_path for part in parts if isinstance(part, griffe.ExprName))
