"""Check an algorithm against a definition, on every small graph and on random larger ones."""

from ._enumeration import all_graphs
from ._graph_class import GraphClass
from ._paths import paths, walks
from ._random import random_graph
from ._search import Counterexample, find_counterexample

__all__ = [
    "Counterexample",
    "GraphClass",
    "all_graphs",
    "find_counterexample",
    "paths",
    "random_graph",
    "walks",
]
