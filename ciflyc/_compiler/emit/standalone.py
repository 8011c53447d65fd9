"""Plan to the source of a module that imports only the standard library."""

from __future__ import annotations

from dataclasses import dataclass

from ..ir import Block
from ..limits import MAX_SETS
from ..pipeline import Compiled
from ..plan import separate_rows
from . import spelling
from .render import description, fill
from .signatures import Keywords
from .spelling import listing, string, strings
from .transitions import Dialect, StateView, Transitions

_ON_LABELS = Dialect(
    is_new="w not in seen_{}",
    mark="seen_{}.add(w)",
    row="{}(v)",
    taken=("adjacency", "list", "set", "Node"),
    most_named_sets=MAX_SETS,
)


@dataclass(frozen=True)
class _State:
    code: StateView
    start: str  # an expression for the nodes that begin here
    is_output: bool


def render_standalone(compiled: Compiled, name: str) -> str:
    """Return the source of the standalone module called `name`."""
    table = compiled.table
    code = Transitions(table, separate_rows(compiled.plan), _ON_LABELS)
    keywords = Keywords(table)
    states = [
        _State(view, _start(block, code), block.state.output)
        for view, block in zip(code.states(), compiled.plan, strict=True)
    ]
    parameters = ["adjacency: _Adjacency", *(f"{s}: set[Node]" for s in code.sets.values())]
    opposites = [f"{string(name)}: {string(other)}" for name, other in table.opposites.items()]
    lines = compiled.document.body.expandtabs().split("\n")
    return fill(
        "standalone.py.j2",
        table=spelling.comment(string(name)),
        description=description(table, name),
        text=[spelling.docstring_line(f"    {line}") for line in lines],
        opposites=listing("_OPPOSITE = {", opposites, "}"),
        **_queries(compiled, keywords),
        search=listing("def _search(", parameters, ") -> Iterator[Node]:"),
        rows=[(local, string(neighbour)) for (neighbour,), local in code.edges.items()],
        states=states,
        any_queue=" or ".join(f"queue_{state.code.number}" for state in states),
        has_others=keywords.has_others,
        sets=strings(table.sets),
        required=strings(table.required),
    )


def _queries(compiled: Compiled, keywords: Keywords) -> dict[str, str]:
    """Return the signatures of `reach` and `reaches`, and the statements that they share."""
    graph = {keywords.graph: "Edges | Graph"}
    with_targets = graph | {keywords.targets: "Nodes"}
    g = keywords.namer.fresh("g")
    found = keywords.namer.fresh("found")
    sets = [f"{g}.members({name})" for name in compiled.table.sets]
    if keywords.has_others:
        sets = [f"*_arrange({g}, {keywords.as_dict()})"]
    return {
        "reach": keywords.signature("reach", graph, "Nodes", "_EMPTY", "set[Any]"),
        "reaches": keywords.signature("reaches", with_targets, "Nodes", "_EMPTY", "bool"),
        "call": listing(f"{found} = _search(", [g, *sets], ")", 4),
        "graph": keywords.graph,
        "targets": keywords.targets,
        "g": g,
        "found": found,
    }


def _start(block: Block, code: Transitions) -> str:
    unpacked = [f"*{code.sets[name]}" for name in block.state.start]
    return f"{{{', '.join(unpacked)}}}" if unpacked else "set()"
