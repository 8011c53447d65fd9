"""Takes in every graph that is a Python object. A new library is listed here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import arguments
from ciflyc_runtime.internal.wording import type_name

from .._shared.types import AnyGraph
from . import frames, indexed, networkx

# An object is known by its attributes, so that no library is imported and subclasses work too.
# The first row that fits decides. A data frame leads, since its columns pass for attributes.
_ADAPTERS: tuple[tuple[tuple[str, ...], Callable[[Any], Graph]], ...] = (
    (("to_numpy", "columns"), frames.from_frame),
    (("get_graphs", "edge_types"), networkx.from_pywhy),
    (("nodes", "edges", "is_directed", "is_multigraph"), networkx.from_plain),
    (("directed", "undirected"), networkx.from_y0),
    (("graph", "err_graph", "latents"), networkx.from_sem),
    (("to_SEMGraph",), lambda model: networkx.from_sem(model.to_SEMGraph())),
    (("get_edgelist", "vs", "es"), indexed.from_igraph),
    (("node_indices", "weighted_edge_list"), indexed.from_rustworkx),
    (("get_nodes", "graph", "is_pag"), indexed.from_causal_learn),
    (("G", "sepset"), lambda result: indexed.from_causal_learn(result.G)),
)

_AS_MATRIX = "give a matrix to ciflyc.formats.from_matrix"
_AS_PAIRS = "pass pairs of nodes as {'-->': pairs}"
_AS_NETWORKX = "convert it to networkx"
# For an object that is no graph: an attribute that tells what it is, and what to do with it.
# No advice may lead to a graph that means less than the object does.
_ADVICE = {
    "__fspath__": "read the file with ciflyc.formats.read_graph",
    "splitlines": "read a file with ciflyc.formats.read_graph, and a text with parse_graph",
    "causal_matrix": "give its causal_matrix to ciflyc.formats.from_matrix",
    "adjacency_matrix_": "give its adjacency_matrix_ to ciflyc.formats.from_matrix",
    "causal_graph_": "pass its causal_graph_",
    "obj_dict": "give its to_string() to ciflyc.formats.parse_graph",
    "add_subgraph": "give its string() to ciflyc.formats.parse_graph",
    "source": "give its source to ciflyc.formats.parse_graph",
    "collect": "pass the result of its collect()",
    "latentVariablesIds": f"{_AS_NETWORKX}, with latent=True on each latent node",
    "toDot": "give its toDot() to ciflyc.formats.parse_graph",
    "graph": "if its graph has all of its edges and latent nodes, pass that",
    "shape": f"{_AS_MATRIX}, or {_AS_PAIRS}",
    "__iter__": f"{_AS_PAIRS}, {_AS_MATRIX}, or pass the graph that it holds",
}
_GENERAL_ADVICE = f"{_AS_NETWORKX}, or {_AS_PAIRS}"


def as_graph(g: Any) -> Graph:
    """Return a Graph, a dict of edge lists, or whatever `from_networkx` takes, as a Graph."""
    if isinstance(g, Mapping) and not _is_record(g):
        return arguments.as_graph(g)
    return _converted(g)


def from_networkx(g: AnyGraph) -> Graph:
    """Return another library's graph as a Graph.

    `g` is a graph of networkx, pgmpy, y0, pywhy-graphs, causal-learn, igraph or rustworkx, or a
    pandas or polars data frame that lists edges. The edges of a directed graph become `-->` and
    those of an undirected graph `---`, unless their attributes name another type. Nodes keep their
    roles.
    """
    return _converted(g)


def _converted(g: Any) -> Graph:
    if arguments.is_any_graph(g):
        return arguments.as_graph(g)
    if _is_record(g):
        g = g["G"]
    for attributes, adapter in _ADAPTERS:
        if all(hasattr(g, name) for name in attributes):
            return adapter(g)
    advice = next((text for name, text in _ADVICE.items() if hasattr(g, name)), _GENERAL_ADVICE)
    raise GraphError(
        "expected a Graph, a dict of edge lists, or a graph of networkx or a similar library, "
        f"not {type_name(g)}; {advice}"
    )


def _is_record(g: object) -> bool:
    """Tell whether this is the dict that causal-learn's `ges` returns, with its graph under "G"."""
    return isinstance(g, Mapping) and hasattr(g.get("G"), "get_nodes")
