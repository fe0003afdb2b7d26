"""`fastbta analyze`."""

import fastbta
from fastbta.cli import console
from fastbta.cli.flags import Example, File, Method, Reading, Scheduler, executor_at


def analyze(
    file: File = None,
    example: Example = None,
    *,
    reading: Reading,
    method: Method,
    scheduler: Scheduler = None,
) -> None:
    """Find the singular nodes, motifs and fingerprint of one network."""
    graph = reading.graph(file, example)
    with executor_at(scheduler) as executor:
        console.say(repr(fastbta.analyze(graph, executor=executor, **method.keywords())))
