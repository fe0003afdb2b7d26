"""Two ways to run the command: quickly in this process, or for real in another."""

import json
import sys

from typer.testing import CliRunner

from fastbta.cli import app

COMMAND = [sys.executable, "-m", "fastbta"]


def run(*arguments, **options):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)


def record(*arguments, **options):
    """What `fastbta analyze --json` prints."""
    result = run("analyze", "--json", *arguments, **options)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments):
    """The message with which the command refuses bad input."""
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr
