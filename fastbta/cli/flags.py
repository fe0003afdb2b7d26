"""The flags that commands share, each defined once.

A command takes a whole group as one parameter, and `with_flags` spreads it out for Typer:

    def command(file: File = None, example: Example = None, *, reading: Reading, method: Method):
        fastbta.analyze(reading.graph(file, example), **method.keywords())
"""

import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, dataclass, is_dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from fastbta import checks, examples
from fastbta.analysis.options import GROUPINGS, RULES, Options
from fastbta.cli import console
from fastbta.comparison.resume import FILE_OPTIONS
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import read_graph
from fastbta.measures.selection import BUILT_IN_MEASURES, DEFAULT_MEASURES, select
from fastbta.runtime.threads import thread_count

EXAMPLES = {"karate": examples.karate, "simpsons": examples.simpsons}


def in_panel(panel: str) -> Callable[..., Any]:
    """A maker of flags that the help lists under this heading."""

    def option(names: str, metavar: str | None, text: str) -> Any:
        return typer.Option(names, metavar=metavar, help=text, rich_help_panel=panel)

    return option


_reading, _method, _computing = map(in_panel, ("Reading", "Method", "Computing"))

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
Scheduler = Annotated[
    str | None, _computing("--scheduler", "ADDRESS", "Hand the work to this Dask scheduler.")
]


@dataclass(frozen=True)
class Reading:
    """The options of `read_graph`."""

    directed: Annotated[
        bool | None, _reading("--directed/--undirected", None, "Default: as the file declares.")
    ] = None
    format: Annotated[
        str | None, _reading("--format", "NAME", "The file's format. Default: recognise it.")
    ] = None
    source: Annotated[
        str | None, _reading("--source", "COLUMN", "The column where links start.")
    ] = None
    target: Annotated[str | None, _reading("--target", "COLUMN", "The column where links end.")] = (
        None
    )
    weight: Annotated[
        str | None, _reading("--weight", "COLUMN", "The weights' column or attribute, or none.")
    ] = None
    threshold: Annotated[
        float | None, _reading("--threshold", "WEIGHT", "Drop the links that are weaker than this.")
    ] = None
    density: Annotated[
        float | None,
        _reading("--density", "SHARE", "Keep the strongest links: this share of all node pairs."),
    ] = None
    variable: Annotated[
        str | None, _reading("--variable", "NAME", "Which matrix, if the file holds several.")
    ] = None
    coordinates: Annotated[
        str | None, _reading("--coordinates", "FILE", "A table with the position of each node.")
    ] = None
    header: Annotated[
        bool | None,
        _reading("--header/--no-header", None, "Whether a table's first row names its columns."),
    ] = None
    encoding: Annotated[
        str | None, _reading("--encoding", "NAME", "The code page of a text file, such as cp1251.")
    ] = None
    labels: Annotated[
        str | None, _reading("--labels", "FILE", "The names of a matrix's rows, one on each line.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """What the user gave, as keywords of `read_graph`."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def files(self) -> dict[str, str]:
        """Those of the keywords that name a file."""
        return {name: value for name, value in self.keywords().items() if name in FILE_OPTIONS}

    def with_paths(self, change: Callable[[str], str]) -> "Reading":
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


@dataclass(frozen=True)
class Method:
    """The options of `analyze`. Bad values are refused here, before any file is read."""

    measures: Annotated[
        str,
        _method("--measures", "NAMES", f"With commas, from: {', '.join(BUILT_IN_MEASURES)}."),
    ] = ",".join(DEFAULT_MEASURES)
    components: Annotated[
        str,
        _method("--components", "N|auto", "Principal components; auto keeps 80% of the variance."),
    ] = str(Options.components)
    bandwidth: Annotated[
        float,
        _method("--bandwidth", "SD", "Width of the density's kernel, in standard deviations."),
    ] = Options.bandwidth
    symmetric: Annotated[
        bool, _method("--symmetric", None, "Make the kernel equally wide on every axis.")
    ] = Options.symmetric
    rule: Annotated[
        str, _method("--rule", "NAME", f"What makes a node singular: {', '.join(RULES)}.")
    ] = Options.rule
    alpha: Annotated[float, _method("--alpha", "LEVEL", "Level of the hotelling rule.")] = (
        Options.alpha
    )
    w: Annotated[int | None, _method("--w", "N", "Take the N rarest nodes as singular.")] = None
    share: Annotated[
        float | None, _method("--share", "SHARE", "Take this share of the nodes (0.05 is 5%).")
    ] = None
    grouping: Annotated[
        str, _method("--grouping", "NAME", f"How motif groups form: {', '.join(GROUPINGS)}.")
    ] = Options.grouping
    k: Annotated[int | None, _method("--k", "N", "Form N motif groups with k-means.")] = None
    cc2_sample: Annotated[
        int | None, _method("--cc2-sample", "N", "Estimate cc2 from N nodes of each larger ring.")
    ] = None
    seed: Annotated[int, _method("--seed", "N", "Seed of everything that is drawn at random.")] = (
        Options.seed
    )
    threads: Annotated[
        int | None, _computing("--threads", "N", "Threads to use. Default: one for each core.")
    ] = None

    def __post_init__(self) -> None:
        select(self.keywords()["measures"])
        thread_count(self.threads)
        if self.cc2_sample is not None:
            checks.whole_number("cc2_sample", self.cc2_sample, least=2)
        self.options()

    def options(self) -> Options:
        """Those of steps 2-5."""
        keywords = self.keywords()
        return Options(**{name: keywords[name] for name in Options.__dataclass_fields__})

    def keywords(self) -> dict[str, Any]:
        """The keywords of `analyze`, all but `executor`."""
        return asdict(self) | {
            "measures": tuple(self.measures.replace(",", " ").split()),
            "components": int(self.components) if self.components.isdecimal() else self.components,
        }


def executor_at(scheduler: str | None) -> AbstractContextManager[Any]:
    """What to pass as `executor=` for this `--scheduler`: a Dask client, or None."""
    if scheduler is None:
        return nullcontext()
    from fastbta.runtime.executors import connect

    return connect(scheduler)


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter whose type is a dataclass with that class's fields."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for parameter in _parameters(command):
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            parameters += _parameters(groups[parameter.name])
        else:
            parameters.append(parameter)

    @wraps(command)
    def spread(**values: Any) -> None:
        gathered = {
            name: group(**{field: values.pop(field) for field in group.__dataclass_fields__})
            for name, group in groups.items()
        }
        command(**values, **gathered)

    spread.__dict__["__signature__"] = inspect.Signature(parameters)
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    hints = get_type_hints(function, include_extras=True)
    return [
        parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=hints[name])
        for name, parameter in inspect.signature(function).parameters.items()
    ]
