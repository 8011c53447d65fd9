"""Edges as ciflyc itself prints them: `a --> b <-> c`, with one chain on each line."""

from __future__ import annotations

import re

from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.errors import show

# A circle needs a blank beside it, or it would be a letter of the name.
SIGN = r"-->|<--|<->|---|(?<=\s)o-[->]|(?<=\s)o-o(?=\s)|[<-]-o(?=\s)"
_LETTER = r"[\w.\u0300-\u036f]"  # with combining accents
# A word may have hyphens, as `covid-19`, and a time, as `x[t-1]`. `1.` numbers a list.
_WORD = rf"(?!\d+\.\s){_LETTER}+(?:-(?!o\s){_LETTER}+)*(?:\[t(?:-\d+)?\])?"
_TOKEN = re.compile(
    rf"(?P<sign>{SIGN})|(?P<word>{_WORD})|(?P<quoted>\"[^\"\n]+\"|'[^'\n]+')"
    r"|(?P<end>[\n,;]|\Z)|(?P<other>\S)"
)
_CHAIN = re.compile(r"(?:(?:w+|q)(?:s(?:w+|q))+)?")  # over the first letters of the tokens' kinds


def read(text: str) -> Graph | None:
    """Return None unless the whole text is such chains."""
    builder = Builder()
    tokens: list[re.Match[str]] = []
    for token in _TOKEN.finditer(text):
        if token.lastgroup != "end":
            tokens.append(token)
            continue
        if not _CHAIN.fullmatch("".join(str(token.lastgroup)[0] for token in tokens)):
            return None
        _add_chain(builder, tokens)
        tokens.clear()
    if not builder.nodes:
        return None
    builder.warn_of_look_alikes()
    return builder.graph()


def _add_chain(builder: Builder, tokens: list[re.Match[str]]) -> None:
    signs = []
    words: list[list[str]] = [[]]
    for token in tokens:
        if token["sign"]:
            signs.append(token[0])
            words.append([])
        else:
            words[-1].append(token["word"] or token[0][1:-1])
    names = [" ".join(parts) for parts in words]
    for name, parts in zip(names, words, strict=True):
        if len(parts) > 1 and name not in builder.nodes:
            doubt = f"the words {show(name)} are read as one node"
            builder.doubts.add("words", f"{doubt}; if that is right, put them in double quotes")
    for a, sign, b in zip(names, signs, names[1:], strict=False):
        builder.node(a)
        builder.edge(a, sign, b)
