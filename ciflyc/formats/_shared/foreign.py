"""Formats that people bring and ciflyc does not read, each with advice on what to do."""

from __future__ import annotations

import re

from ciflyc._warnings import warn
from ciflyc_runtime import GraphError

from .advice import Advice
from .edge_data import FOR_LAGS

_AS_TETRAD_TEXT = "in Tetrad, save the graph as text; if it is a MAG or a PAG, read it with"
_VIA_TETRAD = Advice(
    python=f"{_AS_TETRAD_TEXT} kind= (--kind)", command=f"{_AS_TETRAD_TEXT} --kind"
)
_VIA_PGMPY = Advice(
    python="load it with pgmpy and pass the model, or save it as BIF",
    command="save it as BIF, which pgmpy can do",
)
_VIA_NETWORKX = Advice(
    python="save it as GraphML, or load it with networkx and use from_networkx",
    command="save it as GraphML",
)
_VIA_NUMPY = Advice(
    python="load it with numpy.load, and use from_matrix",
    command="in the program that made the matrix, save it as CSV, and read that with --convention",
)
_VIA_PICKLE = Advice(
    python="if you trust it, load it with pickle and pass the object",
    command="in the program that made it, save the graph as GraphML, or as CSV with the header "
    "`from,to`; or save its matrix as CSV, and read that with --convention",
)
_VIA_FRAME = Advice(
    python="save it as CSV, or load it with pandas or polars and pass the frame",
    command="save it as CSV",
)
_IN_PYTHON = "in that code, pass the graph object to ciflyc, or its string to parse_graph"
_EXPORT_R = "export its R code as a script, and read that"
_BLOCK_ALONE = "save the fenced block with the graph alone, without its fences"
_AS_BIF = "save it as BIF or as Hugin .net"
_AS_CSV = "save the sheet as CSV"
# Only `from,to` would lose the bidirected edges and the latent nodes.
_AS_EDGES = "write it as CSV with the header `from,to,type`, in rows like `a,b,<->` and `u,,latent`"
_FROM_R = "read the R script that made it, or save a DAGitty graph with writeLines"

# A pattern for the first bytes, what the file is, and what to do.
_BINARY: tuple[tuple[bytes, str, str | Advice], ...] = (
    (rb"(?s)PK\x03\x04.*(xl/|spreadsheet)|\xd0\xcf\x11\xe0", "a spreadsheet's workbook", _AS_CSV),
    # The name of an archive's first file begins at its 31st byte.
    (rb"(?s)PK\x03\x04.{26}[ -~]+\.npy", "an archive of numpy arrays", _VIA_NUMPY),
    (rb"PK\x03\x04", "a workbook or a zip archive", "save it as CSV, or unpack it"),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ", "a compressed file or R data", f"unpack it, or {_FROM_R}"),
    (rb"RD[AX]\d\n[ABX]\n|X\n\0\0\0", "R data", _FROM_R),
    (rb"\x93NUMPY", "a numpy array", _VIA_NUMPY),
    (rb"\x80[\x02-\x05]", "a pickle", _VIA_PICKLE),
    (rb"PAR1\x15|ARROW1\0", "Parquet or Arrow", _VIA_FRAME),
    (rb"\x89PNG|\xff\xd8\xff|%PDF-", "a picture", "read the file from which it was drawn"),
)


def _row(*headings: str) -> str:
    """Return a pattern for one of the first lines that has all these cells."""
    cells = (rf'(?=(.*[,;\t"])?{heading}([,;\t"]|$))' for heading in headings)
    return r"(?m)\A(.*\n){0,5}" + "".join(cells)


def _xml(tag: str) -> str:
    """Return a pattern for XML that has this tag and is not GraphML."""
    return rf"(?s)\A\s*(?=<)(?!.*<(\w+:)?graphml).*<({tag})"


