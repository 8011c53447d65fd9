"""Commands that a user can paste into the usual shell of this system."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Iterable


class PosixShell:
    mention = ""

    def running(self, words: Iterable[str]) -> str:
        return shlex.join(words)

    def writing(self, text: str, file: str) -> str:
        return f"printf %s {shlex.quote(text)} > {shlex.quote(file)}"


class PowerShell:
    """Windows also has cmd.exe, but that has no way to quote every text."""

    mention = ", in PowerShell"

    def running(self, words: Iterable[str]) -> str:
        return " ".join(map(self._quoted, words))

    def writing(self, text: str, file: str) -> str:
        return self.running(["Set-Content", file, text])

    def _quoted(self, word: str) -> str:
        if re.fullmatch(r"-s|[A-Za-z_][\w./\\=-]*", word, re.ASCII):
            return word
        # PowerShell takes typographic quotes for plain ones, and a doubled quote for one.
        return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"


def this_shell() -> PosixShell | PowerShell:
    return PowerShell() if sys.platform == "win32" else PosixShell()
