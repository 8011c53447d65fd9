"""What the functions of R and its packages do to a graph. A new function is listed here."""

from __future__ import annotations

import re

from .values import Makes

# Functions that define a graph by formulas: of ggdag, performance and ggm.
BY_FORMULAS = ("dagify", "check_dag", "DAG")

# Functions that define a graph by a text: its format, and the parameter that takes it.
BY_TEXT = {
    **dict.fromkeys(["dagitty", "as.dagitty"], ("dagitty", "x")),
    "grViz": ("dot", "diagram"),
    "model2network": ("bnlearn", "string"),
}
FITS = (
    *("sem", "cfa", "growth", "lavaan", "lavaanify", "lavParTable", "sam", "simulateData"),
    *("bsem", "bcfa", "bgrowth", "blavaan", "sem.mi", "cfa.mi", "lavaan.mi", "modsem"),
)

# Functions that return a graph which is not written in the code.
FROM_ELSEWHERE = (
    *("getExample", "downloadGraph", "randomDAG", "m_bias", "butterfly_bias"),
    *("confounder_triangle", "collider_triangle", "mediation_triangle"),
)

# What makes a graph that ciflyc does not read: in caugi, igraph, tidygraph, bnlearn, pcalg, ggm,
# DiagrammeR, piecewiseSEM, sem and OpenMx.
UNREAD = re.compile(
    r"caugi(_graph)?|graph_from_\w+|graph\.(formula|edgelist|data\.frame|adjacency)|make_graph"
    r"|tbl_graph|(empty|random)\.graph|hc|tabu|mmhc|pc\.stable|averaged\.network|r?fci|graphNEL"
    r"|makeMG|create_graph|mermaid|psem|specify(Model|Equations)|mxModel"
)
EDGE_OPERATOR = re.compile(r"%[-<o]-[->o]%")  # caugi's

# DAGitty's functions for a role, and its word for each in `setVariableStatus`.
ROLE_FUNCTIONS = {
    "exposures": "exposure",
    "outcomes": "outcome",
    "latents": "latent",
    "adjustedNodes": "adjusted",
}
STATUSES = {function.removesuffix("s"): role for function, role in ROLE_FUNCTIONS.items()}
ADJUSTING = ("control_for", "adjust_for")

# `coordinates(d) <- ...` and the like change nothing causal.
COSMETIC_SETTERS = ("coordinates", "class", "attr", "comment")

# Functions whose result is their first argument, as far as the graph in it goes.
_KEEPING = re.compile(
    r"invisible|print|identity|return|force|try|structure|suppress(Warnings|Messages)|as\.character"
    r"|as\.vector|(as\.)?factor|I|unlist|unique|unname|trimws|graphLayout|(as_)?tidy_dagitty"
    r"|pull_dag|mutate|arrange|left_join|group_by|ungroup|dag_(paths|adjustment_sets)"
    r"|node_(?!canonical|equivalent)\w+"
)
_VIEWING = re.compile(
    r"ggdag\w*|ggplot|plot|autoplot|drawdag|graphviz\.plot|export_svg|summary|cat|writeLines"
    r"|adjustmentSets|impliedConditionalIndependencies|instrumentalVariables|paths|localTests"
    r"|d(connected|separated)|is(Acyclic|AdjustmentSet|Collider)|markovBlanket|vanishingTetrads"
    r"|ancestors|descendants|parents|children|graphType|simulate(SEM|Logistic|_data)"
    r"|bn\.fit|custom\.fit"
)
_TRANSFORMING = re.compile(
    r"ancestorGraph|backDoorGraph|canonicalize|equivalenceClass|moralize|orientPDAG|toMAG|cpdag"
    r"|(measurement|structural)Part|dag_(saturate|prune)|(set|drop|reverse)\.(arc|edge)|update_dag"
)

# Functions that run code which is not in sight, and those that call a function on each item.
RUNNING = ("source", "sys.source", "eval", "list2env")
MAPPING = ("lapply", "sapply", "Map", "mapply", "map", "imap", "map2")

PIPES = ("|>", "%>%", "%<>%", "%T>%", "%!>%", "%>>%")

MAKERS = (*BY_FORMULAS, *BY_TEXT, *FITS)
# A statement with one of these is too important to skip. A fit is not: its model stands elsewhere.
_ESSENTIAL = (*BY_FORMULAS, *BY_TEXT, *ROLE_FUNCTIONS, *ADJUSTING, "setVariableStatus")
ABOUT_GRAPHS = re.compile(rf"\b({'|'.join(map(re.escape, _ESSENTIAL))})\(")


def keeps_graph(function: str) -> bool:
    return bool(_KEEPING.fullmatch(function))


def makes(function: str) -> Makes:
    if _VIEWING.fullmatch(function):
        return Makes.VIEW
    return Makes.GRAPH if _TRANSFORMING.fullmatch(function) else Makes.ANYTHING
