"""From R code to one graph: finding the graphs, picking one, and setting its roles."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared import limits
from .._shared.attributes import Doubts
from .._shared.errors import error_at, option, show
from .._shared.node_marks import roles_from
from .._text import lavaan
from . import definitions, vocabulary
from .chunks import chunks, is_notebook
from .script import Script
from .values import Text, Version, items_of
from .variables import Candidate

_MOST_LISTED = 20

_MAKER = rf"(?:{'|'.join(map(re.escape, vocabulary.MAKERS + vocabulary.FROM_ELSEWHERE))})"
_ASSIGNED = r"(?:[\w.$]{1,80}[ \t]*(?:<-|=)\s*)"
_STATEMENT = re.compile(
    rf"^[ \t]*(?:> )?(?:{_ASSIGNED}?(?:[\w.:]{{0,80}}\([ \t]*{_ASSIGNED}?){{0,3}}"
    rf"(?:\w+::)?{_MAKER}\("
    r"|(?:library|require)\([\"']?(?:dagitty|ggdag|lavaan|DiagrammeR|bnlearn)\b)",
    re.MULTILINE,
)
_CALL = re.compile(rf"\b(?:(?:dagify\s*|dag|{_MAKER})\(|do\.call\({_MAKER}\b)")
_QUOTED_OR_COMMENT = re.compile(r"""("[^"]*"|'[^']*')|#.*""")
_MODEL_STRING = re.compile(
    rf"""^[ \t]*{_ASSIGNED}?(?:'[^'~]*~[^']*'|"[^"~]*~[^"]*")[ \t;]*$"""
    rf"""|^[ \t]*{_ASSIGNED}["']\s*(?:dag|pdag|mag|pag|digraph)\b[ \w]{{0,80}}\{{""",
    re.MULTILINE,
)


def is_certain(text: str) -> bool:
    """Tell whether the text has a line that only R code with a graph would have."""
    return is_notebook(text) or bool(_STATEMENT.search(text))


def looks_like(text: str) -> bool:
    """Tell whether the text has a call or a string with a graph, outside a comment."""
    code = _QUOTED_OR_COMMENT.sub(lambda found: found[1] or "", text)
    if is_notebook(text) or _MODEL_STRING.search(code):
        return True
    return bool(_CALL.search(_QUOTED_OR_COMMENT.sub("", code)))


def read(text: str, name: str | int | None) -> Graph:
    """Read the one graph of the code, or the one that has this name or position."""
    try:
        return _read(text, name)
    except RecursionError:  # Operators nest without any bracket, as in `- - - x`.
        raise limits.NESTING.error() from None


def _read(text: str, name: str | int | None) -> Graph:
    if name is None and not is_certain(text) and lavaan.is_formulas(text):
        return lavaan.read(text)  # Bare formulas are valid R, and are saved as such.
    script = Script()
    for chunk in chunks(text):
        script.follow(chunk)
    candidates = _candidates(script)
    if not candidates:
        script.calls.doubts.warn()
        raise GraphError(
            "found no graph in the R code; ciflyc looks for dagitty, dagify, check_dag, grViz, "
            "model2network and the model strings of lavaan"
        )
    version = _picked(candidates, name).version
    graph = _with_roles(version.definition.read(), version)
    for doubt in version.doubts:
        warn(doubt)
    script.calls.doubts.warn()
    if name is None and script.variables.side_graphs:
        line, function = min(script.variables.side_graphs.items())
        warn(
            f"line {line}: `{function}` makes another graph, which ciflyc cannot "
            f"compute; the graph of line {version.definition.line} is read"
        )
    return graph


def _candidates(script: Script) -> list[Candidate]:
    """Return the graphs in the order of the file, with the strings that no call is seen to take."""
    taken = script.calls.of_text
    unused = [text for text in script.variables.text_names if text not in taken]
    formats = {text: format for text in unused if (format := definitions.format_of(text))}
    found = script.variables.candidates()
    if not found and not formats:  # One regression is a graph only where there is no other.
        with_tilde = [text for text in unused if lavaan.looks_like(text.text)]
        valid = [text for text in with_tilde if lavaan.is_formulas(text.text)]
        formats = dict.fromkeys(valid or with_tilde, "formulas")  # A faulty one gets its error.
    parts = _parts_of([*taken, *formats])
    for text, format in formats.items():
        if text not in parts:
            version = Version(definitions.of_text("a string", format, text))
            if line := script.variables.replaced_texts.get(text):
                version = version.doubting(line, "the text is replaced by a computed value")
            found.append(Candidate(tuple(script.variables.text_names[text]), text.line, version))
    return sorted(found, key=lambda candidate: candidate.line)


def _parts_of(texts: Iterable[Text]) -> set[Text]:
    parts: set[Text] = set()
    waiting = list(texts)
    while waiting:
        new = set(waiting.pop().parts) - parts
        parts |= new
        waiting += new
    return parts


def _picked(candidates: list[Candidate], name: str | int | None) -> Candidate:
    numbered = dict(enumerate(candidates, 1))
    found = numbered if name is None else _called(numbered, name)
    if len(found) == 1:
        (candidate,) = found.values()
        return candidate
    if not found:
        raise GraphError(f"no graph is called {show(name)}; the code holds {_listing(numbered)}")
    last = max(found)
    telling = (own for own in found[last].names[:1] if len(_called(numbered, own)) == 1)
    example = option("name", next(telling, str(last)))
    count = f"{len(found)} graphs"
    problem = f"the code holds {count}" if name is None else f"{count} are called {show(name)}"
    raise GraphError(f"{problem}: {_listing(found)}; pick one, as in {example}")


def _called(numbered: dict[int, Candidate], name: str | int) -> dict[int, Candidate]:
    """Return the graphs that have this name, or else this name in a list, or else this number."""
    exact = {n: graph for n, graph in numbered.items() if name in graph.names}
    in_lists = {
        n: graph
        for n, graph in numbered.items()
        if isinstance(name, str) and any(own.endswith(f"${name}") for own in graph.names)
    }
    return exact or in_lists or {n: graph for n, graph in numbered.items() if str(n) == str(name)}


def _listing(numbered: dict[int, Candidate]) -> str:
    entries = [
        f"{number}. {show(c.names[0]) if c.names else c.version.definition.maker} (line {c.line})"
        for number, c in list(numbered.items())[:_MOST_LISTED]
    ]
    more = len(numbered) - len(entries)
    return ", ".join(entries) + (f" and {more} more" if more else "")


def _with_roles(graph: Graph, version: Version) -> Graph:
    """Return the graph with the roles that later statements and its labels give."""
    nodes = set(graph.nodes)
    roles: dict[str, set[Hashable]] = {role: set(members) for role, members in graph.roles.items()}
    for cast in sorted(version.casts, key=lambda cast: (cast.line, cast.role)):
        if strangers := sorted(cast.nodes - nodes):
            raise error_at(
                cast.line, f"{show(strangers[0])} is {cast.role}, but is not in the graph"
            )
        kept = roles.get(cast.role, set()) if cast.keeps_defined else set()
        roles[cast.role] = kept | cast.nodes

    doubts = Doubts()
    latent = roles.setdefault("latent", set())
    for node, label in items_of(version.labels):
        if node in nodes and node not in latent and isinstance(label, Text):
            advice = "if it is, name it in `latent =` or in `latents(...) <-`"
            if roles_from(node, {"label": label.text}, doubts, advice):
                latent.add(node)
    doubts.warn()
    edges = {type: graph.edges(type) for type in graph.edge_types}
    return Graph(edges, graph.nodes, {role: list(m) for role, m in roles.items()}, kind=graph.kind)
