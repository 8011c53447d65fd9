"""Calling the command in this process."""

import os

import pytest
from click.testing import CliRunner

from ciflyc._cli import main

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def cli(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(main, arguments, stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    assert "a fault in ciflyc" not in result.output
    return result.output
