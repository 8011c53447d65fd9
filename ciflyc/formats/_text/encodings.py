"""From a graph file's bytes to its text, with a warning where the encoding is a poor guess."""

from __future__ import annotations

import re

from ciflyc._files import guess_encoding, marked_encoding
from ciflyc._warnings import warn
from ciflyc_runtime import GraphError

from .._shared.advice import option
from .._shared.errors import show

_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*\sencoding=["'](?!(?i:utf))([\w-]+)""")

# A Western word takes its accents from one of these: French, Iberian, Italian, Germanic, Nordic.
_ALPHABETS = ("àâæçéèêëîïôœùûüÿ", "áàâãçéèêíïñóòôõúüªº", "àèéìíòóùú", "äöüßéèëï", "åäöæøéüšž")
_SHORT_WORDS = ("à", "é", "è", "å", "ö", "ø", "µ", "ª", "º")
_PUNCTUATION = "\xa0\xad\u2018\u2019\u201c\u201d\u201e\u2013\u2014\xb4\xb7\xd7«»¿¡…•°±²³€£§©®™‰½¼¾"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")


def decoded(data: bytes, encoding: str | None) -> str:
    """Go by a byte-order mark, else by `encoding`, else by an XML declaration, else guess."""
    declared = _XML_DECLARATION.match(data)
    known = marked_encoding(data) or encoding or (declared and declared[1].decode())
    chosen = known or guess_encoding(data)
    advice = f"save it as UTF-8, or name its encoding, as in {option('encoding', 'cp1251')}"
    try:
        text = data.decode(chosen)
    except LookupError:
        raise GraphError(f"unknown encoding {show(chosen)}; {advice}") from None
    except ValueError:
        tried = chosen if known else "UTF-8, UTF-16 or Windows-1252"
        raise GraphError(f"not text in {tried}; {advice}") from None
    if chosen == "cp1252" and not known:
        words = (found[0] for found in _WORD.finditer(text) if not found[0].isascii())
        if garbled := next(filter(_looks_garbled, words), None):
            warn(f"the file is read as Windows-1252, and {show(garbled)} looks wrong; {advice}")
    return text


def _looks_garbled(word: str) -> bool:
    """Tell whether no Western language would spell this, as happens to another code page's text."""
    # Punctuation stands around words. Inside one, only apostrophes, dashes and spaces are usual.
    parts = re.split("[\xa0\xad\u2019\u2013\u2014\xb4\xb7\xd7]", word.strip(_PUNCTUATION))
    for part in parts:
        accents = {letter for letter in part.lower() if not letter.isascii()} - {"µ"}
        if not accents or part.lower() in _SHORT_WORDS:
            continue
        if (
            not any(accents <= set(alphabet) for alphabet in _ALPHABETS)
            or not re.search("[A-Za-z]", part)
            or re.search("[a-z][À-ÞŠŒŽŸ]$|[^A-Za-z]{4}", part)
        ):
            return True
    return False
