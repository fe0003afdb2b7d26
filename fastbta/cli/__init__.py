"""The `fastbta` command. Each subcommand is one function, in the module of the same name.

Every run imports all of them, so they import whatever is slow to load inside the function.
"""

import gc
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from fastbta._version import __version__
from fastbta.cli import analyze, compare, console, convert, experiments, explore, scaling
from fastbta.cli.flags import with_flags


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


app = typer.Typer(
    name="fastbta",
    cls=_Commands,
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


for _command in (
    analyze.analyze,
    compare.compare,
    convert.convert,
    explore.explore,
    experiments.experiments,
    scaling.scaling,
):
    app.command(cls=_Command)(console.session()(with_flags(_command)))


def main() -> None:
    """Run the command line."""
    # Numba's modules hold a host of objects. Searching them for garbage, while kernels load and
    # again on exit, would be up to a third of a short run.
    gc.freeze()
    try:
        app(prog_name="fastbta")
    finally:
        gc.freeze()
