"""One network from one file."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import graph_of
from fastbta.io.collection import tudataset
from fastbta.io.files import archives
from fastbta.io.files.source import STANDARD_INPUT, PathLike, Source, open_source, source_of
from fastbta.io.files.unsupported import other_format
from fastbta.io.messages import announce, guess, within
from fastbta.io.options import ReadOptions, choose, listed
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
        return announced(read_source(open_source(path, options.encoding), options, name), options)


def announced(graph: Graph, options: ReadOptions) -> Graph:
    """Warn of what was found in reading `graph`, and hand it back."""
    announce(graph.notices, options)
    return graph


def read_source(source: Source, options: ReadOptions, name: str = "") -> Graph:
    stem = formats.stem(source.name)
    source, options = single_member(source, options)
    content, notices = formats.read(source, options), source.notices
    del source  # a long file's text need not stay in memory while its links are merged
    graph = graph_of(content, options)
    graph = annotated(graph, name=name or graph.name or stem, notices=notices)
    return with_node_options(graph, options)


def single_member(source: Source, options: ReadOptions) -> tuple[Source, ReadOptions]:
    """An archive's one network file, or the one named. Any other file is handed back."""
    members = members_of(source)
    if not members:
        return source, options
    if tudataset.prefix_in(members) is not None:
        raise InputError("this is a TUDataset collection: use read_graphs (fastbta compare)")
    names = archives.network_files(members)
    if len(names) > 1 and options.variable not in names and (name := _beside_json(names)):
        others = listed([other for other in names if other != name])
        notice = guess("member", f"read {name!r}; for {others}, name it with ", {"variable": ...})
        member = member_source(name, members[name](), options)
        return replace(member, notices=(*member.notices, notice)), options
    name = names[0] if len(names) == 1 else choose(names, options.variable, "network file")
    if len(names) > 1 or options.variable == name:
        options = replace(options, variable=None)
    return member_source(name, members[name](), options), options


def _beside_json(names: list[str]) -> str | None:
    """Downloads often hold one network file, and a copy in JSON for the web."""
    others = [name for name in names if not name.lower().endswith(".json")]
    return others[0] if len(others) == 1 else None


def members_of(source: Source) -> archives.Members:
    """Empty unless it is an archive; .npz, .xlsx and .ods are zip files too, but not archives."""
    if not archives.is_packed(source) or formats.recognised(source) or other_format(source):
        return {}
    return archives.members(source)


def member_source(member: str, data: bytes, options: ReadOptions) -> Source:
    return source_of(PurePosixPath(member).name, data, options.encoding)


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
    from fastbta.io.tables.node_files import names_in, with_names

    if not isinstance(labels, str | os.PathLike):
        return with_names(graph, labels)
    with within(labels):
        source = open_source(labels, encoding)
        graph = with_names(graph, names_in(source, graph.n_nodes))
        return annotated(graph, notices=source.notices)


def place_of(path: Any) -> str:
    """What messages call the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"expected the path of a file, not a {type(path).__name__}; for objects use as_graph"
        )
    return "standard input" if path == STANDARD_INPUT else str(os.fspath(path))
