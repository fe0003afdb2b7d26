"""The `fastbta` command. Each subcommand is one function, in the module of the same name.

Every run imports all of them, so they import whatever is slow to load inside the function.
"""

import importlib.util
from typing import Annotated

import typer

from fastbta._version import __version__
from fastbta.cli import console
from fastbta.cli.flags import with_flags

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        console.say(f"fastbta {__version__}")
        raise typer.Exit


@app.callback()
def _fastbta(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Singular nodes, motifs and fingerprints of networks."""


for _name in ("analyze", "compare", "explore", "experiments", "scaling"):
    if importlib.util.find_spec(f"fastbta.cli.{_name}"):
        _command = getattr(importlib.import_module(f"fastbta.cli.{_name}"), _name)
        app.command()(console.session()(with_flags(_command)))


def main() -> None:
    """Run the command line."""
    app(prog_name="fastbta")
