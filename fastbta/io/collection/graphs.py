"""Many networks: a folder, a glob, a stack of matrices, an archive."""

import glob
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import Links, graph_of
from fastbta.io.collection import tudataset
from fastbta.io.files import archives, folders
from fastbta.io.files.source import PathLike, Source, file_bytes, open_source
from fastbta.io.formats import Parts
from fastbta.io.messages import within
from fastbta.io.options import ReadOptions
from fastbta.io.reading import (
    announced,
    member_source,
    members_of,
    place_of,
    read_file,
    read_source,
    single_member,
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
    """Networks that load each time they are asked for. `classes` are a TUDataset's, or None."""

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
def read_graphs(path: PathLike | Iterable[PathLike] | NDArray[Any], **keywords: Any) -> Graphs:
    """Read many networks, with the same options for each.

    Parameters
    ----------
    path : str, path-like, list of paths or array
        A folder, a glob pattern, a list of files, an archive, a TUDataset, a file of several
        networks, or a stack of matrices. The files of a folder come in natural order (s2 before
        s10), subfolders included.
    **keywords

    Returns
    -------
    sequence of Graph
        Each network is loaded when it is asked for. The sequence can be sliced. Its `names` all
        differ, and its `classes` are those of a TUDataset, or None.

    Examples
    --------
    >>> import numpy as np
    >>> graphs = read_graphs(np.ones((2, 3, 3)) - np.eye(3))
    >>> len(graphs), graphs[1]
    (2, Graph('[1]': 3 nodes, 3 links, undirected))
    """
    options = ReadOptions(**keywords)
    if options.format is not None:
        formats.check_name(options.format)
    if isinstance(path, np.ndarray) and path.dtype.kind in "biuf":
        from fastbta.io.parsing.variables import variable_parts

        parts = variable_parts({"": path}, replace(options, variable=None), subjects_last=False)
        return _of_parts(parts, "", None, options)
    if isinstance(path, Iterable) and not isinstance(path, str):
        return _of_paths(list(map(place_of, path)), options)
    with within(place_of(path)):
        return _of_path(os.path.expanduser(path), options)  # noqa: PTH111 (may be a pattern)


def _of_path(path: str, options: ReadOptions) -> Graphs:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        return _of_folder(Path(path), options)
    if os.path.exists(path) or not glob.has_magic(path):  # noqa: PTH110
        return _of_file(path, options)
    if graphs := _of_files(folders.matching_files(path), options):
        return graphs
    raise InputError("no network file matches this pattern")


def _of_paths(paths: list[str], options: ReadOptions) -> Graphs:
    if not paths:
        raise InputError("the list of paths is empty")
    return _of_files(list(map(Path, paths)), options)


def _of_folder(folder: Path, options: ReadOptions) -> Graphs:
    files = folders.network_files(folder)
    members: archives.Members = {
        file.relative_to(folder).as_posix(): partial(file_bytes, file) for file in files
    }
    if graphs := _of_tudataset(members, folder, options) or _of_files(files, options, folder):
        return graphs
    raise InputError("this folder holds no network files")


def _of_files(files: list[Path], options: ReadOptions, root: Path | None = None) -> Graphs:
    """Each file is named by its path below `root`, or below the folder that holds them all."""
    given = (options.labels, options.coordinates)
    about_nodes = {folders.identity(path) for path in given if isinstance(path, str | os.PathLike)}
    files = [file for file in files if not about_nodes or folders.identity(file) not in about_nodes]
    pairs = zip(_distinct_names(folders.short_paths(files, root)), files, strict=True)
    return Graphs(
        tuple(Entry(name, file, partial(read_file, file, options, name)) for name, file in pairs)
    )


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


def _of_file(path: str, options: ReadOptions) -> Graphs:
    if can_map(path):
        return _of_files([Path(path)], options)
    source = open_source(path, options.encoding)
    name, file = formats.stem(source.name), None if path == "-" else Path(path)
    members = members_of(source)
    if graphs := _of_tudataset(members, file, options):
        return graphs
    names = archives.network_files(members)
    if len(names) > 1 and options.variable not in names:
        entries = (
            Entry(short, file, partial(_read_member, path, full, members[full](), options, short))
            for short, full in zip(_distinct_names(names), names, strict=True)
        )
        return Graphs(tuple(entries))
    source, options = single_member(source, options)
    reader = formats.reader_for(source, options)
    parts = reader.parts(source, options) if hasattr(reader, "parts") else {}
    if len(parts) > 1 or any(part.startswith("[") for part in parts):
        return _of_parts(parts, name, file, options)
    return Graphs((Entry(name, file, partial(_read_whole, path, source, options, name)),))


def _of_tudataset(
    members: archives.Members, path: Path | None, options: ReadOptions
) -> Graphs | None:
    prefix = tudataset.prefix_in(members)
    if prefix is None:
        return None
    parts, classes = tudataset.read_collection(members, prefix, options)
    path = path / f"{prefix}_A.txt" if path and path.is_dir() else path
    return replace(_of_parts(parts, PurePosixPath(prefix).name, path, options), classes=classes)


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


def _read_whole(path: str, source: Source, options: ReadOptions, name: str) -> Graph:
    with within(place_of(path)):
        return announced(read_source(source, options, name), options)


def _read_member(path: str, member: str, data: bytes, options: ReadOptions, name: str) -> Graph:
    with within(f"{path}: {member}"):
        source = member_source(member, data, options)
        return announced(read_source(source, options, name), options)
