"""`fastbta explore`."""

from contextlib import closing, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fastbta.cli import console
from fastbta.cli.compare import Windowing, design_of_the_rest, sorted_outcomes
from fastbta.cli.compare_questions import Questions
from fastbta.cli.flags import Example, Method, Plane, ReadFlags
from fastbta.comparison import Comparison
from fastbta.comparison.checkpoint import analyze_remaining
from fastbta.comparison.jobs import several_in
from fastbta.comparison.network import pipeline_of
from fastbta.comparison.pool import Pooling
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.inference.design import Design
from fastbta.io.collection.graphs import Graphs
from fastbta.notices import Notice, redirected
from fastbta.runtime.threads import using_threads
from fastbta.summaries.study import Study

if TYPE_CHECKING:
    from fastbta.viz.explorer.analyzer import Settings
    from fastbta.viz.explorer.collection import Collection


def explore(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE...", help="A network, or whatever compare takes."),
    ] = None,
    example: Example = None,
    *,
    port: Annotated[
        int, typer.Option(metavar="N", help="The port to listen on; 0 takes any free one.")
    ] = 5006,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any but the default may let other machines in.")
    ] = "127.0.0.1",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the page's address, and do not open it.")
    ] = False,
    plane: Plane = None,
    pooling: Pooling,
    windowing: Windowing,
    questions: Questions,
    reading: ReadFlags,
    method: Method,
) -> None:
    """Steer the analysis of a network, a cohort or a time series in the browser."""
    import asyncio
    import threading
    import webbrowser

    from fastbta.viz.explorer.analyzer import Analyzer, Origin, Settings
    from fastbta.viz.explorer.server import Listener, serve

    def announce() -> None:
        console.say(listener.url)
        console.notice("the explorer runs until you press Ctrl-C")
        if not listener.is_private:
            console.notice(f"anyone who can reach {host} can see this network", "warning")
        if not no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=(listener.url,), daemon=True).start()

    paths = files or []
    if example and (len(paths) > 1 or windowing != Windowing()):
        raise InputError("--example takes neither a FILE nor the flags for reading one")
    with closing(Listener(host, port)) as listener:
        with using_threads(method.threads):
            graph = None if windowing != Windowing() else _one_network(paths, example, reading)
        keywords, measuring = reading.keywords(), method.measuring.to_dict()
        cut = keywords.get("threshold"), keywords.get("density")
        settings = Settings(method.measure_names, method.options, pooling.join, plane, *cut)
        analyzer: Analyzer | Collection
        if graph is None:
            settings = settings._replace(scaling=pooling.scaling)
            analyzer = _collection(paths, settings, pooling, windowing, questions, reading, method)
        elif questions != Questions() or pooling != Pooling(join=pooling.join):
            raise InputError("these flags need several networks, or --window; only --join does not")
        else:
            file = _whole_path(paths[0]) if paths else None
            origin = Origin(file, example, keywords, _whole_paths(reading))
            analyzer = Analyzer(graph, origin, threads=method.threads, **measuring)
        view = analyzer.view(settings)
        with suppress(KeyboardInterrupt):
            asyncio.run(serve(analyzer, view, listener, announce))


def _one_network(paths: list[str], example: str | None, reading: ReadFlags) -> Graph | None:
    """Read the one network that the paths name, or give None if they hold several."""
    if len(paths) > 1:
        return None
    try:
        return reading.graph(paths[0] if paths else None, example)
    except InputError:
        if paths and not example and several_in(paths[0], reading.keywords()):
            return None
        raise


def _collection(
    paths: list[str],
    settings: "Settings",
    pooling: Pooling,
    windowing: Windowing,
    questions: Questions,
    reading: ReadFlags,
    method: Method,
) -> "Collection":
    """Compare the networks. Any that cannot be analysed is left out, and named."""
    from fastbta.viz.explorer.analyzer import Origin
    from fastbta.viz.explorer.collection import Collection, Files

    if not paths:
        raise InputError("name the FILE that --window cuts up")
    paths = list(map(_whole_path, paths))
    messages: list[Notice] = []
    with redirected(messages.append):
        found = windowing.networks(paths, reading.keywords())
    for message in messages:
        console.warn_once(message)
    usual = asdict(Windowing())
    cutting = {name: value for name, value in asdict(windowing).items() if value != usual[name]}
    origin = Origin(None, None, cutting | reading.keywords(), _whole_paths(reading))

    def collection_of(
        graphs: Graphs, design: Design | None, failures: dict[str, str]
    ) -> Collection:
        def answer(comparison: Comparison) -> Study:
            warned = replace(comparison, warnings=(*messages, *comparison.warnings))
            return replace(questions.answered(warned, design), left_out=failures)

        files = Files(paths, origin, tuple(sorted(set(found.names) - set(graphs.names))))
        measuring = method.measuring.to_dict()
        made = Collection(graphs, files, pooling, answer, threads=method.threads, **measuring)
        made.view(settings)
        return made

    graphs = questions.without_table(found)
    design = questions.design(graphs.names, reading.encoding)
    try:
        return collection_of(graphs, design, {})
    except InputError:  # only now is it worth a further pass, to find all the bad ones
        pipeline = pipeline_of(method.measure_names, method.keywords())
        outcomes = analyze_remaining(graphs, pipeline, None, method.threads, None, console.notice)
        results, failures = sorted_outcomes(outcomes, graphs)
        if not (results and failures):
            raise
    rest = graphs[sorted(results)]
    return collection_of(
        rest, design and design_of_the_rest(questions, rest.names, reading.encoding), failures
    )


def _whole_paths(reading: ReadFlags) -> dict[str, str]:
    return {name: _whole_path(path) for name, path in reading.files().items()}


def _whole_path(path: str) -> str:
    return path if path == "-" else str(Path(path).expanduser().absolute())
