"""`ciflyc diff`: a proof that two tables agree, or a graph on which they do not."""

from __future__ import annotations

import json
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations

import click

from ciflyc_runtime import Graph

from .._api.compare import Pair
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
@click.option(
    "--rename", metavar="A=X,C=Z", multiple=True, help="Match the first's sets to the second's."
)
@click.option("--ignore", metavar="Z", multiple=True, help="Do not count these sets' nodes.")
@click.option("--subset", is_flag=True, help="Let the second table return more than the first.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def diff(
    first: str,
    second: str,
    disjoint: tuple[str, ...],
    rename: tuple[str, ...],
    ignore: tuple[str, ...],
    subset: bool,
    as_json: bool,
) -> None:
    """Prove that two tables agree on every graph, or print a shortest path on which they differ."""
    compiled = analyse_all([first, second])
    a = compiled[locate(first)]
    b = compiled[locate(second)]
    pair = Pair(a, b, _renaming(_names(*rename), a.table.sets, b.table.sets))
    groups = [_names(text) for text in disjoint]
    ignored = _names(*ignore)
    facts = {}
    try:
        difference = pair.difference(groups, ignored, subset)
    except UndecidedError as error:
        result = "undecided"
        lines = [str(error)]
    else:
        if difference:
            result = "different"
            facts = _facts(difference)
            renamed = {own: difference.sets[name] for own, name in pair.names.items()}
            runs = [_run(first, a.table, renamed), _run(second, b.table, difference.sets)]
            lines = [*_unshared(pair), *_different(difference, runs)]
        else:
            result = "subset" if subset else "equal"
            lines = [f"{result}: {_theorem(pair, groups, ignored, subset)}"]
    if as_json:
        if pair.unshared_sets():
            facts["unshared"] = {"first": pair.only_first, "second": pair.only_second}
        lines = [json.dumps({"result": result, **facts, "left_out": pair.left_out})]
    elif pair.left_out:
        types = ", ".join(pair.left_out)
        lines.append(f"Left out, as only one table declares them: {types} edges.")
    emit("".join(printable(line) + "\n" for line in lines))
    if result in ("different", "undecided"):
        sys.exit(1)


def _names(*options: str) -> list[str]:
    return [name for text in options for name in text.replace(",", " ").split()]


def _renaming(
    entries: Iterable[str], first: Collection[str], second: Collection[str]
) -> dict[str, str]:
    rename: dict[str, str] = {}
    for entry in entries:
        # A name may itself hold `=`, so take the split that gives the most declared names.
        splits = [(entry[:at], entry[at + 1 :]) for at, sign in enumerate(entry) if sign == "="]
        if not splits:
            raise click.UsageError(f"--rename takes pairs such as A=X,C=Z; got {entry!r}")
        old, new = max(splits, key=lambda split: (split[0] in first) + (split[1] in second))
        if rename.setdefault(old, new) != new:
            raise click.UsageError(f"--rename gives the set {old!r} two new names")
    return rename


def _theorem(
    pair: Pair, groups: Iterable[Iterable[str]], ignored: Sequence[str], subset: bool
) -> str:
    claim = "the tables return the same nodes"
    if subset:
        claim = "the second table returns all nodes of the first"
    if ignored:
        claim += f" outside {', '.join(dict.fromkeys(ignored))}"
    graphs = "every graph with the edge types that both declare" if pair.left_out else "every graph"
    conditions = [f"the first's {own} is {name}" for own, name in pair.names.items() if own != name]
    conditions += [f"{', '.join(group)} are disjoint" for group in groups]
    sets = f"whenever {' and '.join(conditions)}" if conditions else "for all sets"
    return f"{claim} on {graphs}, {sets}"


def _unshared(pair: Pair) -> Iterator[str]:
    if unshared := pair.unshared_sets():
        yield f"Not all sets are shared: {unshared}."
    if pair.may_need_renaming:
        example = this_shell().running([f"{pair.only_first[0]}={pair.only_second[0]}"])
        yield f"To match sets with different names, use --rename, as in --rename {example}."


def _run(argument: str, table: Table, sets: Mapping[str, set[int]]) -> list[str]:
    """Return the command that runs a table on the counterexample."""
    path = f"./{argument}" if argument.startswith("-") else argument  # or it would be an option
    command = ["ciflyc", "run", path, _FILE]
    for name in table.sets:
        if sets[name] or name in table.required:
            command += ["-s", f"{name}={','.join(map(str, sorted(sets[name])))}"]
    return command


def _different(difference: Difference, runs: Iterable[list[str]]) -> Iterator[str]:
    yield from str(difference).splitlines()
    shell = this_shell()
    yield f"To see it{shell.mention}:"
    yield f"  {shell.writing(json.dumps(_document(difference.graph)), _FILE)}"
    for command in runs:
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
