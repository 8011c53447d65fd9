"""Every public function, class and method has a docstring that names each of its parameters."""

import importlib
import inspect
import re

import pytest

from support import PUBLIC


def public_callables(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        thing = getattr(module, name)
        yield name, thing
        for key in vars(thing) if inspect.isclass(thing) else ():
            if not key.startswith("_") and inspect.isroutine(getattr(thing, key)):
                yield f"{name}.{key}", getattr(thing, key)


def parameters(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        if not inspect.isfunction(thing.__init__):
            return []
    names = inspect.signature(thing).parameters
    return [name for name in names if name != "self" and not name.startswith("_")]


def fault(name, thing):
    docstring = inspect.cleandoc(thing.__doc__ or "")
    # A dataclass without a docstring gets its signature as one.
    if not docstring or docstring.startswith(f"{name}("):
        return "has no docstring"
    prose = re.sub(r"^>>> .*(\n.+)*", "", docstring, flags=re.MULTILINE)
    unnamed = [parameter for parameter in parameters(thing) if f"`{parameter}`" not in prose]
    return f"does not name {', '.join(unnamed)}" if unnamed else None


@pytest.mark.parametrize("package", PUBLIC)
def test_docstrings_name_their_parameters(package):
    faults = {name: fault(name, thing) for name, thing in public_callables(package)}
    assert faults
    assert {name: text for name, text in faults.items() if text} == {}
