"""Users' text as a string in Graphviz's DOT language."""

import re

# Graphviz refuses a quoted string of more than 16 kB, but joins shorter ones.
_CHUNK = 2000
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "&": "&amp;"})
_NOT_TEXT = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def quote(text: str) -> str:
    """Return a quoted DOT string that, as a label, shows exactly this text."""
    text = _NOT_TEXT.sub(lambda found: ascii(found[0])[1:-1], text)
    chunks = [text[i : i + _CHUNK] for i in range(0, len(text), _CHUNK)] or [""]
    return " + ".join(f'"{chunk.translate(_ESCAPES)}"' for chunk in chunks)
