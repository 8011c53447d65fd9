"""The signs of R code in a text that is not yet parsed, or that cannot be."""

from __future__ import annotations

import re

from .._shared.errors import blanked
from . import vocabulary
from .chunks import is_notebook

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
# An assignment of a call or a string, or a call that takes a string or a formula.
_ONLY_IN_CODE = re.compile(r"""<-\s*(?:[\w.:]+\(|["'])|\w\(\s*(?:\w+\s*=\s*)?r?["']|\([^()]*~""")
_OTHER_CALL = re.compile(
    rf"^[ \t]*(?:[\w.$]{{1,80}}[ \t]*<-[ \t]*[\w.:]+|library"
    rf"|{_ASSIGNED}?(?:\w+::)?(?:{vocabulary.UNREAD.pattern}))\(",
    re.MULTILINE,
)
_DAGIFY = re.compile(r"\bdagify\s*\(")
_QUOTED_OR_PARENTHESIS = re.compile(r""""[^"]*"|'[^']*'|`[^`]*`|[()]""")


def is_certain(text: str) -> bool:
    """Tell whether the text has a line that only R code with a graph would have."""
    return is_notebook(text) or bool(_STATEMENT.search(text))


def looks_like(text: str) -> bool:
    """Tell whether the text has a call or a string with a graph, outside a comment."""
    code = _uncommented(text)
    if is_notebook(text) or _MODEL_STRING.search(code):
        return True
    return bool(_CALL.search(_QUOTED_OR_COMMENT.sub("", code)))


def has_other_calls(text: str) -> bool:
    """Tell whether the text has a call of R, though none that defines a graph for ciflyc."""
    return bool(_OTHER_CALL.search(_QUOTED_OR_COMMENT.sub("", text)))


def has_statements(text: str) -> bool:
    """Tell whether the text has code, and not only words that look like a call."""
    code = _uncommented(text)
    return is_notebook(text) or bool(_ONLY_IN_CODE.search(code) or _MODEL_STRING.search(code))


def lone_model(text: str) -> str | None:
    """Return a `dagify` call or a model string, with blanks in place of all that is before it.

    Return None unless the text has one, and nothing else in it could define or change a graph.
    """
    code = _uncommented(text)
    span = _dagify_span(code) or ((found := _MODEL_STRING.search(code)) and found.span())
    if not span:
        return None
    start, end = span
    rest = f"{code[:start]}\n{code[end:]}"
    if "~" not in code[start:end] or "~" in rest or vocabulary.ABOUT_GRAPHS.search(rest):
        return None
    return blanked(code[:start]) + code[start:end]


def _dagify_span(code: str) -> tuple[int, int] | None:
    if call := _DAGIFY.search(code):
        depth = 0
        for found in _QUOTED_OR_PARENTHESIS.finditer(code, call.start()):
            depth += {"(": 1, ")": -1}.get(found[0], 0)
            if depth == 0:
                return call.start(), found.end()
    return None


def _uncommented(text: str) -> str:
    return _QUOTED_OR_COMMENT.sub(lambda found: found[1] or "", text)
