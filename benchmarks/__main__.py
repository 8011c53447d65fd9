"""Measure the suites, and print their figures as Markdown."""

from __future__ import annotations

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterable
from importlib import import_module

from . import beside
from .harness import ENGINES, Row
from .installs import install

SUITES = (
    "processes",
    "everyday",
    "queries",
    "distances",
    "samples",
    "causal",
    "assumptions",
    "report",
    "questions",
    "shapes",
    "overheads",
    "standalone",
    "host_graphs",
    "reading",
    "file_scaling",
)
# Their peers come with the extra `interop`, so they run only when named.
INTEROP_SUITES = ("classes", "identification", "sets", "learners", "time_series")
# These time nothing, and check the paper's figures. They too run only when named.
PAPER_SUITES = ("instrument_shares",)
ALL_SUITES = ("published", *SUITES, *INTEROP_SUITES, *PAPER_SUITES)
# These can take a graph file instead of their generated graphs. Each has `on_file(path)`.
NETWORK_SUITES = ("causal", "assumptions", "report", "identification", "sets")
# A suite whose figures are no times names its own `COLUMNS`.
COLUMNS = ("Work", "Peer", "Python engine", "jit engine")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(ALL_SUITES))
    parser.add_argument(
        "--network", metavar="FILE", help=f"measure on this graph, in {', '.join(NETWORK_SUITES)}"
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the ratios against graph size")
    parser.add_argument(
        "--install", metavar="WHAT", help="run in a new install, such as . or .[jit]"
    )
    parser.add_argument(
        "--beside", metavar="WHAT", help="print that install's times over those of --install"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(ALL_SUITES):
        parser.error(f"unknown suite {unknown.pop()}")
    suites = arguments.suites or SUITES
    if arguments.network and not set(suites) <= set(NETWORK_SUITES):
        parser.error(f"with --network, name one or more of {', '.join(NETWORK_SUITES)}")
    if arguments.beside and not arguments.install:
        parser.error("--beside needs --install")
    if arguments.install and not arguments.beside:
        sys.exit(beside.start(__package__, list(suites), install(arguments.install)).wait())
    rows = []
    for suite in suites:
        module = import_module(f".{suite}", __package__)
        columns = " | ".join(getattr(module, "COLUMNS", COLUMNS))
        print(f"\n### {suite}\n\n| {columns} |\n|---|---|---|---|")
        if arguments.beside:
            measured = beside.rows(suite, install(arguments.install), install(arguments.beside))
        else:
            measured = module.on_file(arguments.network) if arguments.network else module.rows()
        for row in measured:
            print(f"| {row.work} | {row.peer} | {row.python} | {row.jit} |", flush=True)
            rows.append(row)
    if arguments.plot:
        plot(rows, arguments.plot)


def plot(rows: Iterable[Row], path: str) -> None:
    from matplotlib.figure import Figure

    curves = defaultdict(list)
    for name, p, ratios in filter(None, (row.point for row in rows)):
        curves[name].append((p, *ratios))
    figure = Figure(figsize=(4 * len(curves), 3.2), layout="constrained")
    (panels,) = figure.subplots(1, len(curves), sharey=True, squeeze=False)
    for panel, (name, points) in zip(panels, curves.items(), strict=True):
        sizes, *ratios = zip(*points, strict=True)
        for engine, values in zip(ENGINES, ratios, strict=True):
            panel.loglog(sizes, values, marker="o", label=engine)
        panel.axhline(1, color="grey", linewidth=1)
        panel.set(title=name, xlabel="nodes")
        panel.yaxis.set_major_formatter("{x:g}x")
    panels[0].set_ylabel("the peer's time over ours")
    panels[0].legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
