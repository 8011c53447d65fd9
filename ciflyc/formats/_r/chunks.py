"""The code in a script, in a console's transcript, or in R Markdown, Quarto or Sweave."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from . import vocabulary

# knitr lets a chunk be indented, or stand in a block quote.
_FENCE = re.compile(r"(?P<margin>[ \t>]*)(?P<ticks>`{3,})(?P<header>[^`]*|[ \t]*\{.*)")
_ENGINE = re.compile(r"\{[ \t]*(\w[-\w]*)(?:[ \t,](.*))?\}")
_IN_BROWSER = ("webr", "webr-r")  # Quarto's names for R that runs in the reader's browser
_INLINE = re.compile(r"(?<!`)`(?:r|\{r\}) ([^`]+)`")
_QUOTED = re.compile(r""""[^"\n]*"|'[^'\n]*'""")
_FROM_FILE = re.compile(r"(?:^|[ \t,])(child|file|code)[ \t]*[:=]", re.MULTILINE)
_SWEAVE = re.compile(r"[ \t]*<<(.*)>>=\s*")
_NOTEBOOK = re.compile(r"^[ \t>]*`{3,}[ \t]*(\{[ \t]*\w|[rR][ \t]*$)|^<<.*>>=", re.MULTILINE)
_OPTION_LINE = re.compile(r"^[ \t]*(?:#|//)\|(.*)", re.MULTILINE)
_NOT_ALWAYS_RUN = re.compile(r"\beval[ \t]*[:=](?![ \t]*(?:TRUE|True|true|T|yes)\b)")
_TRANSCRIPT = re.compile(r"\s*(> |R version \d)")
_ASSIGNMENT = re.compile(r"[\w.$()]+[ \t]*<-")
_LABEL = re.compile(r"""\blabel[ \t]*[:=][ \t"']*([-\w.]+)""")


@dataclass(frozen=True)
class Chunk:
    code: str
    line: int  # that of the code's first line
    language: str = "r"
    is_run: bool = True  # It is false for `eval=FALSE`, and for an `eval` that is computed.
    label: str | None = None
    includes_file: bool = False  # whether an option such as `child` brings in more code


@dataclass(frozen=True)
class _Opening:
    """The line above a chunk."""

    margin: str
    closing: str  # a pattern for the line below the chunk
    language: str
    options: str


def is_notebook(text: str) -> bool:
    return bool(_NOTEBOOK.search(text))


def has_chunks_to_read(text: str) -> bool:
    """Tell whether this is a notebook with R or DOT in it, and not only with Python."""
    return is_notebook(text) and any(chunk.language in ("r", "dot") for chunk in _fenced(text))


def chunks(text: str) -> list[Chunk]:
    if not is_notebook(text):
        return [Chunk(_typed(text) if _TRANSCRIPT.match(text) else text, 1)]
    found = list(_fenced(text))
    if any(chunk.is_run and chunk.language == "r" for chunk in found):
        return found
    return [replace(chunk, is_run=True) for chunk in found]  # Plain Markdown only shows its code.


def _typed(transcript: str) -> str:
    """Return what was typed after R's prompts, with blank lines in place of its answers."""
    lines = transcript.split("\n")
    has_script = any(map(_ASSIGNMENT.match, lines))  # R prints no such line, so it is code too.
    typed = []
    for line in lines:
        if line.startswith(("> ", "+ ")):
            typed.append(line[2:])
        else:
            typed.append(line if has_script else "")
    return "\n".join(typed)


def _fenced(text: str) -> Iterator[Chunk]:
    """Yield the chunks, and the code that stands inline in the prose between them."""
    lines = text.split("\n")
    position = 0
    while position < len(lines):
        line = lines[position]
        position += 1
        if opening := _opening(line):
            body = list(_body(lines, position, opening))
            yield _chunk("\n".join(body), position + 1, opening.language, opening.options)
            position += len(body)
        else:
            inline = filter(vocabulary.ABOUT_GRAPHS.search, _INLINE.findall(line))
            yield from (Chunk(code, position, is_run=False) for code in inline)


def _opening(line: str) -> _Opening | None:
    if sweave := _SWEAVE.fullmatch(line):
        return _Opening("", r"[ \t]*@(\s.*)?", "r", sweave[1])
    if fence := _FENCE.fullmatch(line):
        header = fence["header"].strip()
        closing = rf"[ \t>]*{fence['ticks']}`*\s*"
        if engine := _ENGINE.fullmatch(header):
            language = engine[1].lower()
            language = "r" if language in _IN_BROWSER else language
            return _Opening(fence["margin"], closing, language, engine[2] or "")
        if header in ("r", "R", "{.r}"):
            return _Opening(fence["margin"], closing, "r", "eval=FALSE")
    return None


def _body(lines: list[str], start: int, opening: _Opening) -> Iterator[str]:
    """Yield the lines from `start` up to the closing one, without their margin."""
    for position in range(start, len(lines)):
        line = lines[position]
        # knitr lets a chunk end where the next begins. In `{verbatim}`, a chunk is only shown.
        if re.fullmatch(opening.closing, line) or (opening.language == "r" and _opening(line)):
            return
        is_blank = line.strip() == opening.margin.strip()
        is_reference = re.fullmatch(r"\s*<<.*>>\s*", line)  # to a chunk that is read where it is
        yield "" if is_blank or is_reference else line.removeprefix(opening.margin)


def _chunk(code: str, line: int, language: str, header: str) -> Chunk:
    options = "\n".join([header, *_OPTION_LINE.findall(code)])
    label = _LABEL.search(options) or re.match(r"[ ,]*([-\w.]+) *(?:,|$)", header)
    unquoted = _QUOTED.sub("''", options)  # A caption may hold any word.
    return Chunk(
        code,
        line,
        language,
        is_run=not _NOT_ALWAYS_RUN.search(unquoted),
        label=label[1] if label else None,
        includes_file=bool(_FROM_FILE.search(unquoted)),
    )
