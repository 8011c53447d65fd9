"""A script with a small question loads neither numpy nor the formats."""

import ast
import importlib
import inspect

import pytest

from ciflyc import causal
from support import output_of

GRAPHS = {
    "DAG": {"-->": [("z", "x"), ("c", "x"), ("c", "y"), ("x", "y")]},
    "ADMG": {"-->": [("z", "x"), ("c", "x"), ("x", "y")], "<->": [("c", "y")]},
    "CPDAG": {"-->": [("z", "x"), ("c", "x"), ("c", "y"), ("x", "y")], "---": [("z", "a")]},
    "MPDAG": {"-->": [("z", "x"), ("c", "x"), ("c", "y"), ("x", "y")], "---": [("z", "c")]},
}
FOR_ALL = """
assert causal.is_adjustment_set(g, "x", "y", "c")
assert not causal.explain_adjustment_set(g, "x", "y", [])
assert causal.minimal_adjustment_set(g, "x", "y") == {"c"}
assert causal.minimum_adjustment_set(g, "x", "y") == {"c"}
assert causal.optimal_adjustment_set(g, "x", "y") == {"c"}
assert causal.adjustment_set(g, "x", "y") in list(causal.adjustment_sets(g, "x", "y"))
assert causal.is_d_separated(g, "z", "y", ["x", "c"])
assert str(causal.open_walk(g, "z", "y", "c")) == "z --> x --> y"
assert causal.minimal_separator(g, "z", "y") == {"x", "c"}
assert causal.descendants(g, "x") == {"x", "y"}
assert causal.parents(g, "x") == {"z", "c"}
"""
FOR_DAGS_AND_ADMGS = """
assert causal.is_adjustment_set(g, "x", "y", "c", effect="direct")
assert causal.is_sigma_separated(g, "z", "c")
assert len(list(causal.paths(g, "x", "y"))) == 2
assert causal.is_instrument(g, "x", "y", "z")
assert causal.find_instrument(g, "x", "y").z == causal.optimal_instrument(g, "x", "y").z == {"z"}
assert len(list(causal.instruments(g, "x", "y"))) == 1
assert causal.frontdoor_set(g, "x", "y") is None
assert str(causal.identify(g, "x", "y").formula).startswith("P(y | do(x)) = ")
"""


@pytest.mark.parametrize("form", ["{}", "Graph({})"])
@pytest.mark.parametrize("kind", GRAPHS)
def test_a_small_question_loads_no_numpy(kind, form):
    assert causal.graph_class(GRAPHS[kind]) == kind
    lines = [
        "import sys",
        "from ciflyc import Graph, causal",
        f"g = {form.format(GRAPHS[kind])}",
        FOR_ALL,
        FOR_DAGS_AND_ADMGS if kind in ("DAG", "ADMG") else "",
        "print([name for name in ('numpy', 'ciflyc.formats') if name in sys.modules])",
    ]
    assert output_of("\n".join(lines), env={"CIFLYC_ENGINE": "auto"}) == "[]"


def test_every_name_is_there_before_its_module_is_loaded():
    code = """if True:
        from ciflyc import causal
        listed = set(dir(causal))
        from ciflyc.causal import *
        print(set(causal.__all__) <= listed & set(globals()), hasattr(causal, "adjustment"))"""
    assert output_of(code) == "True False"


def test_type_checkers_see_what_runs():
    nodes = ast.walk(ast.parse(inspect.getsource(causal)))
    imports = [node for node in nodes if getattr(node, "level", 0) == 1]
    declared = {
        alias.name: getattr(importlib.import_module(f"ciflyc.causal.{node.module}"), alias.name)
        for node in imports
        for alias in node.names
    }
    assert declared == {name: getattr(causal, name) for name in causal.__all__}
