"""The public interface, pinned, and the direction of imports.

A release promises that programs written against it keep working. So `frozen/interface.txt` may gain
lines, but a line may change only in a way that breaks no caller.
"""

import ast
import dataclasses
import importlib
import inspect
import sys
from importlib.util import resolve_name

import click
import pytest

import ciflyc_primitives
from ciflyc._cli import main
from support import ROOT, output_of

PUBLIC = ["ciflyc", "ciflyc.compat", "ciflyc.causal", "ciflyc.formats", "ciflyc_runtime"]


def signature(function):
    bare = inspect.Parameter.empty
    parameters = [
        p.replace(annotation=bare) for p in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(parameters))


def describe(name, thing):
    if not inspect.isclass(thing):
        yield name + signature(thing)
    elif issubclass(thing, Exception):
        yield f"{name}: {thing.__base__.__name__}"
    else:
        yield name + signature(thing)
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        yield from (f"{name}.{field.name}" for field in fields)
        for key, member in vars(thing).items():
            if not key.startswith("_"):
                bound = getattr(thing, key)
                yield f"{name}.{key}" + ("" if isinstance(member, property) else signature(bound))


def interface():
    for package in PUBLIC:
        module = importlib.import_module(package)
        for name in sorted(module.__all__):
            yield from describe(f"{package}.{name}", getattr(module, name))
    for path in sorted((ROOT / "tables").glob("*.txt")):
        module = importlib.import_module(f"{ciflyc_primitives.__name__}.{path.stem}")
        yield from describe(f"{module.__name__}.reach", module.reach)
    for name in module.__all__:
        yield f"any generated module: {name}"
    for name, command in sorted(main.commands.items()):
        options = (
            p.opts if isinstance(p, click.Option) else [p.name.upper()] for p in command.params
        )
        yield " ".join(["ciflyc", name, *map("/".join, options)])


def test_public_names_and_signatures():
    assert list(interface()) == (ROOT / "tests/frozen/interface.txt").read_text().splitlines()


RUNTIME = {"ciflyc_runtime", "numpy"}
MAY_IMPORT = {
    **{f"ciflyc_runtime._jit{x}": {*RUNTIME, "numba"} for x in ("", "_build", "_search", "_sweep")},
    "ciflyc_runtime._jit_types": {"numba", "llvmlite"},
    "ciflyc_runtime._graph": {*RUNTIME, "ciflyc.formats._notebook"},
    "ciflyc_runtime": RUNTIME,
    "ciflyc_primitives": {"ciflyc_runtime"},
    "ciflyc._files": set(),
    "ciflyc._graphviz": set(),
    "ciflyc._compiler.explain": {"ciflyc._compiler", "ciflyc._graphviz"},
    "ciflyc._compiler": {"ciflyc._compiler", "ciflyc._files", "lark", "jinja2"},
    "ciflyc.formats": {*RUNTIME, "ciflyc.formats", "ciflyc._files", "ciflyc._graphviz"}
    | {"lark", "networkx", "pydot", "pyparsing", "scipy"},
    "ciflyc.causal": {*RUNTIME, "ciflyc.causal", "ciflyc.formats", "ciflyc_primitives"},
    "ciflyc._api": {"ciflyc._compiler"},
    "ciflyc.compat": {*RUNTIME, "ciflyc._api", "ciflyc._compiler"},
    "ciflyc._cli": {"ciflyc", "ciflyc_runtime", "click"},
    "ciflyc.__init__": {"ciflyc._api", "ciflyc._compiler.diagnostics"},
    "ciflyc.__main__": {"ciflyc._cli"},
}


def within(name, package):
    return f"{name}.".startswith(f"{package}.")


def imports():
    for root, package in [("", "ciflyc"), ("runtime", "ciflyc_runtime"), ("generated", "")]:
        for path in (ROOT / root / package).rglob("*.py"):
            name = ".".join(path.relative_to(ROOT / root).with_suffix("").parts)
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    yield from ((name, alias.name, 0) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    base = resolve_name(
                        "." * node.level + (node.module or ""), name.rpartition(".")[0]
                    )
                    yield from ((name, f"{base}.{alias.name}", node.level) for alias in node.names)


def test_imports_point_one_way():
    for importer, imported, level in imports():
        if imported.partition(".")[0] not in sys.stdlib_module_names:
            allowed = next(v for package, v in MAY_IMPORT.items() if within(importer, package))
            assert any(within(imported, package) for package in allowed), (importer, imported)
        if within(importer, "ciflyc_runtime") and within(imported, "ciflyc_runtime"):
            assert level, f"{importer} would not work in a vendored package"


@pytest.mark.parametrize("name", [*PUBLIC, "ciflyc_primitives.dconnected_admg"])
def test_importing_loads_nothing_heavy(name):
    heavy = {"lark", "jinja2", "click", "numba", "networkx", "scipy", "pandas", "pydot"}
    assert output_of(f"import sys, {name}; print({heavy} & set(sys.modules))") == "set()"
