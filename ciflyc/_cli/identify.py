"""`ciflyc identify`: a short report on one effect, for people who write no Python."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any

import click

from ciflyc_runtime import Graph

from .._compiler.diagnostics import printable
from .._graphviz import quote
from .._roles import canonical_roles
from ..formats import to_dot
from . import report_text
from .console import emit, emit_file
from .graph_files import Reader, nodes_named, reads_graphs


@click.command()
@click.argument("graph_file", metavar="GRAPH")
@click.option("-x", "--exposure", metavar="NODES", multiple=True, help="The treatments, as a,b.")
@click.option("-y", "--outcome", metavar="NODES", multiple=True, help="The outcomes.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--dot", is_flag=True, help="Print a picture for Graphviz instead.")
@reads_graphs
def identify(
    graph_file: str,
    exposure: tuple[str, ...],
    outcome: tuple[str, ...],
    as_json: bool,
    dot: bool,
    read: Reader,
) -> None:
    """Say whether an effect in GRAPH can be found from data, and how.

    By default it is the effect of the file's exposures on its outcomes.
    """
    from .report import examine  # Other commands need not wait for `ciflyc.causal`.

    if as_json and dot:
        raise click.UsageError("choose --json or --dot, not both")
    graph = read(graph_file)
    roles: dict[str, Any] = {role: [*nodes] for role, nodes in canonical_roles(graph.roles).items()}
    for role, option, texts in (("exposure", "-x", exposure), ("outcome", "-y", outcome)):
        if texts:
            roles[role] = [node for text in texts for node in nodes_named(set(graph.nodes), text)]
            if not roles[role]:
                raise ValueError(f"{option} names no node")
        if not roles.get(role):
            raise ValueError(f"{graph_file} marks no {role}; name it with {option} NODE")
    edges = {name: graph.edges(name) for name in graph.edge_types}
    graph = Graph(edges, graph.nodes, roles, kind=graph.kind)
    report, evidence = examine(graph)
    if dot:
        statements = to_dot(graph, evidence).rpartition("}")[0]
        emit_file(f"{statements}  label={quote(report_text.caption(report))};\n}}\n")
    elif as_json:
        emit(json.dumps(asdict(report), default=str) + "\n")
    else:
        emit("".join(f"{printable(line)}\n" for line in report_text.lines(report)))
