"""`fastbta convert`."""

from pathlib import Path
from typing import Annotated

import typer

from fastbta.cli import console, destinations
from fastbta.cli.flags import ReadFlags
from fastbta.display import counted
from fastbta.io.converting import check_network_name, write_network
from fastbta.io.saved.graphs import can_map
from fastbta.notices import as_flags


def convert(
    file: Annotated[
        str, typer.Argument(metavar="IN", help="A network file, or - for standard input.")
    ],
    out: Annotated[
        Path,
        typer.Argument(
            metavar="OUT",
            help="The file to write: .npz, .graphml, or an edge list as .csv, .tsv or .txt.",
        ),
    ],
    *,
    reading: ReadFlags,
) -> None:
    """Write a network in another format. An .npz keeps everything, and opens without parsing."""
    check_network_name(out)
    # Only a saved graph may replace itself: any other format could lose part of the input.
    inputs = [*reading.files().values(), *([] if can_map(file) else [file])]
    destinations.check_file(out, "OUT", inputs)
    graph = reading.graph(file, None)
    for loss in write_network(graph, out):
        console.notice(loss.spelled(as_flags), "warning")
    links = counted(graph.n_edges, "arc" if graph.directed else "link")
    console.notice(f"wrote {counted(graph.n_nodes, 'node')} and {links} to {out}")
