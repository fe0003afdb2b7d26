"""The networks in a folder or matching a pattern, and short paths to name them by."""

import glob
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

from fastbta.io.datasets.contents import folder_contents
from fastbta.io.datasets.dataset import Dataset
from fastbta.io.datasets.sidecars import natural_order, without_sidecars
from fastbta.io.files.source import file_bytes
from fastbta.notices import Notice


class Found(NamedTuple):
    """A network's first file, the path to name it by, and its data set if it has more files."""

    path: Path
    title: Path
    dataset: Dataset | None = None


def found_in(folder: Path) -> tuple[list[Found], list[Notice]]:
    datasets, notices = folder_contents(folder)
    found = [
        Found(folder / it.first, folder / it.title, None if type(it) is Dataset else it)
        for it in datasets
    ]
    return found, notices


def matching(pattern: str) -> tuple[list[Found], list[Notice]]:
    """The folders that the pattern begins with mean themselves, even if one is called `run[1]`."""
    root = next(filter(os.path.isdir, Path(pattern).parents), Path())
    rest = str(Path(pattern).relative_to(root)) + os.sep * pattern.endswith(("/", os.sep))
    matches = [root / it for it in glob.glob(rest, root_dir=root, recursive=True)]  # noqa: PTH207
    loose = {it.as_posix(): partial(file_bytes, it) for it in matches if not it.is_dir()}
    names, notices = without_sidecars(loose)
    found = {path: Found(path, path) for path in map(Path, names)}
    for folder in filter(Path.is_dir, matches):
        inside, passed_over = found_in(folder)
        found |= {it.path: it for it in inside}
        notices += passed_over
    return sorted(found.values(), key=lambda it: natural_order(str(it.path))), notices


def short_paths(files: Sequence[Path], root: Path | None) -> list[str]:
    """Below `root`, or below the folder that holds them all."""
    places = [PurePath(os.path.abspath(file)) for file in files]  # noqa: PTH100 (links keep their name)
    if root is None:
        return below_common_folder(places)
    top = PurePath(os.path.abspath(root))  # noqa: PTH100
    return [top.name if place == top else place.relative_to(top).as_posix() for place in places]


def below_common_folder(places: Sequence[PurePath]) -> list[str]:
    """Files on different drives have none, and their paths begin with the drive: "C/data/a"."""
    if not places:
        return []
    for folder in places[0].parents:
        if all(folder in place.parents for place in places):
            return [place.relative_to(folder).as_posix() for place in places]
    return [place.as_posix().replace(":", "", 1).lstrip("/") for place in places]
