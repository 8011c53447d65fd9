"""The code in a script, in a console's transcript, or in R Markdown, Quarto or Sweave."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

# knitr lets a chunk be indented, or stand in a block quote.
_FENCE = re.compile(r"(?P<margin>[ \t>]*)(?P<ticks>`{3,})(?P<header>[^`]*)")
_ENGINE = re.compile(r"\{[ \t]*(\w+)(?:[ ,](.*))?\}")
_SWEAVE = re.compile(r"[ \t]*<<(.*)>>=\s*")
_NOTEBOOK = re.compile(r"^[ \t>]*`{3,}[ \t]*(\{[ \t]*\w|[rR][ \t]*$)|^<<.*>>=", re.MULTILINE)
_OPTION_LINE = re.compile(r"^[ \t]*(?:#|//)\|(.*)", re.MULTILINE)
_NOT_ALWAYS_RUN = re.compile(r"\beval[ \t]*[:=](?![ \t]*(?:TRUE|True|true|T|yes)\b)")
_LABEL = re.compile(r"""\blabel[ \t]*[:=][ \t"']*([-\w.]+)""")


@dataclass(frozen=True)
class Chunk:
    code: str
    line: int  # that of the code's first line
    language: str = "r"
    is_run: bool = True  # It is false for `eval=FALSE`, and for an `eval` that is computed.
    label: str | None = None


@dataclass(frozen=True)
class _Opening:
    """The line above a chunk."""

    margin: str
    closing: str  # a pattern for the line below the chunk
    language: str
    options: str


def is_notebook(text: str) -> bool:
    return bool(_NOTEBOOK.search(text))


def chunks(text: str) -> list[Chunk]:
    if not is_notebook(text):
        return [Chunk(_typed(text) if text.lstrip().startswith("> ") else text, 1)]
    found = list(_fenced(text))
    if any(chunk.is_run and chunk.language == "r" for chunk in found):
        return found
    return [replace(chunk, is_run=True) for chunk in found]  # Plain Markdown only shows its code.


def _typed(transcript: str) -> str:
    """Return what was typed after R's prompts, with blank lines in place of its answers."""
    lines = transcript.split("\n")
    return "\n".join(line[2:] if line.startswith(("> ", "+ ")) else "" for line in lines)


def _fenced(text: str) -> Iterator[Chunk]:
    lines = text.split("\n")
    openings = [(i, opening) for i, line in enumerate(lines) if (opening := _opening(line))]
    # Sweave lets a chunk end where the next one begins.
    ends = [i for i, _ in openings[1:]] + [len(lines)]
    for (start, opening), end in zip(openings, ends, strict=False):
        code = "\n".join(_body(lines[start + 1 : end], opening))
        yield _chunk(code, start + 2, opening.language, opening.options)


def _opening(line: str) -> _Opening | None:
    if sweave := _SWEAVE.fullmatch(line):
        return _Opening("", r"[ \t]*@(\s.*)?", "r", sweave[1])
    if fence := _FENCE.fullmatch(line):
        header = fence["header"].strip()
        closing = rf"[ \t>]*{fence['ticks']}`*\s*"
        if engine := _ENGINE.fullmatch(header):
            return _Opening(fence["margin"], closing, engine[1].lower(), engine[2] or "")
        if header in ("r", "R"):
            return _Opening(fence["margin"], closing, "r", "eval=FALSE")
    return None


def _body(lines: list[str], opening: _Opening) -> Iterator[str]:
    """Yield the lines up to the closing one, without their margin."""
    for line in lines:
        if re.fullmatch(opening.closing, line):
            return
        is_blank = line.strip() == opening.margin.strip()
        is_reference = re.fullmatch(r"\s*<<.*>>\s*", line)  # to a chunk that is read where it is
        yield "" if is_blank or is_reference else line.removeprefix(opening.margin)


def _chunk(code: str, line: int, language: str, header: str) -> Chunk:
    options = "\n".join([header, *_OPTION_LINE.findall(code)])
    label = _LABEL.search(options) or re.match(r"[ ,]*([-\w.]+) *(?:,|$)", header)
    is_run = not _NOT_ALWAYS_RUN.search(options)
    return Chunk(code, line, language, is_run, label[1] if label else None)
