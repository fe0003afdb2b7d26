"""`fastbta explore`."""

from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

import typer

from fastbta.cli import console
from fastbta.cli.flags import Example, File, Method, Plane, ReadFlags
from fastbta.runtime.threads import using_threads


def explore(
    file: File = None,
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
    reading: ReadFlags,
    method: Method,
) -> None:
    """Steer the analysis of one network in the browser, and see each step."""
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

    with closing(Listener(host, port)) as listener:
        with using_threads(method.threads):
            graph, keywords = reading.graph(file, example), reading.keywords()
        whole_paths = {name: _whole_path(path) for name, path in reading.files().items()}
        origin = Origin(file and _whole_path(file), example, keywords, whole_paths)
        analyzer = Analyzer(graph, origin, threads=method.threads, **method.measuring.to_dict())
        cut = {name: keywords.get(name) for name in ("threshold", "density")}
        view = analyzer.view(Settings(method.measure_names, method.options, plane=plane, **cut))
        with suppress(KeyboardInterrupt):
            asyncio.run(serve(analyzer, view, listener, announce))


def _whole_path(path: str) -> str:
    return path if path == "-" else str(Path(path).expanduser().absolute())
