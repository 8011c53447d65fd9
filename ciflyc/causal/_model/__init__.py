"""A user's graph as every causal function sees it: classified, validated once, and unlabelled.

`model` makes that `Model`, and `classes/` has the rules that differ between classes of graph.
"""

from .classes.base import CONDITIONING_ROLES, Indices, Kind, Model
from .classification import (
    ALL_KINDS,
    DAG_OR_ADMG,
    PARTIALLY_DIRECTED,
    classified,
    graph_of,
    model,
    refusal,
    warn_of_roles,
)

__all__ = [
    "ALL_KINDS",
    "CONDITIONING_ROLES",
    "DAG_OR_ADMG",
    "PARTIALLY_DIRECTED",
    "Indices",
    "Kind",
    "Model",
    "classified",
    "graph_of",
    "model",
    "refusal",
    "warn_of_roles",
]
