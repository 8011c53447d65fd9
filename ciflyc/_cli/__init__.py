"""The `ciflyc` command."""

from __future__ import annotations

import click

from .. import __version__
from .compile import compile_command
from .console import Commands
from .diff import diff
from .distance import distance
from .identify import identify
from .query import run
from .tables import check, explain, tables


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ciflyc", message="%(prog)s %(version)s")
def main() -> None:
    """Compile CIfly rule tables to fast Python modules.

    TABLE is a file, or a name that `ciflyc tables` lists.
    """


for _command in (compile_command, check, run, identify, distance, explain, diff, tables):
    main.add_command(_command)
