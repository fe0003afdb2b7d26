"""One network from one file."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import graph_of
from fastbta.io.datasets.contents import Contents, chosen, contents_at
from fastbta.io.datasets.dataset import Networks
from fastbta.io.files.source import STANDARD_INPUT, PathLike, Source, open_source
from fastbta.io.messages import announce, within
from fastbta.io.options import ReadOptions
from fastbta.io.saved.graphs import can_map, map_graph
from fastbta.options import takes


@takes(ReadOptions)
def read_graph(path: PathLike, **options: Any) -> Graph:
    """Read the network in a file.

    The format is recognised from the content, and failing that from the name. What was dropped,
    merged or assumed is listed in the graph's `notices`.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed or the one network in an archive. "-" is standard input.
        It may also be the folder of a data set in several files, such as Spark writes.
    **options

    Returns
    -------
    Graph
        The network, named after the file unless it was saved with a name.

    Raises
    ------
    InputError
        If the file is damaged, or can be read in several ways. The message names the remedy.

    See Also
    --------
    read_graphs : Read many networks.
    as_graph : Convert a matrix, a table or another library's graph.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "friends.csv")
    ...     _ = path.write_text("source,target\\nAda,Bo\\nBo,Cy\\n")
    ...     read_graph(path)
    Graph('friends': 3 nodes, 2 links, undirected)
    """
    return read_file(path, ReadOptions(**options))


def read_file(path: PathLike, options: ReadOptions, name: str = "") -> Graph:
    with within(place_of(path)):
        if can_map(path):
            graph = map_graph(path, options)
            name = name or graph.name or formats.stem(Path(path).name)
            return announced(with_node_options(annotated(graph, name=name), options), options)
        return read_contents(partial(contents_at, path, options), options, name)


def announced(graph: Graph, options: ReadOptions) -> Graph:
    """Warn of what was found in reading `graph`, and hand it back."""
    announce(graph.notices, options)
    return graph


def read_contents(
    opener: Callable[[], tuple[Contents, str]], options: ReadOptions, name: str = ""
) -> Graph:
    """The one network in what `opener` gives, with its warnings."""
    contents, stem = opener()
    contents, options = chosen(contents, options)
    (dataset,), notices = contents
    content = dataset.read(options)
    if isinstance(content, Networks):
        raise InputError(
            f"this is {dataset.download} of {counted(len(content.offsets) - 1, 'network')}: "
            "read it with read_graphs (fastbta compare)"
        )
    del contents, dataset  # a long file's text need not stay in memory while its links are merged
    graph = graph_of(content, options)
    graph = annotated(graph, name=name or graph.name or stem, notices=notices)
    return announced(with_node_options(graph, options), options)


def open_links(path: PathLike, options: ReadOptions) -> tuple[Source, ReadOptions, str]:
    """The file that lists a data set's links, the options to read it with, and its name."""
    contents, stem = contents_at(path, options)
    ((dataset,), notices), options = chosen(contents, options)
    source, options = dataset.source(options)
    return replace(source, notices=(*source.notices, *notices)), options, stem


def with_node_options(graph: Graph, options: ReadOptions) -> Graph:
    """The graph with the labels and the coordinates that the user gave, if any."""
    if options.labels is not None:
        graph = _named(graph, options.labels, options.encoding)
    if options.coordinates is None:
        return graph
    if not isinstance(options.coordinates, str | os.PathLike):
        return annotated(graph, coordinates=options.coordinates)
    from fastbta.io.tables.node_files import with_coordinates

    with within(options.coordinates):
        return with_coordinates(graph, open_source(options.coordinates, options.encoding))


def _named(graph: Graph, labels: PathLike | Sequence[Any], encoding: str | None) -> Graph:
    from fastbta.io.tables.name_files import with_names, with_names_from

    if not isinstance(labels, str | os.PathLike):
        return with_names(graph, labels)
    with within(labels):
        return with_names_from(graph, open_source(labels, encoding))


def place_of(path: Any) -> str:
    """What messages call the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"expected the path of a file, not a {type(path).__name__}; for objects use as_graph"
        )
    return "standard input" if path == STANDARD_INPUT else str(os.fspath(path))
