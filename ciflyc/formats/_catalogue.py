"""The file formats, and how to tell which one a text has. A new format is listed here."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ciflyc_runtime import Graph

from ._matrices import market
from ._r import reading as r
from ._r import signs
from ._shared.errors import NeedlessName as NeedlessName  # Stored pickles look for it here.
from ._text import (
    bayes_nets,
    bnlearn,
    chains,
    csv,
    dagitty,
    dagitty_legacy,
    dot,
    gml,
    graphml,
    json,
    lavaan,
    tetrad,
)


@dataclass(frozen=True)
class Format:
    extensions: tuple[str, ...]
    megabytes: int  # the most that is read; slow parsers get less
    read: Callable[..., Graph]
    write: Callable[[Graph], str] | None = None
    holds_matrices: bool = False  # if so, `read` takes the convention too
    holds_several: bool = False  # if so, `read` takes the name of one graph too


def _read_lavaan(text: str, name: str | int | None) -> Graph:
    """The formulas may stand in R code, since the format `lavaan` is older than the format `r`."""
    if signs.looks_like(text):
        return r.read(text, name)
    refuse_name(name, "lavaan")
    return lavaan.read(text)


def refuse_name(name: str | int | None, format: str) -> None:
    if name is not None:
        raise NeedlessName(
            f"a name picks one of several graphs, and {format} holds one; leave it out"
        )


_write_tsv = functools.partial(csv.write, separator="\t")

FORMATS = {
    "json": Format((".json",), 50, json.read, json.write),
    "csv": Format((".csv",), 50, csv.read, csv.write, holds_matrices=True),
    "tsv": Format((".tsv", ".tab"), 50, csv.read, _write_tsv, holds_matrices=True),
    "dagitty": Format((".dagitty", ".dag"), 2, dagitty.read, dagitty.write, holds_several=True),
    "lavaan": Format((".lav", ".lavaan"), 2, _read_lavaan, holds_several=True),
    "r": Format((".r", ".rmd", ".qmd", ".rmarkdown", ".rnw"), 2, r.read, holds_several=True),
    "tetrad": Format((".tetrad",), 10, tetrad.read, holds_several=True),
    "bnlearn": Format((".bnlearn",), 10, bnlearn.read),
    "bif": Format((".bif",), 50, bayes_nets.read_bif),
    "hugin": Format((), 50, bayes_nets.read_hugin),  # `.net` is also Pajek's, and edge lists'
    "dot": Format((".dot", ".gv"), 10, dot.read, dot.write, holds_several=True),
    "gml": Format((".gml",), 10, gml.read),
    "graphml": Format((".graphml",), 50, graphml.read, holds_several=True),
    "mtx": Format((".mtx", ".mm"), 50, market.read, holds_matrices=True),
}

_BY_EXTENSION = {suffix: name for name, f in FORMATS.items() for suffix in f.extensions}

# How each format's text begins, after any comments. The first that matches decides.
_NAME = r"""(\s+[-\w.]+|\s*"[^"]*"|\s*'[^']*'|\s*<(?!-)[^>]*>)?"""
_NAME_AND_BRACE = rf"\b{_NAME}\s*((//.*\n|/\*.*?\*/)\s*)?\{{"
_OPENINGS = {
    "mtx": r"%%MatrixMarket",
    "json": r"\{\s*[\"}]",
    "bnlearn": r"\[[^\[\]\"\n]+\]\s*(\[|\Z)|" + bnlearn.AS_PRINTED,
    "gml": r"((Creator|Version)\b.*\n\s*){0,2}graph\s*\[",
    "graphml": r"(?=<)(?s:.*?)<(\w+:)?graphml\b",
    "dot": r"(strict\s+)?(di)?graph" + _NAME_AND_BRACE,
    "dagitty": r"(c?pdag|dag|mag|pag|admg)" + _NAME_AND_BRACE,
    "bif": r"(network\b|variable\s)[^{};,\n]*(\n\s*)?\{",
    "hugin": r"(net|(class|((discrete|continuous)\s+)?node)\s+\w+)\s*\{",
}
_COMMENTS = re.compile(r"(\s|#.*|//.*|%(?!%Matrix).*|/\*(?s:.*?)\*/)*", re.IGNORECASE)
_DAGITTY_EDGE = re.compile(rf"->|<-|@-[-@]|--@|\s--\s|[\w\"'] ?(?:{chains.SIGN}) ?[\w\"']")


def named_by(path: str | os.PathLike[str]) -> str | None:
    return _BY_EXTENSION.get(Path(path).suffix.lower())


def detect(text: str, by_name: str | None, convention: str | None) -> str:
    """Return the text's format. `by_name` is the one that the file's extension suggests."""
    head = text[:100_000]
    comments = _COMMENTS.match(head)
    opening = head[comments.end() :] if comments else head
    by_opening = next(
        (name for name, start in _OPENINGS.items() if re.match(start, opening, re.IGNORECASE)), None
    )
    if by_name == "dot" and by_opening == "dagitty":  # DoWhy takes either under the one name
        return "dagitty"
    if by_name == "r" and by_opening in ("dagitty", "dot"):  # saved from R's editor
        return by_opening
    if by_name not in (None, "r"):
        return by_name
    if by_name is None and by_opening:
        return by_opening

    code = text[: FORMATS["r"].megabytes * 10**6]  # Its first sign of a graph may come late.
    is_code = signs.looks_like(code)
    has_formulas = is_code or lavaan.looks_like(code)
    by_layout = by_opening or _by_layout(head, convention, has_formulas)
    if by_name == "r" and "->" in head and not re.search(r"<-|[(=]", head):
        by_layout = by_layout or "dagitty"  # Only arrows: R code would call or assign something.
    if by_name == "r" or signs.is_certain(code):
        # The title of an edge list, or a node such as `growth(t)`, can pass for a call of R.
        return by_layout if by_layout and not signs.has_statements(code) else "r"
    if by_layout:
        return by_layout
    if is_code or signs.has_other_calls(code):
        return "r"
    if has_formulas:
        return "lavaan"
    return "dagitty" if _DAGITTY_EDGE.search(head) else "csv"


def _by_layout(head: str, convention: str | None, has_formulas: bool) -> str | None:
    """Return the format that a heading or a block of nodes shows, which may follow a title."""
    if tetrad.NODES_HEADING.search(head):
        return "tetrad"
    if title := dagitty.title(head):
        is_dot = re.match(_OPENINGS["dot"], head[len(title) :].lstrip(), re.IGNORECASE)
        return "dot" if is_dot else "dagitty"
    if convention is not None:
        return "csv"
    # A comment among formulas, such as "# cause effect", is no header.
    if csv.has_edge_header(re.sub(r"#.*", "", head) if has_formulas else head):
        return "csv"
    return "dagitty" if dagitty_legacy.has_node_block(head) else None
