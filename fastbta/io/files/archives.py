"""The files inside a zip or tar archive, or in a folder."""

import io
import os
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from fastbta.io import limits
from fastbta.io.files.source import PathLike, Source, file_bytes, is_tar
from fastbta.io.messages import parsed_by_library

Members = Mapping[str, Callable[[], bytes]]  # by their paths, with "/"


def is_packed(source: Source) -> bool:
    return _is_zip(source) or is_tar(source.data)


def _is_zip(source: Source) -> bool:
    return not source.is_text and source.data.startswith(b"PK")


def zip_members(source: Source) -> Members:
    """Empty if the file is not a zip."""
    if not _is_zip(source):
        return {}
    import zipfile

    with parsed_by_library("a zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    files = [info for info in archive.infolist() if not info.filename.endswith("/")]
    limits.check_expansion(sum(info.file_size for info in files), source.size)

    def unpack(info: zipfile.ZipInfo) -> bytes:
        with parsed_by_library("a zip archive"), archive.open(info) as member:
            return member.read(info.file_size)  # never more than was declared and checked

    return {info.filename.replace("\\", "/"): partial(unpack, info) for info in files}


def archive_members(source: Source) -> Members:
    """The files of a zip or tar archive; empty for any other file."""
    if not is_tar(source.data):
        return zip_members(source)
    import tarfile

    with parsed_by_library("a tar archive"), tarfile.open(fileobj=io.BytesIO(source.data)) as tar:
        files = [info for info in tar if info.isfile() and not info.issparse()]

    def unpack(info: tarfile.TarInfo) -> bytes:
        return source.data[info.offset_data : info.offset_data + info.size]

    return {info.name.removeprefix("./"): partial(unpack, info) for info in files}


def folder_members(folder: Path) -> Members:
    """With those of its subfolders, unless they are hidden. Links are followed, each once."""
    found, seen = {}, set()
    for place, subfolders, files in os.walk(folder, followlinks=True):
        if identity(place) in seen:
            subfolders.clear()
            continue
        seen.add(identity(place))
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for file in (Path(place, name) for name in files):
            found[file.relative_to(folder).as_posix()] = partial(file_bytes, file)
    return found


class Folder(Mapping[str, Callable[[], bytes]]):
    """The files directly in a folder, which is not listed for a question about one of them."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def __getitem__(self, name: str) -> Callable[[], bytes]:
        if not (self._path / name).is_file():
            raise KeyError(name)
        return partial(file_bytes, self._path / name)

    def __iter__(self) -> Iterator[str]:
        return (file.name for file in self._path.iterdir() if file.is_file())

    def __len__(self) -> int:
        return sum(1 for _ in self)


def identity(path: PathLike) -> str:
    """The same for every way of naming one file."""
    return os.path.normcase(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (never raises)
