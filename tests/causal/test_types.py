"""The annotations of the public functions, as an editor and the reference read them."""

import inspect
from typing import Any, get_args, get_type_hints

import pytest

from causal.samples import graph
from ciflyc import causal
from ciflyc.causal._model.types import AnyGraph

PUBLIC = [getattr(causal, name) for name in causal.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_each_parameter_has_a_real_type(function):
    hints = get_type_hints(function)
    assert hints.keys() == {*inspect.signature(function).parameters, "return"}
    assert Any not in hints.values()
    takes_lags = "lags" in hints  # A graph with lags comes in forms of its own.
    for name in hints.keys() & {"g", "h", "true", "guess"}:
        assert takes_lags or set(get_args(hints[name])) >= set(get_args(AnyGraph))
    if "effect" in hints:
        assert get_args(hints["effect"]) == ("total", "direct")


def test_the_types_of_the_results_can_be_resolved():
    for result in filter(inspect.isclass, PUBLIC):
        assert get_type_hints(result)


def test_the_classes_of_graph_are_spelled_out():
    graphs = [graph(text) for text in ("a --> b", "a <-> b", "a --- b", "a o-o b")]
    graphs += [graph("a --- b --- c <-- a"), graph("a --> b", kind="MAG")]
    promised = get_args(get_type_hints(causal.graph_class)["return"])
    assert set(map(causal.graph_class, graphs)) == set(promised)
