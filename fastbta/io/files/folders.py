"""The network files in a folder or matching a pattern, and short paths to name them by."""

import glob
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path, PurePath

from fastbta.io.files import archives
from fastbta.io.files.archives import is_sidecar
from fastbta.io.files.source import PathLike, file_bytes
from fastbta.io.writers.read_back import is_as_written, record_in


def network_files(folder: Path) -> list[Path]:
    """Linked folders are followed, each once. Earlier results among the networks are left out."""
    found: archives.Members = {}
    seen = set()
    for place, subfolders, files in os.walk(folder, followlinks=True):
        if identity(place) in seen:
            subfolders.clear()
            continue
        seen.add(identity(place))
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for file in (Path(place, name) for name in files):
            found[file.relative_to(folder).as_posix()] = partial(file_bytes, file)
    paths = [folder / name for name in archives.network_files(found)]
    return [path for path in paths if not _is_result(path)] or paths


def _is_result(path: Path) -> bool:
    """Whether it is a table as fastbta wrote it. Several of those would pass for networks."""
    record = record_in(path) if path.suffix in (".csv", ".parquet") else {}
    return "table" in record and is_as_written(path, record)


def matching_files(pattern: str) -> list[Path]:
    """The folders that the pattern begins with mean themselves, even if one is called `run[1]`."""
    root = next(filter(os.path.isdir, Path(pattern).parents), Path())
    rest = str(Path(pattern).relative_to(root)) + os.sep * pattern.endswith(("/", os.sep))
    files = set()
    for match in (root / name for name in glob.glob(rest, root_dir=root, recursive=True)):  # noqa: PTH207
        if match.is_dir():
            files.update(network_files(match))
        elif not is_sidecar(match.as_posix(), partial(file_bytes, match)):
            files.add(match)
    return sorted(files, key=lambda file: archives.natural_order(str(file)))


def identity(path: PathLike) -> str:
    """The same for every way of naming one file."""
    return os.path.normcase(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (never raises)


def short_paths(files: Sequence[Path], root: Path | None) -> list[str]:
    """Below `root`, or below the folder that holds them all."""
    places = [PurePath(os.path.abspath(file)) for file in files]  # noqa: PTH100 (links keep their name)
    if root is None:
        return below_common_folder(places)
    return [place.relative_to(os.path.abspath(root)).as_posix() for place in places]  # noqa: PTH100


def below_common_folder(places: Sequence[PurePath]) -> list[str]:
    """Files on different drives have none, and their paths begin with the drive: "C/data/a"."""
    if not places:
        return []
    for folder in places[0].parents:
        if all(folder in place.parents for place in places):
            return [place.relative_to(folder).as_posix() for place in places]
    return [place.as_posix().replace(":", "", 1).lstrip("/") for place in places]
