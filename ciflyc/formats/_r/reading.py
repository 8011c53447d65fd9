"""From R code to one graph: finding the graphs, picking one, and setting its roles."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.wording import with_the_rest

from .._shared import limits, settled
from .._shared.advice import option, option_name
from .._shared.attributes import Doubts
from .._shared.errors import error_at, show
from .._shared.node_marks import roles_from
from .._text import lavaan
from . import definitions, signs
from .chunks import chunks
from .script import Script
from .tokens import NotCode
from .values import Text, Version, items_of
from .variables import Candidate

_MOST_LISTED = 20


def read(text: str, name: str | int | None) -> Graph:
    """Read the one graph of the code, or the one that has this name or position."""
    try:
        return _read(text, name)
    except RecursionError:  # Operators nest without any bracket, as in `- - - x`.
        raise limits.NESTING.error() from None


def _read(text: str, name: str | int | None) -> Graph:
    if name is None and not signs.is_certain(text) and lavaan.is_formulas(text):
        return lavaan.read(text)  # Bare formulas are valid R, and are saved as such.
    try:
        script, candidates = _followed(text)
    except NotCode as error:
        # A model that was pasted among notes, or cut out of longer code, is still one model.
        excerpt = signs.lone_model(text)
        if excerpt is None:
            raise GraphError(str(error)) from None
        script, candidates = _followed(excerpt)
        line = candidates[0].line
        warn(f"line {line}: only this model is read, since the text around it is not R code")
    if name is None:
        candidates = _rivals(candidates)
    version = _picked(candidates, name).version
    with settled.stating(settled.LATENT, version.latent):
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
    if name is None and script.calls.unread:
        warn(f"{_unread(script)}; the graph of line {version.definition.line} is read in its place")
    return graph


def _unread(script: Script) -> str:
    line, function = min(script.calls.unread.items())
    return f"`{function}` on line {line} seems to make a graph, which ciflyc does not read"


def _followed(text: str) -> tuple[Script, list[Candidate]]:
    """Follow all of the code. Return its state in the end, and its graphs, of which it has some."""
    script = Script()
    for chunk in chunks(text):
        script.follow(chunk)
    if candidates := _candidates(script):
        return script, candidates
    if signs.lone_model(text) is None:  # Code that was skipped may be the cause.
        script.calls.doubts.warn()
    if script.variables.side_graphs:
        line, function = min(script.variables.side_graphs.items())
        raise NotCode(
            f"line {line}: the code's own function `{function}` makes the graph, and ciflyc runs "
            "no R; write the graph out in a direct call of dagify or dagitty"
        )
    unread = f"{_unread(script)}; " if script.calls.unread else ""
    raise NotCode(
        f"found no graph in the R code; {unread}ciflyc looks for dagitty, dagify, check_dag, "
        "grViz, model2network and the model strings of lavaan"
    )


def _rivals(candidates: list[Candidate]) -> list[Candidate]:
    """Return the candidates among which the user must choose.

    There is no choice if the code writes out only one graph, and each copy of that graph has the
    same latent nodes. So it is with `adjusted <- control_for(d, "z")`, which is made for a plot.
    """
    written = [c for c in candidates if c.version.definition.is_written]
    if len(candidates) == 1 or len({c.version.model for c in written}) != 1:
        return candidates
    first = written[0]
    others = {n: c for n, c in enumerate(candidates, 1) if c is not first}
    warn(
        f"the graph of line {first.line} is read; the code also holds {_listing(others)}; "
        f"{option_name('name')} picks one without this warning"
    )
    return [first]


def _candidates(script: Script) -> list[Candidate]:
    """Return the graphs in the order of the file, with the strings that no call is seen to take."""
    taken = script.calls.of_text
    unused = [text for text in script.variables.text_names if text not in taken]
    formats = {}
    for text in unused:
        format = definitions.format_of(text)
        if format:
            formats[text] = format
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
    names = found[last].names
    has_unique_name = bool(names) and len(_called(numbered, names[0])) == 1
    example = option("name", names[0] if has_unique_name else str(last))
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
    return with_the_rest(entries, len(numbered))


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
