"""The `ciflyc` command."""

from __future__ import annotations

import sys
from collections.abc import Iterator, MutableMapping
from importlib import import_module

import click

from .. import __version__
from .console import Commands

# For each command, its module and its function. Each is imported only when it is needed.
_COMMANDS = {
    "check": ("check", "check"),
    "compile": ("compile", "compile_command"),
    "diff": ("diff", "diff"),
    "distance": ("distance", "distance"),
    "explain": ("tables", "explain"),
    "identify": ("identify", "identify"),
    "run": ("query", "run"),
    "tables": ("tables", "tables"),
}


class _OnDemand(MutableMapping[str, click.Command]):
    """The commands by name."""

    def __init__(self) -> None:
        self._commands: dict[str, click.Command | None] = dict.fromkeys(_COMMANDS)

    def __getitem__(self, name: str) -> click.Command:
        command = self._commands[name]
        if command is None:
            module, function = _COMMANDS[name]
            command = self[name] = getattr(import_module(f".{module}", __name__), function)
        return command

    def __setitem__(self, name: str, command: click.Command) -> None:
        # Without this, click would cut a summary that does not fit on one line of `--help`.
        command.short_help = command.get_short_help_str(limit=sys.maxsize)
        self._commands[name] = command

    def __delitem__(self, name: str) -> None:
        del self._commands[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._commands)

    def __len__(self) -> int:
        return len(self._commands)


@click.group(
    cls=Commands, commands=_OnDemand(), context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, prog_name="ciflyc", message="%(prog)s %(version)s")
def main() -> None:
    """Compile CIfly rule tables to fast Python modules.

    TABLE is a file, or a name that `ciflyc tables` lists.
    """
