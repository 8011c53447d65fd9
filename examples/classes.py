"""One graph of each class, and their picture for docs/graphs.md.

python examples/classes.py | neato -Tpng -o docs/classes.png
"""

from ciflyc import Graph, causal

DAG = Graph({"-->": [("a", "b"), ("a", "c"), ("b", "d"), ("c", "d"), ("d", "e")]})
ADMG = Graph(
    {"-->": [("a", "b"), ("a", "c"), ("b", "d"), ("d", "e")], "<->": [("a", "b"), ("c", "d")]}
)
GRAPHS = {
    "DAG": DAG,
    "CPDAG": causal.cpdag(DAG),
    "MPDAG": causal.mpdag(causal.cpdag(DAG), required=[("a", "b")]),
    "ADMG": ADMG,
    "MAG": causal.mag(ADMG),
    "PAG": causal.pag(ADMG),
}

# Where each node stands within its graph, in inches.
PLACES = {"a": (0, 0), "b": (0.9, 0.6), "c": (0.9, -0.6), "d": (1.8, 0), "e": (2.7, 0)}
MARKS = {"-": "none", "<": "normal", ">": "normal", "o": "odot"}


def panel(name: str, left: float, middle: float) -> list[str]:
    """Return the lines of DOT that draw the graph of the class `name` under its title."""
    lines = [f'{name} [shape=plain, fontsize=18, pos="{left + 1.35},{middle + 1.15}!"]']
    for node, (x, y) in PLACES.items():
        lines.append(f'{name}_{node} [label={node}, pos="{left + x},{middle + y}!"]')
    graph = GRAPHS[name]
    for edge_type in graph.edge_types:
        marks = f"arrowtail={MARKS[edge_type[0]]}, arrowhead={MARKS[edge_type[-1]]}"
        lines += [f"{name}_{u} -> {name}_{v} [{marks}]" for u, v in graph.edges(edge_type)]
    return lines


if __name__ == "__main__":
    print("digraph { pad=0.2; splines=true; edge [dir=both]")
    print("node [shape=circle, width=0.36, fixedsize=shape, fontname=Helvetica]")
    for position, name in enumerate(GRAPHS):
        row, column = divmod(position, 3)
        print(*panel(name, left=3.5 * column, middle=-2.5 * row), sep="\n")
    print("}")
