"""`fastbta compare`."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from fastbta.cli import console
from fastbta.cli.compare_outputs import Outputs
from fastbta.cli.compare_questions import Questions
from fastbta.cli.flags import Json, Method, ReadFlags, Scheduler, executor_at, in_panel
from fastbta.comparison import Regions, load_regions
from fastbta.comparison.assembly import comparison_of, urgent_warnings
from fastbta.comparison.checkpoint import analyze_remaining, open_checkpoint
from fastbta.comparison.details import pipeline_for
from fastbta.comparison.gathering import abridged
from fastbta.comparison.jobs import anchored, read_paths, several_in
from fastbta.comparison.network import Pipeline, Results, pipeline_of
from fastbta.comparison.pool import Pooling
from fastbta.comparison.tasks import Outcome
from fastbta.display import as_text
from fastbta.errors import InputError
from fastbta.inference.design import Design
from fastbta.io import read_windows
from fastbta.io.collection.graphs import Graphs
from fastbta.io.collection.windows import Windows
from fastbta.notices import Notice, redirected
from fastbta.runtime.threads import thread_count, using_threads
from fastbta.summaries.comparison import comparison_summary
from fastbta.summaries.records import printed_record
from fastbta.summaries.sections import SCREEN
from fastbta.summaries.text import summary_lines

_regions, _windowing = map(in_panel, ("Regions", "Time series"))


@dataclass(frozen=True)
class Fitting:
    """The options of steps 6-8."""

    pooling: Pooling
    regions: Annotated[
        str | None, _regions("--regions", "FILE", "Use the regions that an earlier run saved.")
    ] = None

    def plan(self, method: Method) -> tuple[Pipeline, Pooling | Regions]:
        """What to do with each network, and then with all of them."""
        if self.regions is None:
            return pipeline_of(method.measure_names, method.keywords()), self.pooling
        if self.pooling != Pooling() or replace(method, threads=None) != Method():
            raise InputError("--regions brings its own options; drop the Method and Regions flags")
        regions = load_regions(self.regions)
        pipeline = pipeline_for(regions)
        if not pipeline.can_measure:
            raise InputError(f"{self.regions} needs measures written in Python; use it from there")
        return pipeline, regions


@dataclass(frozen=True)
class Windowing:
    """The options of `read_windows`."""

    window: Annotated[
        str | None, _windowing("--window", "LENGTH", "Cut FILE into windows: 3600, 90min, 7d.")
    ] = None
    step: Annotated[
        str | None,
        _windowing("--step", "LENGTH", "From one window to the next. Default: its length."),
    ] = None
    growing: Annotated[bool, _windowing("--growing", None, "Keep all earlier links.")] = False
    start: Annotated[
        str | None,
        _windowing("--start", "TIME", "Where the first begins. Default: the first link."),
    ] = None
    nodes: Annotated[
        str, _windowing("--nodes", "NAME", "Which nodes a window holds: active, all.")
    ] = "active"
    time: Annotated[str | None, _windowing("--time", "COLUMN", "The column of times.")] = None
    time_format: Annotated[
        str | None, _windowing("--time-format", "FORMAT", "How dates are written: '%d/%m/%Y'.")
    ] = None
    time_unit: Annotated[
        str | None,
        _windowing("--time-unit", "UNIT", "What numeric times count: ns, us, ms, s, min, h, d, w."),
    ] = None

    def networks(self, files: list[str], reading: dict[str, Any]) -> Graphs:
        if self.window is None:
            if self != Windowing():
                raise InputError("the flags of a time series need --window LENGTH")
            return read_paths(files, **reading)
        if len(files) > 1:
            raise InputError(f"--window cuts up one file, but {len(files):,} are named")
        return read_windows(files[0], **asdict(self), **reading)


def compare(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="Files, folders, patterns, stacks or collections."),
    ],
    *,
    json: Json = False,
    outputs: Outputs,
    fitting: Fitting,
    windowing: Windowing,
    questions: Questions,
    reading: ReadFlags,
    method: Method,
    scheduler: Scheduler = None,
) -> None:
    """Fingerprint several networks, or the windows of a time series, in common motif regions."""
    pipeline, regions = fitting.plan(method)
    if scheduler:
        files, reading = list(map(anchored, files)), reading.with_paths(anchored)
    messages: list[Notice] = []
    with redirected(messages.append), using_threads(method.threads):
        graphs = windowing.networks(files, reading.keywords())
    for message in messages:
        console.warn_once(message)
    inputs = [*reading.files().values(), *filter(None, [questions.participants])]
    graphs = outputs.checked_inputs(questions.without_table(graphs), inputs)
    outputs.check_plane(graphs)
    design = questions.design(graphs.names, reading.encoding)  # before a long run
    source = reading.keywords() | (asdict(windowing) if windowing.window else {})
    with ExitStack() as stack:
        executor, checkpoint = stack.enter_context(executor_at(scheduler)), None
        if outputs.checkpoint:
            checkpoint = stack.enter_context(open_checkpoint(outputs.checkpoint, pipeline, source))
        outcomes = analyze_remaining(
            graphs, pipeline, checkpoint, method.threads, executor, console.notice
        )
        results, failures = sorted_outcomes(stack.enter_context(closing(outcomes)), graphs)
    if not results:
        raise InputError("no network could be analysed")

    finished = sorted(results)
    in_order = [results[position] for position in finished]
    windows = graphs[finished] if isinstance(graphs, Windows) else None
    comparison = comparison_of(in_order, regions, windows, thread_count(method.threads), messages)
    for text in urgent_warnings(comparison):
        console.warn_once(text)
    for text in abridged(comparison.notices, "note"):
        console.notice(text)
    if design and failures:
        design = design_of_the_rest(questions, comparison.names, reading.encoding)
    study = replace(questions.answered(comparison, design), left_out=failures)
    with using_threads(method.threads):  # first, because the reader of a pipe may leave early
        outputs.write(study, source, inputs)
    if json:
        console.say_json(printed_record(study, source))
    else:
        console.say(*summary_lines(comparison_summary(study, SCREEN)))
    if failures:
        raise InputError(f"the results lack {len(failures):,} of the {len(graphs):,} networks")


def design_of_the_rest(
    questions: Questions, names: Sequence[str], encoding: str | None
) -> Design | None:
    """Design a test of the networks that are left, if they allow one."""
    try:
        return questions.design(names, encoding)
    except InputError as error:
        console.notice(f"the groups are not tested: {error}", "error")
        return None


def sorted_outcomes(
    outcomes: Iterable[tuple[int, Outcome]], graphs: Graphs
) -> tuple[dict[int, Results], dict[str, str]]:
    """Give the results by position, and what is wrong with the other networks, by name.

    Warnings and errors are shown as soon as they are met, so that a long run can be stopped.
    """
    results, failures = {}, {}
    names, paths = graphs.names, graphs.paths
    n_networks_in = Counter(paths)
    for position, found in outcomes:
        if isinstance(found, Results):
            results[position] = found
            for text in found.origins[0].warnings:
                console.warn_once(text, found.names[0])
            continue
        failures[as_text(names[position])] = as_text(str(found))
        console.notice(found, "error")
        if (path := paths[position]) and n_networks_in[path] == 1:
            _advise_on_stack(path)
    return results, failures


def _advise_on_stack(path: Path) -> None:
    """Say how to open a stack, which in a folder or a pattern is taken for one network."""
    if os.path.isfile(path) and (parts := several_in(path, {})):  # noqa: PTH113 (is_file can raise)
        console.notice(f"to compare the {len(parts):,} networks in {path}, name that file itself")
