"""The data sets among the files of a folder or an archive."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io import formats
from fastbta.io.datasets.dataset import Dataset, OpenFile
from fastbta.io.datasets.edges_and_nodes import EdgesAndNodes
from fastbta.io.datasets.ogb import LoneEdgeFile, OgbFolder
from fastbta.io.datasets.part_files import PartFiles
from fastbta.io.datasets.sidecars import network_files
from fastbta.io.datasets.tudataset import TUDataset
from fastbta.io.files.archives import Folder, Members, archive_members, folder_members, is_packed
from fastbta.io.files.source import IS_A_FOLDER, PathLike, Source, open_source
from fastbta.io.files.unsupported import other_format
from fastbta.io.messages import guess
from fastbta.io.options import ReadOptions, choose, listed
from fastbta.io.writers.read_back import is_as_written, record_in
from fastbta.notices import Notice

_KINDS = (TUDataset, OgbFolder, PartFiles, EdgesAndNodes)


class Contents(NamedTuple):
    """The `datasets` are in natural order. The `notices` tell of files that were passed over."""

    datasets: list[Dataset]
    notices: list[Notice]


def contents_at(path: PathLike, options: ReadOptions) -> tuple[Contents, str]:
    """What a file holds, or a folder with a data set of several files; and the name for it."""
    place = Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib's fails on ~draft)
    if os.fspath(path) and os.path.isdir(place):  # noqa: PTH112 (is_dir raises on an overlong name)
        contents = folder_contents(place)
        if all(type(dataset) is Dataset for dataset in contents.datasets):
            raise InputError(IS_A_FOLDER)
        return contents, title_of(place)
    if options.format is None and (ogb := _beside(place, [OgbFolder])):
        return Contents([ogb], []), title_of(place.parent)
    source = open_source(path, options.encoding)
    if options.format is None and place.name == "edge.csv.gz":
        return Contents([LoneEdgeFile.of(source)], []), formats.stem(source.name)
    contents = contents_in(source)
    if (parts := _beside(place, [PartFiles])) and len(parts.files) > 1:
        piece = f"this is one of {len(parts.files):,} parts; to read them as one, name their folder"
        contents.notices.append(Notice("one part", piece))
    return contents, formats.stem(source.name)


def title_of(folder: Path) -> str:
    """The name of the data set in a folder. OGB calls each of its folders `raw`."""
    folder = Path(os.path.abspath(folder))  # noqa: PTH100 (links keep their name)
    return formats.stem(folder.parent.name if folder.name == "raw" else folder.name)


def folder_contents(folder: Path) -> Contents:
    """Earlier results are left out, unless there is nothing else."""
    members = folder_members(folder)
    inputs = {name: load for name, load in members.items() if not _is_result(folder / name)}
    contents = _contents_of(inputs)
    return contents if contents.datasets else _contents_of(members)


def _is_result(path: Path) -> bool:
    """Whether it is a table as fastbta wrote it. Several of those would pass for networks."""
    record = record_in(path) if path.suffix in (".csv", ".parquet") else {}
    return "table" in record and is_as_written(path, record)


def _contents_of(members: Members) -> Contents:
    names, notices = network_files(members)
    candidates = {name: members[name] for name in names}
    spread, taken = dict[str, Dataset](), set[str]()
    for name in names:
        if name not in taken and (dataset := _dataset_at(name, candidates, _KINDS)):
            spread[name] = dataset
            taken.update(dataset.files)
    downloads = [dataset for dataset in spread.values() if dataset.download]
    if len(downloads) > 1:
        titles = ", ".join(dataset.title for dataset in downloads)
        raise InputError(f"it holds several collections ({titles}); read each by itself")
    kept = (name for name in names if name in spread or name not in taken)
    datasets = downloads or [spread.get(name) or Dataset({name: members[name]}) for name in kept]
    return Contents(datasets, notices)


def contents_in(source: Source) -> Contents:
    """An archive's data sets, or the file itself: .npz, .xlsx and .ods are zip files, too."""
    is_archive = is_packed(source) and not (formats.recognised(source) or other_format(source))
    if members := archive_members(source) if is_archive else {}:
        return _contents_of(members)
    return Contents([OpenFile.of(source)], [])


def chosen(contents: Contents, options: ReadOptions) -> tuple[Contents, ReadOptions]:
    """The one data set, or the one whose first file `variable` names, and the options for it."""
    datasets, notices = contents
    by_name = {dataset.first: dataset for dataset in datasets}
    if options.variable in by_name and not isinstance(datasets[0], OpenFile):
        return Contents([by_name[options.variable]], notices), replace(options, variable=None)
    if len(datasets) == 1:
        return contents, options
    if whole := PartFiles.of_partitions(datasets):
        return Contents([whole], notices), options
    # Downloads often hold one network file, and a copy in JSON for the web.
    copies = [name for name in by_name if name.lower().endswith(".json")]
    others = [name for name in by_name if name not in copies]
    name = others[0] if len(others) == 1 else choose(by_name, options.variable, "network file")
    read = f"read {name!r}; for {listed(copies)}, name it with "
    return Contents([by_name[name]], [*notices, guess("member", read, {"variable": ...})]), options


def files_of(path: Path) -> list[Path]:
    """The files of the data set that begins with this file, or of those in this folder."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        return [path / name for dataset in folder_contents(path).datasets for name in dataset.files]
    dataset = _beside(path, _KINDS)
    return [path.with_name(name) for name in dataset.files] if dataset else [path]


def _beside(path: Path, kinds: Iterable[type[Dataset]]) -> Dataset | None:
    with suppress(OSError, ValueError, KeyError):
        return _dataset_at(path.name, Folder(path.parent), kinds)
    return None


def _dataset_at(name: str, members: Members, kinds: Iterable[type[Dataset]]) -> Dataset | None:
    return next(filter(None, (kind.at(name, members) for kind in kinds)), None)
