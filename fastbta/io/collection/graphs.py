"""Many networks: a folder, a glob, a stack of matrices, an archive."""

import glob
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import Links, Parts, graph_of
from fastbta.io.building.weights import apply_weights
from fastbta.io.collection import folders
from fastbta.io.collection.batch import GraphBatch, batch_of
from fastbta.io.collection.folders import Found
from fastbta.io.datasets.contents import Contents, chosen, contents_at, contents_in, title_of
from fastbta.io.datasets.dataset import Dataset, Networks, OpenFile
from fastbta.io.files.archives import identity
from fastbta.io.files.source import STANDARD_INPUT, PathLike
from fastbta.io.messages import announce, within
from fastbta.io.options import ReadOptions
from fastbta.io.reading import (
    announced,
    place_of,
    read_contents,
    read_file,
    with_node_options,
)
from fastbta.io.saved.graphs import can_map
from fastbta.options import takes


@dataclass(frozen=True)
class Entry:
    """A network yet to be loaded. It pickles; those of one stack or archive share a `path`."""

    name: str
    path: Path | None
    load: Callable[[], Graph] = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Graphs(Sequence[Graph]):
    """Networks that load each time they are asked for. `classes` are a collection's, or None."""

    _entries: tuple[Entry, ...]
    classes: NDArray[Any] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(entry.name for entry in self._entries)

    @property
    def paths(self) -> tuple[Path | None, ...]:
        """The file of each network. Those of one stack or archive share theirs."""
        return tuple(entry.path for entry in self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, index: int) -> Graph: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | NDArray[Any]) -> "Graphs": ...
    def __getitem__(self, index: Any) -> "Graph | Graphs":
        if isinstance(index, int | np.integer):
            return self._entries[index].load()
        places = np.arange(len(self))[index]
        classes = None if self.classes is None else self.classes[places]
        return Graphs(tuple(self._entries[place] for place in places), classes)

    def __iter__(self) -> Iterator[Graph]:
        return (entry.load() for entry in self._entries)

    def __repr__(self) -> str:
        names = self.names if len(self) <= 3 else (self.names[0], "...", self.names[-1])
        return f"Graphs({counted(len(self), 'network')}: {', '.join(names)})"


@takes(ReadOptions)
def read_graphs(
    path: PathLike | Iterable[PathLike] | NDArray[Any], **keywords: Any
) -> Graphs | GraphBatch:
    """Read many networks, with the same options for each.

    Parameters
    ----------
    path : str, path-like, list of paths or array
        A folder, a glob pattern, a list of files, an archive, a TUDataset or OGB collection, a
        file of several networks, or a stack of matrices. The files of a folder come in natural
        order (s2 before s10), subfolders included.
    **keywords

    Returns
    -------
    sequence of Graph
        Each network is loaded when it is asked for. The sequence can be sliced. Its `names` all
        differ. A TUDataset or OGB collection is read at once, as a `GraphBatch` with its `classes`;
        for anything else these are None.

    Examples
    --------
    >>> import numpy as np
    >>> graphs = read_graphs(np.ones((2, 3, 3)) - np.eye(3))
    >>> len(graphs), graphs[1]
    (2, Graph('[1]': 3 nodes, 3 links, undirected))
    """
    graphs = _opened(path, ReadOptions(**keywords))
    return graphs.batch if isinstance(graphs, _Download) else graphs


def read_entries(path: PathLike | Iterable[PathLike], **keywords: Any) -> Graphs:
    """As `read_graphs`, but always with an entry for each network, which knows its file."""
    graphs = _opened(path, ReadOptions(**keywords))
    if isinstance(graphs, Graphs):
        return graphs
    entries = (Entry(it.name, graphs.path, partial(annotated, it)) for it in graphs.batch)
    return Graphs(tuple(entries), graphs.batch.classes)


class _Download(NamedTuple):
    batch: GraphBatch
    path: Path | None


def _opened(path: Any, options: ReadOptions) -> Graphs | _Download:
    if options.format is not None:
        formats.check_name(options.format)
    if isinstance(path, np.ndarray) and path.dtype.kind in "biuf":
        from fastbta.io.arrays.variables import variable_parts

        parts = variable_parts({"": path}, replace(options, variable=None), subjects_last=False)
        return _of_parts(parts, "", None, options)
    if isinstance(path, Iterable) and not isinstance(path, str):
        if not (files := [Path(place_of(each)) for each in path]):
            raise InputError("the list of paths is empty")
        return _of_files([Found(file, file) for file in files], options)
    with within(place_of(path)):
        return _of_path(os.path.expanduser(path), options)  # noqa: PTH111 (may be a pattern)


