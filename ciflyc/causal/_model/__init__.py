"""A user's graph as every causal function sees it: classified, validated once, and unlabelled.

`model` makes that `Model`, and `classes/` has the rules that differ between classes of graph.
"""

from .classes.base import CONDITIONING_ROLES, Indices, Kind, Model
from .classification import classified, graph_of, model, refusal, warn_of_roles
from .needs import ANY_DRAWING, DAG_OR_ADMG, PARTIALLY_DIRECTED, Needs

__all__ = [
    "ANY_DRAWING",
    "CONDITIONING_ROLES",
    "DAG_OR_ADMG",
    "PARTIALLY_DIRECTED",
    "Indices",
    "Kind",
    "Model",
    "Needs",
    "classified",
    "graph_of",
    "model",
    "refusal",
    "warn_of_roles",
]
