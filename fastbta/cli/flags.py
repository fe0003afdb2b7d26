"""The flags that commands share, each defined once.

A command takes a whole group as one parameter, and `with_flags` spreads it out for Typer:

    def command(file: File = None, example: Example = None, *, reading: ReadFlags, method: Method):
        fastbta.analyze(reading.graph(file, example), **method.keywords())

A group is an `OptionGroup`, whose flags follow from its options, or a dataclass of further groups
and of flags that only the command has.
"""

import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, is_dataclass, replace
from functools import partial, wraps
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from fastbta import checks, examples
from fastbta.analysis.options import Options
from fastbta.cli import console
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import read_graph
from fastbta.io.options import FILE_OPTIONS, ReadOptions
from fastbta.measures.selection import BUILT_IN_MEASURES, DEFAULT_MEASURES, MeasureOptions, select
from fastbta.options import Option
from fastbta.runtime.threads import thread_count

EXAMPLES = {"karate": examples.karate, "simpsons": examples.simpsons}


def in_panel(panel: str | None) -> Callable[..., Any]:
    """A maker of flags that the help lists under this heading."""

    def option(names: str, metavar: str | None, text: str) -> Any:
        return typer.Option(names, metavar=metavar, help=text, rich_help_panel=panel)

    return option


_method, _computing = map(in_panel, ("Method", "Computing"))

File = Annotated[
    str | None, typer.Argument(metavar="FILE", help="A network file, or - for standard input.")
]
Example = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help=f"A built-in network in place of FILE: {', '.join(EXAMPLES)}."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")]
Report = Annotated[
    Path | None, typer.Option(metavar="FILE.html", help="Write a page that works offline.")
]
Plane = Annotated[
    str | None,
    typer.Option(
        metavar="AXES",
        help="The coordinates to draw: xy, xz, yz, axial, coronal, sagittal; or layout for none.",
    ),
]
Scheduler = Annotated[
    str | None, _computing("--scheduler", "ADDRESS", "Hand the work to this Dask scheduler.")
]


class ReadFlags(ReadOptions):
    """The options of `read_graph`, and what the commands do with them."""

    def keywords(self) -> dict[str, Any]:
        """What the user gave, as keywords of `read_graph`."""
        return self.changed()

    def files(self) -> dict[str, str]:
        """Those of the keywords that name a file."""
        return {name: value for name, value in self.keywords().items() if name in FILE_OPTIONS}

    def with_paths(self, change: Callable[[str], str]) -> "ReadFlags":
        """The same, with `change` applied to each file's path."""
        changed: dict[str, Any] = {name: change(path) for name, path in self.files().items()}
        return replace(self, **changed)

    def graph(self, file: str | None, example: str | None) -> Graph:
        """Read the one network that the user named, and show its notices."""
        if example is None:
            if file is None:
                raise InputError("name a network FILE, or try --example karate")
            if file in EXAMPLES and not Path(file).exists():
                raise InputError(f"{file}: there is no such file; try --example {file}")
            graph = read_graph(file, **self.keywords())
        elif file is not None or self.keywords():
            raise InputError("--example takes neither a FILE nor the flags for reading one")
        else:
            graph = EXAMPLES[checks.one_of("--example", example, EXAMPLES)]()
        for text in graph.notices:
            console.notice(text)
        return graph


@dataclass(frozen=True, kw_only=True)
class Method:
    """The options of `analyze`. Bad values are refused here, before any file is read."""

    measures: Annotated[
        str,
        _method("--measures", "NAMES", f"With commas, from: {', '.join(BUILT_IN_MEASURES)}."),
    ] = ",".join(DEFAULT_MEASURES)
    options: Options = field(default_factory=Options)
    measuring: MeasureOptions = field(default_factory=MeasureOptions)
    threads: Annotated[
        int | None, _computing("--threads", "N", "Threads to use. Default: one for each core.")
    ] = None

    def __post_init__(self) -> None:
        select(self.measure_names)
        thread_count(self.threads)

    @property
    def measure_names(self) -> tuple[str, ...]:
        return tuple(self.measures.replace(",", " ").split())

    def keywords(self) -> dict[str, Any]:
        """The keywords of `analyze`, all but `executor`."""
        own = {"measures": self.measure_names, "threads": self.threads}
        return own | self.options.to_dict() | self.measuring.to_dict()


def executor_at(scheduler: str | None) -> AbstractContextManager[Any]:
    """What to pass as `executor=` for this `--scheduler`: a Dask client, or None."""
    if scheduler is None:
        return nullcontext()
    from fastbta.runtime.executors import connect

    return connect(scheduler)


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter whose type is a dataclass with a flag for each of its fields."""
    flags, call = _spread(command)

    @wraps(command)
    def spread(**values: Any) -> None:
        call(values)

    spread.__dict__["__signature__"] = inspect.Signature(list(flags.values()))
    spread.__annotations__ = {name: flag.annotation for name, flag in flags.items()}
    return spread


def _spread(
    function: Callable[..., Any],
) -> tuple[dict[str, inspect.Parameter], Callable[[dict[str, Any]], Any]]:
    """The flags of a command or a dataclass, and a function that calls it with their values."""
    hints = get_type_hints(function, include_extras=True)
    fields = getattr(function, "__dataclass_fields__", {})
    flags: dict[str, inspect.Parameter] = {}
    getters: dict[str, Callable[[dict[str, Any]], Any]] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if is_dataclass(hints[name]):
            inner, getters[name] = _spread(hints[name])
            flags |= inner
            continue
        flags[name] = parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=hints[name])
        getters[name] = itemgetter(name)
        if name in fields and (option := fields[name].metadata.get("option")):
            flags[name] = _flag(flags[name], option, getattr(function, "heading", None))
            if option.parse:
                getters[name] = partial(_parsed, name, option.parse)
    return flags, lambda values: function(**{name: get(values) for name, get in getters.items()})


def _flag(parameter: inspect.Parameter, option: Option, heading: str | None) -> inspect.Parameter:
    """Typer converts switches and numbers. Every other option arrives as text."""
    kind, default = parameter.annotation, parameter.default
    if option.parse or not any(kind in (it, it | None) for it in (bool, int, float)):
        kind, default = str | None, None if default is None else str(default)
    names = option.flag or f"--{parameter.name.replace('_', '-')}"
    flag = in_panel(heading)(names, option.metavar, option.help)
    return parameter.replace(annotation=Annotated[kind, flag], default=default)


def _parsed(name: str, parse: Callable[[str], Any], values: dict[str, Any]) -> Any:
    return None if values[name] is None else parse(values[name])
