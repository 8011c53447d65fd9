"""The public interface, pinned, and the direction of imports.

A release promises that programs written against it keep working. So `frozen/interface.txt` may gain
lines, but a line may change only in a way that breaks no caller.
"""

import ast
import dataclasses
import importlib
import inspect
import re
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import click
import pytest

import ciflyc_primitives
import ciflyc_runtime
from ciflyc._cli import main
from support import PUBLIC, ROOT, output_of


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
        for key in vars(thing):
            if not key.startswith("_"):
                bound = getattr(thing, key)
                yield f"{name}.{key}" + ("" if not callable(bound) else signature(bound))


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


# ciflyc sees the runtime's public names and `internal`. Only a few modules see inside a graph.
INTERNAL = "ciflyc_runtime.internal"
FACES = {f"{INTERNAL}.wording", *(f"ciflyc_runtime.{name}" for name in ciflyc_runtime.__all__)}
RUNTIME = {*FACES, f"{INTERNAL}.arguments", "numpy"}
CORE, ARRAYS = {"ciflyc_runtime._core"}, {"ciflyc_runtime._arrays", "numpy"}
JIT = "ciflyc_runtime._jit"
MAY_IMPORT = {
    "ciflyc_runtime._core": CORE,
    "ciflyc_runtime._arrays": CORE | ARRAYS,
    "ciflyc_runtime._jit.running": CORE | ARRAYS | {f"{JIT}.running", f"{JIT}.errors"},
    "ciflyc_runtime._jit.building": CORE
    | ARRAYS
    | {f"{JIT}.running", f"{JIT}.building"}
    | {f"{JIT}.errors", "llvmlite"},
    "ciflyc_runtime._jit": CORE | {JIT},
    # A notebook's picture is the one thing that the runtime asks of ciflyc, if that is there.
    "ciflyc_runtime._graph": {"ciflyc_runtime", "ciflyc.formats._notebook"},
    "ciflyc_runtime": {"ciflyc_runtime", "numpy"},
    "ciflyc_primitives": {"ciflyc_runtime.gencode"},
    "ciflyc._files": set(),
    "ciflyc._lazy": set(),
    "ciflyc._pickles": set(),
    "ciflyc._warnings": set(),
    "ciflyc._roles": {"ciflyc._warnings", f"{INTERNAL}.wording"},
    "ciflyc._graphviz": set(),
    "ciflyc._graph_types": FACES,
    "ciflyc._matrix_types": {"ciflyc._graph_types", "numpy"},
    "ciflyc._compiler.explain": {"ciflyc._compiler", "ciflyc._graphviz"},
    "ciflyc._compiler.emit.render": {"ciflyc._compiler", "ciflyc.__version__", "jinja2"},
    "ciflyc._compiler": {"ciflyc._compiler", "ciflyc._files", "ciflyc._pickles", "lark", "jinja2"},
    # It imports networkx only for the type of its result.
    "ciflyc.formats._objects.writing": {*RUNTIME, "ciflyc.formats", "ciflyc._roles", "networkx"}
    | {"ciflyc._warnings"},
    "ciflyc.formats._shared.kinds": {*RUNTIME, f"{INTERNAL}.structures", "ciflyc.formats"}
    | {"ciflyc._roles", "ciflyc._warnings"},
    "ciflyc.formats": {*RUNTIME, "ciflyc.formats", "ciflyc._files", "ciflyc._graphviz"}
    | {"ciflyc._graph_types", "ciflyc._matrix_types", "ciflyc._roles", "ciflyc._warnings", "lark"},
    "ciflyc.causal": {*RUNTIME, INTERNAL, "ciflyc.causal", "ciflyc.formats", "ciflyc_primitives"}
    | {"ciflyc._graph_types", "ciflyc._matrix_types", "ciflyc._pickles", "ciflyc._roles"}
    | {"ciflyc._lazy", "ciflyc._warnings"},
    "ciflyc.testing._erdos_renyi": {*RUNTIME, f"{INTERNAL}.arrays"},
    "ciflyc.testing": {*RUNTIME, "ciflyc.testing", "ciflyc.causal", "ciflyc._disjoint"}
    | {"ciflyc._pickles"},
    "ciflyc._disjoint": FACES,
    "ciflyc._bundled": FACES,
    "ciflyc._pyinstaller": {"ciflyc"},
    "ciflyc._api": {*FACES, "ciflyc._api", "ciflyc._compiler", "ciflyc._bundled"}
    | {"ciflyc._disjoint", "ciflyc._pickles"},
    "ciflyc.compat": {*RUNTIME, INTERNAL, "ciflyc._api", "ciflyc._compiler"},
    "ciflyc._cli.blocks": {f"{INTERNAL}.searches"},
    "ciflyc._cli": {*FACES, "ciflyc", "click"},
    "ciflyc.__init__": {"ciflyc._api", "ciflyc._compiler.diagnostics", "ciflyc._compiler.budget"}
    | {*FACES, "ciflyc._lazy", "ciflyc._pickles"},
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
        if (
            imported.partition(".")[0] not in sys.stdlib_module_names
            and imported != "ciflyc_runtime"
        ):
            allowed = next(v for package, v in MAY_IMPORT.items() if within(importer, package))
            assert any(within(imported, package) for package in allowed), (importer, imported)
        if within(importer, "ciflyc_runtime") and within(imported, "ciflyc_runtime"):
            assert level, f"{importer} would not work in a vendored package"
        if within(imported, JIT) and not within(importer, JIT):
            assert importer == "ciflyc_runtime._engine"


# Each part of `ciflyc.causal` imports only from those before it.
CAUSAL_PARTS = [
    "_model",
    "_explanation",
    "_conversions",
    "_time",
    "_separation",
    "_distances",
    "_instruments",
    "_adjustment",
    "_assumptions",
    "_identification",
    "_mediation",
    "_missing",
    "_report",
    "__init__",
]


def test_the_parts_of_causal_are_in_order():
    def floor(name):
        return CAUSAL_PARTS.index(name.split(".")[2])

    inside = [edge for edge in imports() if all(within(end, "ciflyc.causal") for end in edge[:2])]
    assert {floor(importer) for importer, _, _ in inside} == set(range(len(CAUSAL_PARTS)))
    assert [edge for edge in inside if floor(edge[0]) < floor(edge[1])] == []


def import_order(package):
    """Imports inside functions count too. Importing from a package runs its `__init__`."""
    edges = [edge for edge in imports() if within(edge[0], package)]
    modules = {importer for importer, _, _ in edges}
    needs = {module: set() for module in modules}
    for importer, imported, _ in edges:
        parent = imported.rpartition(".")[0]
        found = (imported, f"{imported}.__init__", parent, f"{parent}.__init__")
        needs[importer].update([name for name in found if name in modules][:1])
    return list(TopologicalSorter(needs).static_order())  # A circle raises CycleError.


def test_no_module_of_causal_imports_itself_in_a_circle():
    order = import_order("ciflyc.causal")
    assert order.index("ciflyc.causal._report.text") < order.index("ciflyc.causal._report.result")


def test_no_module_of_the_runtime_imports_itself_in_a_circle():
    order = import_order("ciflyc_runtime")
    assert order.index("ciflyc_runtime._core.search") < order.index("ciflyc_runtime._table")


def test_ciflyc_reads_no_private_attribute_of_the_runtime():
    def private(folder):
        trees = (ast.parse(path.read_text("utf-8")) for path in folder.rglob("*.py"))
        nodes = (node for tree in trees for node in ast.walk(tree))
        found = (n for n in nodes if isinstance(n, ast.Attribute) and re.match("_[^_]", n.attr))
        return {node.attr for node in found if ast.unparse(node.value) != "self"}

    assert {"_labels", "_structure", "_TABLE"} <= private(ROOT / "runtime")
    assert not private(ROOT / "runtime") & private(ROOT / "ciflyc")


@pytest.mark.parametrize("name", [*PUBLIC, "ciflyc_primitives.dconnected_admg"])
def test_importing_loads_nothing_heavy(name):
    heavy = {"lark", "jinja2", "click", "llvmlite", "networkx", "scipy", "pandas", "pydot"}
    code = f"import sys; from {name} import *; print({heavy} & set(sys.modules))"
    assert output_of(code) == "set()"
