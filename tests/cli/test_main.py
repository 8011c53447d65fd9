"""What all commands share: help, usage, warnings, interrupts and output that fails."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import ciflyc
from ciflyc._cli import main
from cli.calling import cli, posix
from support import python

pytestmark = pytest.mark.usefixtures("dsep_folder")


def test_version():
    assert python("-m", "ciflyc", "--version").stdout == f"ciflyc {ciflyc.__version__}\n"


@pytest.mark.parametrize(
    "arguments",
    [
        "compile",
        "compile dsep.txt --vendor",
        "compile dsep.txt --vendor --standalone -o p",
        "compile dsep.txt -o out.py",
        "compile dsep.txt -o - --check",
        "compile dsep.txt ancestors -o -",
        "run dsep.txt g.json -s X",
        "run dsep.txt g.json --format nonsense",
        "nonsense",
    ],
)
def test_bad_usage(arguments):
    assert "Usage:" in cli(*arguments.split(), status=2)


def test_help_has_whole_summaries():
    shown = " ".join(cli("--help").split())
    for name, command in main.commands.items():
        first_sentence = " ".join(command.help.split()).split(". ")[0]
        assert f"{name} {first_sentence}" in shown


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", ["tables", "compile dsep.txt -o -", "--help"])
def test_output_that_cannot_be_written(arguments, unbuffered):
    command, env = ("-m", "ciflyc", *arguments.split()), {"PYTHONUNBUFFERED": unbuffered}
    reader, writer = os.pipe()
    os.close(reader)
    process = python(*command, stdout=writer, env=env)
    os.close(writer)
    assert (process.returncode, process.stderr) == (1, "")
    if os.path.exists("/dev/full"):
        with open("/dev/full", "w") as full:
            process = python(*command, stdout=full, env=env)
        assert process.stderr == "error: cannot write the output: No space left on device\n"
        assert process.returncode == 1


@posix
def test_ctrl_c():
    os.mkfifo("slow.txt")
    command = [sys.executable, "-m", "ciflyc", "compile", "slow.txt"]
    child = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open("slow.txt", "w"):  # returns once the child is reading
        child.send_signal(signal.SIGINT)
    assert (child.communicate(timeout=60)[1].strip(), child.returncode) == ("Aborted!", 1)


def test_a_warning_is_one_plain_line():
    Path("g.gml").write_text(
        'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]'
    )
    pytest.importorskip("networkx")
    process = python("-m", "ciflyc", "run", "possible_descendants", "g.gml", "-s", "X=b")
    assert process.stdout == "a\nb\n"
    assert process.stderr.startswith("warning: ")
    assert process.stderr.count("\n") == 1
