"""Time and memory of reading each graph format, at a usual size and at ten times that.

Run `python benchmarks/file_scaling.py`. The usual size is that of the largest networks in common
use: about a thousand nodes. Times are CPU seconds, the best of three; memory is Python's peak.
"""

import random
import time
import tracemalloc

from ciflyc.formats import parse_graph


def random_dag(size):
    """Return edges that give every node but the first two exactly two parents."""
    rng = random.Random(0)
    return [(a, b) for b in range(2, size) for a in rng.sample(range(b), 2)]


def texts(size):
    """Yield the name, text and convention of one graph in each format."""
    edges = random_dag(size)

    def each(template, separator="\n"):
        return separator.join(template.format(a=a, b=b, row=a + 1, col=b + 1) for a, b in edges)

    def nodes(template):
        return "".join(template.format(v) for v in range(size))

    def blocks(word, separator):
        yield f"{word} (v0) {{ }} {word} (v1) {{ }}\n"
        yield from (f"{word} (v{b} | v{a}{separator}v{c}) {{ }}\n" for b, a, c in triples)

    triples = [(b, a, c) for (a, b), (c, _) in zip(edges[::2], edges[1::2], strict=True)]
    families = (f"[v{b}|v{a}:v{c}]" for b, a, c in triples)
    xml = nodes('<node id="v{}"/>\n') + each('<edge source="v{a}" target="v{b}"/>')
    banner = f"%%MatrixMarket matrix coordinate pattern general\n{size} {size} {len(edges)}\n"
    gml = nodes("node [ id {} ]\n") + each("edge [ source {a} target {b} ]")
    tetrad = f"Graph Nodes:\n{nodes('v{};')}\n\nGraph Edges:\n"

    yield "JSON", '{"-->": [' + each('["v{a}", "v{b}"]', ",") + "]}", None
    yield "CSV edge list", "from,to\n" + each("v{a},v{b}"), None
    yield "DAGitty", "dag {\n" + each("v{a} -> v{b}") + "}", None
    yield "DAGitty, legacy", nodes("v{} 1\n") + "\n" + each("v{a} v{b}"), None
    yield "Tetrad", tetrad + each("1. v{a} --> v{b}"), None
    yield "bnlearn", "[v0][v1]" + "".join(families), None
    yield "DOT", "digraph {\n" + each("v{a} -> v{b}") + "}", None
    yield "GML", f"graph [ directed 1\n{gml}]", None
    yield "GraphML", f'<graphml><graph edgedefault="directed">{xml}</graph></graphml>', None
    yield "lavaan", each("v{b} ~ v{a}"), None
    yield "BIF", nodes("variable v{} {{ }}\n") + "".join(blocks("probability", ", ")), None
    yield "Hugin", nodes("node v{} {{ }}\n") + "".join(blocks("potential", " ")), None
    yield "Matrix Market", banner + each("{row} {col}"), "row-to-column"


def matrix_text(size):
    rows = [["0"] * size for _ in range(size)]
    for a, b in random_dag(size):
        rows[a][b] = "1"
    return "CSV matrix", "\n".join(map(",".join, rows)), "row-to-column"


def measure(text, convention):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        graph = parse_graph(text, convention=convention)
        seconds.append(time.process_time() - start)
    assert len(graph.edges("-->")) == 2 * (len(graph.nodes) - 2)
    tracemalloc.start()
    parse_graph(text, convention=convention)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6


def main():
    # A matrix has ten times the cells at about three times the nodes.
    small = [*texts(1000), matrix_text(950)]
    large = [*texts(10_000), matrix_text(3004)]
    print("| Format | Seconds | At ten times | MB | At ten times |\n|---|---|---|---|---|")
    for (name, *usual), (_, *tenfold) in zip(small, large, strict=True):
        (seconds, memory), (more_seconds, more_memory) = measure(*usual), measure(*tenfold)
        print(f"| {name} | {seconds:.3f} | {more_seconds:.3f} | {memory:.1f} | {more_memory:.1f} |")


if __name__ == "__main__":
    main()
