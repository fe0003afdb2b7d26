"""The `fastbta` command. Each subcommand is one function, in the module of the same name.

A run loads only the subcommand that it names. The help loads all of them, so they import whatever
is slow to load inside the function.
"""

import gc
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from fastbta._version import __version__
from fastbta.cli import console
from fastbta.cli.first_run import with_compiling_ahead
from fastbta.cli.flags import with_flags

COMMANDS = ("analyze", "compare", "convert", "explore", "experiments", "scaling", "compile")


def _with_bare_switches(parameters: list[Any]) -> list[Any]:
    """Typer's help would show <bool> beside a switch, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


class _Commands(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


def _show_version(is_asked: bool) -> None:
    if is_asked:
        console.say(f"fastbta {__version__}")
        raise typer.Exit


def _fastbta(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Singular nodes, motifs and fingerprints of networks."""


def _app_with(commands: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        name="fastbta",
        cls=_Commands,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_fastbta)
    for name in commands:
        command = getattr(import_module(f"{__name__}.{name}"), name)
        app.command(cls=_Command)(console.session()(with_compiling_ahead(with_flags(command))))
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app`, which has all the subcommands."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_with(COMMANDS)


def app_for(arguments: list[str]) -> typer.Typer:
    """With the subcommand that comes first in `arguments`, or else with all of them."""
    return _app_with([name for name in arguments[:1] if name in COMMANDS] or COMMANDS)


def main(app: typer.Typer | None = None) -> None:
    """Run the command line."""
    app = app or app_for(sys.argv[1:])
    # Numba's modules hold a host of objects. Searching them for garbage, while kernels load and
    # again on exit, would be up to a third of a short run.
    gc.freeze()
    try:
        app(prog_name="fastbta")
    finally:
        gc.freeze()
