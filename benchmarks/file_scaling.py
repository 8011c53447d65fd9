"""Time and memory of reading each graph format, at a usual size and at ten times that.

Times are CPU seconds, the best of two warm runs, and memory is Python's peak. Reading does not
depend on the engine, so it is measured on the Python engine alone.
"""

import random
import time
import tracemalloc

from ciflyc.formats import parse_graph
from ciflyc_runtime import use_engine

from .harness import Row, seconds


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
    yield "R, one `dagify`", "dagify(" + each("v{b} ~ v{a}", ",\n") + ")", None
    yield "BIF", nodes("variable v{} {{ }}\n") + "".join(blocks("probability", ", ")), None
    yield "Hugin", nodes("node v{} {{ }}\n") + "".join(blocks("potential", " ")), None
    yield "Matrix Market", banner + each("{row} {col}"), "row-to-column"


def matrix_text(size):
    rows = [["0"] * size for _ in range(size)]
    for a, b in random_dag(size):
        rows[a][b] = "1"
    return "CSV matrix", "\n".join(map(",".join, rows)), "row-to-column"


def script_text(size):
    """Return a script of this many bytes, with a small graph and then other analyses."""
    graph = ", ".join(f"v{b} ~ v{a}" for a, b in random_dag(20))
    analysis = (
        "fit{0} <- lm(v3 ~ v1 + log(v2), data = plots[plots$site == 'site {0}', ])  # a model\n"
        "if (verbose) {{\n  summary(fit{0}) |> print(digits = 3)\n}}\n"
        "exposures(d) <- c('v1', 'v2')\n"
    )
    count = size // len(analysis.format(1000))
    code = f"d <- dagify({graph})\n" + "".join(map(analysis.format, range(count)))
    return "R, a script of 0.1 MB", code, None


def measure(text, convention):
    """Return the seconds and the megabytes."""
    tracemalloc.start()
    graph = parse_graph(text, convention=convention)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    if len(graph.edges("-->")) != 2 * (len(graph.nodes) - 2):
        raise SystemExit("a text is misread")
    times = []
    for _ in range(2):
        start = time.process_time()
        parse_graph(text, convention=convention)
        times.append(time.process_time() - start)
    return min(times), peak / 1e6


def rows():
    # A matrix has ten times the cells at about three times the nodes.
    small = [*texts(300), matrix_text(300), script_text(100_000)]
    large = [*texts(3000), matrix_text(949), script_text(1_000_000)]
    for (name, text, convention), (_, longer_text, _) in zip(small, large, strict=True):
        with use_engine("python"):
            parse_graph(text, convention=convention)  # This builds any grammar.
            usual, memory = measure(text, convention)
            tenfold, more_memory = measure(longer_text, convention)
        times = f"**{tenfold / usual:.1f}-fold**, {seconds(usual)} to {seconds(tenfold)}"
        yield Row(name, "", f"{times}; {memory:.1f} to {more_memory:.1f} MB", "")
