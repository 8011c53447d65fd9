"""`ciflyc run`: one query on a graph file."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence

import click

from ciflyc_runtime.internal.wording import listing, near_match

from .._api import instantiate
from .._compiler.diagnostics import printable
from .._compiler.trace import trace
from .console import emit
from .graph_files import Reader, known_node, known_nodes, reads_graphs
from .tables import analyse_all
from .trace import as_facts, as_text


@click.command()
@click.argument("table")
@click.argument("graph_file", metavar="GRAPH")
@click.option("-s", "--set", "sets", metavar="NAME=a,b", multiple=True, help="One set's nodes.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--why", metavar="NODE", help="Print a shortest walk that reaches NODE instead.")
@click.option("--trace", "traced", is_flag=True, help="Print each step of the search instead.")
@reads_graphs
def run(
    table: str,
    graph_file: str,
    sets: tuple[str, ...],
    as_json: bool,
    why: str | None,
    traced: bool,
    read: Reader,
) -> None:
    """Print the nodes of GRAPH that TABLE reaches, one a line, in the graph's order."""
    (compiled,) = analyse_all([table]).values()
    values = _assignments(sets, compiled.table.sets, compiled.table.required)
    graph = read(graph_file)
    module = instantiate(compiled, "table")
    given = {name: known_nodes(graph, name, texts) for name, texts in values.items()}
    target = None if why is None else known_node(graph, "--why", why)
    found = module.reach(graph, **given)  # It also refuses unknown edge types.

    if why is not None and target not in found:
        emit(_json(None) if as_json else f"{printable(why)} is not reached\n")
    elif traced:
        edges = {name: graph.edges(name) for name in graph.edge_types}
        visits = list(trace(compiled.table, edges, given))
        if why is not None:
            visits = next(v for v in visits if v.is_output and v.node == target).history()
        emit(_json(as_facts(visits)) if as_json else as_text(visits))
    elif why is not None:
        walk = module.walk(graph, [target], **given)
        facts = {"nodes": walk.nodes, "edges": walk.edges}
        emit(_json(facts) if as_json else f"{printable(str(walk))}\n")
    else:
        nodes = [node for node in graph.nodes if node in found]
        emit(_json(nodes) if as_json else "".join(f"{_one_line(node)}\n" for node in nodes))


def _assignments(
    options: Iterable[str], names: Sequence[str], required: Iterable[str]
) -> dict[str, list[str]]:
    """Return what follows `NAME=` in the options, for each set in declared order."""
    values: dict[str, list[str]] = {name: [] for name in names}
    for option in options:
        if "=" not in option:
            raise click.UsageError(f"-s takes NAME=node,node; got {option!r}")
        # The longest name wins, because a name may itself hold `=`.
        name = max((n for n in names if option.startswith(f"{n}=")), key=len, default=None)
        if name is None:
            wrong = option.partition("=")[0]
            hint = near_match(wrong, names)
            raise ValueError(f"unknown set {wrong!r}: the table has {listing(names)}{hint}")
        values[name].append(option[len(name) + 1 :])
    for name in required:
        if not values[name]:
            raise ValueError(f"the table starts at the set {name}; give it with -s {name}=...")
    return values


def _one_line(node: object) -> str:
    text = str(node)
    if text.splitlines() == [text]:
        return printable(text)
    quoted = json.dumps(text, ensure_ascii=False)
    return quoted if quoted.isprintable() else json.dumps(text)


def _json(value: object) -> str:
    return json.dumps(value, default=str) + "\n"
