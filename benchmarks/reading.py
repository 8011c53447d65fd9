"""Reading DOT, against pydot's parser. Run `python -m benchmarks.reading`.

pydot only parses, and ciflyc also builds the Graph. Both run once untimed, which builds their
grammars and shows that they find the same edges. The ratio is pydot's CPU time over ours, as the
median and range of five interleaved rounds.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from statistics import median

import pydot

from ciflyc import formats
from ciflyc_runtime import Graph

from .file_scaling import random_dag


def texts(size: int) -> Iterator[tuple[str, str]]:
    """Yield one graph, written in the styles of three writers."""
    edges = random_dag(size)
    yield "bare edges", "digraph {\n" + "".join(f"v{a} -> v{b}\n" for a, b in edges) + "}"
    yield "from `to_dot`", formats.to_dot(Graph({"-->": [(f"v{a}", f"v{b}") for a, b in edges]}))
    marks = "[dir=both, arrowtail=none, arrowhead=normal]"
    body = "".join(f"v{a} -> v{b} {marks};\n" for a, b in edges)
    yield "three attributes on each edge", f"digraph {{\n{body}}}"


def seconds(read: Callable[[str], object], text: str) -> float:
    start = time.process_time()
    read(text)
    return time.process_time() - start


def main() -> None:
    print("| Text | Edges | pydot | ciflyc | Ratio |\n|---|---|---|---|---|")
    for size in (27, 1002):
        for style, text in texts(size):
            (parsed,) = pydot.graph_from_dot_data(text)
            ends = ((edge.get_source(), edge.get_destination()) for edge in parsed.get_edges())
            edges = {(a.strip('"'), b.strip('"')) for a, b in ends}
            if edges != set(formats.parse_graph(text).edges("-->")):
                raise SystemExit(f"{style}: pydot and ciflyc disagree")
            rounds = [
                (seconds(pydot.graph_from_dot_data, text), seconds(formats.parse_graph, text))
                for _ in range(5)
            ]
            theirs, ours = (f"{1000 * median(times):.1f} ms" for times in zip(*rounds, strict=True))
            ratios = sorted(a / b for a, b in rounds)
            ratio = f"{median(ratios):.0f}x ({ratios[0]:.0f} to {ratios[-1]:.0f})"
            print(f"| {style} | {len(edges)} | {theirs} | {ours} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
