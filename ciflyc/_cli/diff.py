"""`ciflyc diff`: a proof that two tables agree, or a graph on which they do not."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

import click

from ciflyc_runtime import Graph

from .._api.compare import compare, left_out
from .._api.difference import Difference
from .._bundled import locate
from .._compiler.budget import UndecidedError
from .._compiler.diagnostics import printable
from .._compiler.ir import Table
from .console import emit
from .shells import this_shell
from .tables import analyse_all

_FILE = "counterexample.json"


@click.command()
@click.argument("first", metavar="TABLE")
@click.argument("second", metavar="TABLE")
@click.option("--disjoint", metavar="X,Z", multiple=True, help="Assume these sets do not overlap.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def diff(first: str, second: str, disjoint: tuple[str, ...], as_json: bool) -> None:
    """Prove that two tables agree on every graph, or print a shortest path on which they differ."""
    compiled = analyse_all([first, second])
    a = compiled[locate(first)]
    b = compiled[locate(second)]
    groups = [text.replace(",", " ").split() for text in disjoint]
    ignored = left_out(a, b)
    facts = {}
    try:
        difference = compare(a, b, groups)
    except UndecidedError as error:
        result = "undecided"
        lines = [str(error)]
    else:
        if difference:
            result = "different"
            facts = _facts(difference)
            lines = list(_different(difference, {first: a.table, second: b.table}))
        else:
            result = "equal"
            lines = [_equal(groups, bool(ignored))]
    if as_json:
        lines = [json.dumps({"result": result, **facts, "left_out": ignored})]
    elif ignored:
        lines.append(f"Left out, as only one table declares them: {', '.join(ignored)} edges.")
    emit("".join(printable(line) + "\n" for line in lines))
    if result != "equal":
        sys.exit(1)


def _equal(groups: Iterable[Iterable[str]], partly: bool) -> str:
    graphs = "every graph with the edge types that both declare" if partly else "every graph"
    conditions = " and ".join(f"{', '.join(group)} are disjoint" for group in groups)
    sets = f"whenever {conditions}" if conditions else "for all sets"
    return f"equal: the tables return the same nodes on {graphs}, {sets}"


def _different(difference: Difference, tables: Mapping[str, Table]) -> Iterator[str]:
    yield from str(difference).splitlines()
    shell = this_shell()
    yield f"To see it{shell.mention}:"
    yield f"  {shell.writing(json.dumps(_document(difference.graph)), _FILE)}"
    for argument, table in tables.items():
        path = f"./{argument}" if argument.startswith("-") else argument  # or it would be an option
        command = ["ciflyc", "run", path, _FILE]
        for name in table.sets:
            if difference.sets[name] or name in table.required:
                command += ["-s", f"{name}={','.join(map(str, sorted(difference.sets[name])))}"]
        yield f"  {shell.running(command)}"
    yield "diff tries every graph, so this one may not be of the class that your tables are for."
    if any(a & b for a, b in combinations(difference.sets.values(), 2)):
        yield "If some of your sets never share a node, you can say so with --disjoint."


def _facts(difference: Difference) -> dict[str, object]:
    return {
        "graph": _document(difference.graph),
        "sets": {name: sorted(nodes) for name, nodes in difference.sets.items()},
        "node": difference.node,
        "returned_by": difference.returned_by,
        "walk": {"nodes": difference.walk.nodes, "edges": difference.walk.edges},
    }


def _document(graph: Graph) -> dict[str, object]:
    """Return the graph in the JSON format that `ciflyc run` reads."""
    edges = {name: graph.edges(name) for name in graph.edge_types}
    return {"nodes": len(graph.nodes), "edges": edges}