def _of_path(path: str, options: ReadOptions) -> Graphs | _Download:
    is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on an overlong name)
    if not is_folder and (os.path.exists(path) or not glob.has_magic(path)):  # noqa: PTH110
        return _of_file(path, options)
    found, notices = folders.found_in(Path(path)) if is_folder else folders.matching(path)
    announce(notices, options)
    if len(found) == 1 and (dataset := found[0].dataset) and dataset.download:
        return _of_download(dataset, title_of(found[0].path.parent), found[0].path, options)
    if graphs := _of_files(found, options, Path(path) if is_folder else None):
        return graphs
    raise InputError(
        "this folder holds no network files"
        if is_folder
        else "no network file matches this pattern"
    )


def _of_files(found: list[Found], options: ReadOptions, root: Path | None = None) -> Graphs:
    """Each is named by its path below `root`, or below the folder that holds them all."""
    given = (options.labels, options.coordinates)
    about_nodes = {identity(path) for path in given if isinstance(path, str | os.PathLike)}
    found = [it for it in found if not about_nodes or identity(it.path) not in about_nodes]
    names = _distinct_names(folders.short_paths([it.title for it in found], root))
    entries = []
    for name, (path, title, dataset) in zip(names, found, strict=True):
        read = partial(_read_dataset, str(title), dataset) if dataset else partial(read_file, path)
        entries.append(Entry(name, path, partial(read, options, name)))
    return Graphs(tuple(entries))


def _distinct_names(paths: list[str]) -> list[str]:
    """Without suffixes, except where only those tell two files apart."""
    stems = list(map(formats.stem, paths))
    uses = Counter(stems)
    return all_different(
        [stem if uses[stem] == 1 else path for stem, path in zip(stems, paths, strict=True)]
    )


def all_different(names: list[str]) -> list[str]:
    """A name that comes again gets a number, "s (2)", that makes it unlike any other."""
    taken, last_number = set(names), dict[str, int]()
    different = []
    for name in names:
        if name in last_number:
            numbers = count(last_number[name] + 1)
            last_number[name] = next(n for n in numbers if f"{name} ({n})" not in taken)
            different.append(f"{name} ({last_number[name]})")
        else:
            last_number[name] = 1
            different.append(name)
    return different


def _of_file(path: str, options: ReadOptions) -> Graphs | _Download:
    if can_map(path):
        return _of_files([Found(Path(path), Path(path))], options)
    (datasets, notices), name = contents_at(path, options)
    file, place = None if path == STANDARD_INPUT else Path(path), place_of(path)
    announce(notices, options)
    if len(datasets) > 1 and options.variable not in [dataset.first for dataset in datasets]:
        names = _distinct_names([dataset.title or name for dataset in datasets])
        loaders = (partial(_read_dataset, f"{place}: {it.first}", it.detached()) for it in datasets)
        pairs = zip(names, loaders, strict=True)
        return Graphs(tuple(Entry(it, file, partial(load, options, it)) for it, load in pairs))
    ((dataset,), _), options = chosen(Contents(datasets, []), options)
    if dataset.download:
        return _of_download(dataset, name, file, options)
    if len(dataset.files) == 1:
        source, options = dataset.source(options)
        reader, dataset = formats.reader_for(source, options), OpenFile.of(source)
        parts = reader.parts(source, options) if hasattr(reader, "parts") else {}
        if len(parts) > 1 or any(part.startswith("[") for part in parts):
            return _of_parts(parts, name, file, options)
    load = partial(_read_dataset, place, dataset.detached(), options, name)
    return Graphs((Entry(name, file, load),))


def _of_download(
    dataset: Dataset, name: str, path: Path | None, options: ReadOptions
) -> Graphs | _Download:
    """`name` serves if the data set has no title of its own."""
    content, name = dataset.read(options), PurePosixPath(dataset.title).name or name
    if not isinstance(content, Networks):
        load = partial(_read_part, partial(graph_of, content, options), options, name)
        return Graphs((Entry(name, path, load),))
    union = apply_weights(content.union, None, options)
    names = tuple(f"{name}[{place}]" for place in range(len(content.offsets) - 1))
    batch = GraphBatch(union, content.offsets, content.classes, names)
    if options.labels is not None or options.coordinates is not None:
        batch = batch_of([with_node_options(graph, options) for graph in batch], batch.classes)
    return _Download(batch, path)


def _of_parts(parts: Parts, stem: str, path: Path | None, options: ReadOptions) -> Graphs:
    entries = []
    for part, load in parts.items():
        name = stem + part if part.startswith("[") or not stem else f"{stem}/{part}"
        entries.append(Entry(name, path, partial(_read_part, load, options, name)))
    return Graphs(tuple(entries))


def _read_part(load: Callable[[], Graph | Links], options: ReadOptions, name: str) -> Graph:
    with within(name):
        graph = annotated(graph_of(load(), options), name=name)
        return announced(with_node_options(graph, options), options)


def _read_dataset(place: str, dataset: Dataset, options: ReadOptions, name: str) -> Graph:
    def opened() -> tuple[Contents, str]:
        if type(dataset) is Dataset:  # it may be an archive in its turn
            return contents_in(dataset.source(options)[0]), name
        return Contents([dataset], []), name

    with within(place):
        return read_contents(opened, options, name)
