"""Advice in the terms of whoever reads it: a Python programmer, or a user of the command.

Turn advice into text only when a message is made. At import, its reader is not yet known.
"""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_IS_FOR_COMMAND = ContextVar("is_for_command", default=False)


@contextmanager
def for_the_command() -> Iterator[None]:
    """Within this block, advice names the command's flags and no function of ciflyc."""
    token = _IS_FOR_COMMAND.set(True)
    try:
        yield
    finally:
        _IS_FOR_COMMAND.reset(token)


@dataclass(frozen=True)
class Advice:
    """Two wordings, of which `str` picks one. So this may be made at import."""

    python: str
    command: str

    def __str__(self) -> str:
        return self.command if _IS_FOR_COMMAND.get() else self.python


def option_name(name: str) -> Advice:
    return Advice(python=f"{name}= (--{name})", command=f"--{name}")


def option(name: str, value: str) -> Advice:
    flag = f"--{name} {shlex.quote(value)}"
    return Advice(python=f'{name}="{value}" ({flag})', command=flag)


def choice(name: str, values: Iterable[str]) -> str:
    verb = Advice(python="pass", command="give")
    return f"{verb} {option_name(name)} as one of: {', '.join(values)}"


def attribute(key: str, value: str) -> Advice:
    """Each file format has its own syntax for an attribute, so the command describes it."""
    return Advice(
        python=f"{key}={value!r}", command=f"the attribute `{key}` with the value `{value}`"
    )
