"""`ciflyc identify`: a short report on one effect, for people who write no Python."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import combinations
from typing import Any, Literal

import click

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.wording import listing

from .._compiler.diagnostics import printable
from .._graphviz import quote
from .._roles import role_named
from ..formats import to_dot
from ..formats._shared import settled
from ..formats._shared.advice import for_the_command
from ..formats._text.header import read_header
from .console import emit, emit_file
from .graph_files import Reader, known_node, known_nodes, reads_graphs

_MOST_WITH_ALL = 1000


@click.command()
@click.argument("graph_file", metavar="GRAPH")
@click.option("-x", "--exposure", metavar="NODES", multiple=True, help="The exposures, as in a,b.")
@click.option("-y", "--outcome", metavar="NODES", multiple=True, help="The outcomes.")
@click.option("--adjust", metavar="NODES", multiple=True, help="Check this adjustment set.")
@click.option("--latent", metavar="NODES", multiple=True, help="Nodes that your data do not have.")
@click.option("--selected", metavar="NODES", multiple=True, help="Nodes that select your rows.")
@click.option(
    "--missing",
    metavar="PAIRS",
    multiple=True,
    help="Partly observed nodes and their indicators, as in bmi=R_bmi,age=R_age.",
)
@click.option("--mediators", metavar="NODES", multiple=True, help="Split the effect at these.")
@click.option("--data", metavar="FILE", help="A CSV file. Nodes that its header lacks are latent.")
@click.option(
    "--effect",
    type=click.Choice(["total", "direct"]),
    default="total",
    help="The total effect (the default), or the direct effect in a linear model.",
)
@click.option("--all", "in_full", is_flag=True, help="Show up to 1,000 items in each list.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--markdown", is_flag=True, help="Print Markdown, for a paper's appendix.")
@click.option("--dot", is_flag=True, help="Print a picture for Graphviz instead.")
@reads_graphs
def identify(
    graph_file: str,
    exposure: tuple[str, ...],
    outcome: tuple[str, ...],
    adjust: tuple[str, ...],
    latent: tuple[str, ...],
    selected: tuple[str, ...],
    missing: tuple[str, ...],
    mediators: tuple[str, ...],
    data: str | None,
    effect: Literal["total", "direct"],
    in_full: bool,
    as_json: bool,
    markdown: bool,
    dot: bool,
    read: Reader,
) -> None:
    """Say whether an effect in GRAPH can be found from data, and how.

    GRAPH is a graph file. Without -x and -y, the file must mark the exposures and the outcomes.
    """
    # Other commands need not wait for `ciflyc.causal`.
    from ..causal._report import Question, examine, picture, text

    forms = {"--json": as_json, "--markdown": markdown, "--dot": dot}
    chosen = [option for option, is_chosen in forms.items() if is_chosen]
    if len(chosen) > 1:
        raise click.UsageError(f"choose {chosen[0]} or {chosen[1]}, not both")
    hidden = {name.strip(' "{}') for text in latent for name in (text, *text.split(","))}
    with settled.stating(settled.IS_DECIDED, lambda node: data is not None or node in hidden):
        graph = read(graph_file)
    if not graph.nodes:
        raise ValueError(f"{graph_file} has no nodes")
    x = _nodes_in_role(graph, graph_file, "exposure", "-x", exposure)
    y = _nodes_in_role(graph, graph_file, "outcome", "-y", outcome)
    own_set = known_nodes(graph, "--adjust", adjust)
    through = known_nodes(graph, "--mediators", mediators)
    _check_disjoint(
        {"an exposure": x, "an outcome": y, "in --adjust": own_set, "a mediator": through}
    )
    question = Question.of(
        graph,
        x,
        y,
        effect,
        own_set if adjust else None,
        known_nodes(graph, "--latent", latent),
        columns=None if data is None else _columns(data, graph),
        selected=known_nodes(graph, "--selected", selected),
        missing=_indicators(graph, missing) if missing else None,
        mediators=through if mediators else None,
    )
    report = examine(question, _MOST_WITH_ALL) if in_full else examine(question)
    if dot:
        statements = to_dot(question.drawn, picture.evidence(report).marked).rpartition("}")[0]
        emit_file(f"{statements}  label={quote(picture.caption(report))};\n}}\n")
    elif markdown:
        emit_file(report.markdown())
    elif as_json:
        emit(json.dumps(asdict(report), default=str) + "\n")
    else:
        lines = text.lines(report, text.UNLIMITED if in_full else text.USUAL)
        emit("".join(f"{printable(line)}\n" for line in lines))


def _columns(file: str, graph: Graph) -> list[str]:
    encoding = click.get_current_context().params["encoding"]
    with for_the_command():
        return read_header(file, graph.nodes, encoding)


def _indicators(graph: Graph, texts: Sequence[str]) -> dict[Any, Any]:
    """Read pairs such as bmi=R_bmi. A pair whose names hold commas needs an option of its own."""
    indicator_of: dict[Any, Any] = {}
    for text in texts:
        for pair in text.split(",") if text.count("=") > 1 else [text]:
            name, _, indicator_name = pair.partition("=")
            if not name.strip() or not indicator_name.strip():
                raise ValueError(f"--missing takes pairs such as bmi=R_bmi; got {pair!r}")
            variable = known_node(graph, "--missing", name.strip())
            try:
                indicator = known_node(graph, "--missing", indicator_name.strip())
            except ValueError:
                indicator = indicator_name.strip()  # The report then says how to draw it.
            if indicator_of.setdefault(variable, indicator) != indicator:
                raise ValueError(f"--missing gives {variable} two indicators")
    return indicator_of


def _nodes_in_role(
    graph: Graph, file: str, role: str, option: str, texts: Sequence[str]
) -> list[Any]:
    """Return the exposures or the outcomes: those of the option, or else those of the file."""
    if texts:
        if nodes := known_nodes(graph, option, texts):
            return nodes
        raise ValueError(f"{option} names no node")
    marked = {v for word, nodes in graph.roles.items() if role_named(word) == role for v in nodes}
    if marked:
        return [v for v in graph.nodes if v in marked]
    choices = f"The nodes are {listing(graph.nodes)}"
    raise ValueError(f"{file} marks no {role}; name it with {option} NODE. {choices}")


def _check_disjoint(parts: Mapping[str, Sequence[Any]]) -> None:
    for one, other in combinations(parts, 2):
        for node in parts[one]:
            if node in parts[other]:
                raise ValueError(f"{node} cannot be both {one} and {other}")