# These are tried only on text that no reader could read, so they need not be exact.
_TEXT: tuple[tuple[str, str, str | Advice], ...] = (
    (_xml(r"BIF\b"), "XMLBIF", _VIA_PGMPY),
    (_xml(r"smile\b"), "GeNIe's XDSL", _VIA_PGMPY),
    (_xml(r"gexf\b"), "GEXF", _VIA_NETWORKX),
    (_xml(r"variables\b|bayesNet\b"), "Tetrad's XML", _VIA_TETRAD),
    (_xml(r"Workbook\b|office:|html\b|table\b"), "a spreadsheet or a web page", _AS_CSV),
    (_xml(r"svg\b"), "a picture", "read the file from which it was drawn"),
    (_xml(r"\?xml|/\w"), "XML, but not GraphML", _AS_EDGES),
    (r'"(edgesSet|namesHash|endpoint1)"\s*:|:\s*"MEASURED"', "Tetrad's JSON", _VIA_TETRAD),
    (r'"elements"\s*:\s*[{\[]', "Cytoscape's JSON", _VIA_NETWORKX),
    (r"(?im)^\*vertices\s+\d", "Pajek's format", _VIA_NETWORKX),
    (r"\[DNET-1\]|(?m:^bnet\s+\w+\s*\{)", "Netica's format", _AS_BIF),
    (r"(?m)^\s*net\s+\w+\s*\{(?s:.*)\b(HEADER\s*=|TYPE\s*=\s*\w+;)", "GeNIe's DSL", _AS_BIF),
    (r"(?m)^belief network\b", "the DSC format", _AS_BIF),
    (r"\A\s*(BAYES|MARKOV)\s+\d", "the UAI format", _VIA_PGMPY),
    (r"(?m)^[ \t]*(graph|flowchart) +(T[BD]|BT|LR|RL)\b(?!\s*\{)", "a Mermaid chart", _AS_EDGES),
    (r"\\begin\{tikzpicture\}", "a TikZ picture", _AS_EDGES),
    (
        _row("name", "direction", "to"),
        "ggdag's table",
        'save the DAG itself, with writeLines(pull_dag(table), "graph.dagitty")',
    ),
    (_row("Variable i", "Time lag of i"), "tigramite's table of lags", FOR_LAGS),
    (_row("v", "w", "e"), "DAGitty's table of edges", "save the DAG itself, with writeLines"),
    (_row("lhs", "op", "rhs"), "lavaan's parameter table", "save the model's formulas instead"),
)
_JUPYTER = re.compile(r'\A\s*\{(?s:.*?)"(cell_type|nbformat|kernelspec)"\s*:')
_R_KERNEL = re.compile(r'"(language|name)"\s*:\s*"(R|r|ir)"')
_PYTHON = re.compile(
    r"^(import [\w.]+( as \w+|(, ?[\w.]+)*)[ \t]*(#.*)?$|from [\w.]+ import [\w(*]"
    r"|def \w+\(.*:$|[ \t]*\w+ ?= ?[rf]?(\"{3}|'{3}))",
    re.MULTILINE,
)
_FENCE = re.compile(r"^[ \t>]*(```|~~~)", re.MULTILINE)


def refuse_binary(data: bytes) -> None:
    for pattern, name, way_on in _BINARY:
        if re.match(pattern, data[:10_000]):
            raise _refusal(name, way_on)


def refuse_text(text: str) -> None:
    """Raise an error that names the text's format, if that is a known one."""
    if _JUPYTER.match(text):
        advice = _EXPORT_R if _R_KERNEL.search(text) else _IN_PYTHON
        raise _refusal("a Jupyter notebook", advice) from None
    for pattern, name, way_on in _TEXT:
        if re.search(pattern, text[:10_000]):
            raise _refusal(name, way_on) from None
    refuse_wrapping(text)


def refuse_wrapping(text: str) -> None:
    """Raise an error if the text is Python or Markdown, in which a graph may stand."""
    if _is_python(text):
        raise _refusal("Python code", _IN_PYTHON) from None
    if _FENCE.search(text):
        raise _refusal("Markdown", _BLOCK_ALONE) from None


def warn_of_python(text: str) -> None:
    """Python's assignments of strings are R's too, so R's reader finds some of them."""
    if _is_python(text):
        warn(
            f"this is Python code, but is read as R, so the wrong string may be read; {_IN_PYTHON}"
        )


def _is_python(text: str) -> bool:
    # Without any call or assignment, `import prices` is rather two nodes.
    return ("=" in text or "(" in text) and bool(_PYTHON.search(text))


def _refusal(name: str, way_on: str | Advice) -> GraphError:
    return GraphError(f"this is {name}, which ciflyc does not read; {way_on}")
