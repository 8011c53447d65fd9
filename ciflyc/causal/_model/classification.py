"""Finds the class of a user's graph, and checks that a function covers it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import EMPTY, SHORT_SIGNS, Nodes
from ciflyc_runtime.internal.structures import assemble, derived, parts

from ..._warnings import IgnoredRole, warn
from .classes.base import CONDITIONING_ROLES, Admg, Dag, Indices, Kind, Model
from .classes.cpdag import Cpdag
from .classes.knowledge import answering
from .needs import ANY_CLASS, DAG_OR_ADMG, Needs
from .types import AnyGraph
from .validation import Refusal, check_acyclic, directed_cycle, first_edge

_DIRECTED = {"-->", "<--"}
_CIRCLES = {"o->", "<-o", "o-o"}
_WITH_CIRCLES = {*_DIRECTED, "<->", *_CIRCLES}
# For each `Graph.kind`, the classes that such a graph may be of, with their edge types.
_CLASSES: dict[str | None, dict[Kind, set[str]]] = {
    None: {
        "DAG": _DIRECTED,
        "ADMG": {*_DIRECTED, "<->"},
        "CPDAG": {*_DIRECTED, "---"},
        "PAG": _WITH_CIRCLES,
    },
    "MAG": {"MAG": {*_DIRECTED, "<->"}},
    "PAG": {"PAG": _WITH_CIRCLES},
}


def model(g: AnyGraph, function: str, needs: Needs = ANY_CLASS, given: Nodes = EMPTY) -> Model:
    """Return the model of `g` for the public `function`, or raise if `g` does not meet its `needs`.

    A role that conditions on nodes draws no warning if its nodes are among those `given`.
    """
    kinds = needs.kinds
    found = None
    try:
        found = derived(g, _new_model) if type(g) is Graph else classified(g)
        if found.kind not in kinds:
            raise refusal(found, function, kinds)
        if not found.validated:
            if found.kind in DAG_OR_ADMG or needs.check == "is of its class":
                found = found.validate(kinds)
            elif needs.check == "has a member":
                found = answering(found, kinds)
            else:
                check_acyclic(found.labels, found.structure)
    except GraphError as error:
        advice = needs.advice_on_cycles
        if advice and found and found.kind in DAG_OR_ADMG and directed_cycle(found.structure):
            raise GraphError(f"{error}; {advice}") from None
        if not (needs.or_as_drawn and (drawn := _as_drawn(graph_of(g), kinds))):
            raise
        found = drawn
        warn(f"{function} reads the edges as they are drawn, but {error}")
    if found.conditioned:
        warn_of_roles(found, function, needs.honours, given)
    return found


def warn_of_roles(m: Model, function: str, honours: Collection[str], given: Nodes) -> None:
    passed: Indices = frozenset()
    # An iterator can be read only once, and the function reports a wrong node under its own name.
    if not isinstance(given, Iterator):
        with suppress(GraphError):
            passed = m.encode(given, "")
    for role, nodes in m.conditioned.items():
        if role not in honours and not nodes <= passed:
            ignored = m.listing(nodes - passed)
            warn(f"{function} ignores the role {role!r} of {ignored}", IgnoredRole)


def classified(g: AnyGraph) -> Model:
    """Return the model of `g` with only its edge types checked."""
    return derived(graph_of(g), _new_model)


def graph_of(g: AnyGraph) -> Graph:
    if isinstance(g, Graph):
        return g
    if isinstance(g, dict | Mapping) and "G" not in g:  # causal-learn's `ges` has that key
        return Graph(g)
    # Only other libraries' graphs pay for the import.
    from ...formats._objects.recognition import as_graph

    return as_graph(g)


def refusal(m: Model, function: str, kinds: Collection[Kind]) -> GraphError:
    *others, last = (f"{kind}s" for kind in kinds)
    covered = f"{', '.join(others)} and {last}" if others else last
    cause = m.why_not_covered()
    return Refusal(f"{function} covers only {covered}, and {cause}", cause)


def _as_drawn(graph: Graph, kinds: tuple[Kind, ...]) -> Model | None:
    """Return the valid model that a declared MAG or PAG has without its kind, if it has one."""
    if graph.kind:
        with suppress(GraphError):
            return model(
                derived(graph, _without_kind), "", Needs(kinds, honours=CONDITIONING_ROLES)
            )
    return None


def _without_kind(graph: Graph) -> Graph:
    return assemble(*parts(graph), graph.roles)


def _new_model(graph: Graph) -> Model:
    if found := _class_with(graph.edge_types, graph.kind):
        return found(graph)
    raise GraphError(_why_no_class(graph))


@lru_cache(maxsize=64)
def _class_with(types: tuple[str, ...], kind: str | None) -> type[Model] | None:
    found = next((name for name, known in _CLASSES[kind].items() if known.issuperset(types)), None)
    if found in ("MAG", "PAG"):
        # Their checks run batches, so only these classes load numpy.
        from .classes.mag import Mag
        from .classes.pag import Pag

        return Mag if found == "MAG" else Pag
    return next((cls for cls in (Dag, Admg, Cpdag) if cls.kind == found), None)


def _why_no_class(graph: Graph) -> str:
    types = graph.edge_types
    shown = {name: first_edge(*parts(graph), name) for name in types}
    for name, edge in shown.items():
        if name in ("o--", "--o") or (name == "---" and (graph.kind or _CIRCLES & {*types})):
            return (
                f"causal questions do not cover selection bias, which the edge {edge} means in a "
                "MAG or a PAG"
            )
        if not _class_with((name,), None):
            hint = f"; write {name} as {SHORT_SIGNS[name]}" if name in SHORT_SIGNS else ""
            return (
                f"causal questions do not cover that type: the graph has the edge {edge}, and "
                f"only -->, <->, ---, o-> and o-o have a meaning here{hint}"
            )
        if not _class_with((name,), graph.kind):
            return f"the graph is declared a MAG, but the edge {edge} has a circle"
    return f"a graph with both {shown['<->']} and {shown['---']} is neither an ADMG nor a CPDAG"
