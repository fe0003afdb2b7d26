"""The files that together hold one network, or one collection of them."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import Links
from fastbta.io.files.archives import Members
from fastbta.io.files.source import Source, source_of
from fastbta.io.messages import within
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import Lines, Numbers, number_lines


class Networks(NamedTuple):
    """Many networks as one Graph, in which the nodes of each begin at its offset."""

    union: Graph
    offsets: NDArray[np.int64]
    classes: NDArray[Any] | None


@dataclass(frozen=True)
class Dataset:
    """A single file. Subclasses have more, of which the first lists the links."""

    files: Members

    # What to call it, if it is a whole download, whose other files are no networks.
    download: ClassVar[str | None] = None

    @classmethod
    def at(cls, name: str, members: Members) -> Self | None:
        """The data set whose first file is `name`, if the others are among `members`."""
        return cls({name: members[name]})

    @property
    def first(self) -> str:
        return next(iter(self.files))

    @property
    def title(self) -> str:
        """The path to name it by, which is empty if it fills its folder or archive."""
        return self.first

    def source(self, options: ReadOptions) -> tuple[Source, ReadOptions]:
        """Its links as one file, and the options to read that with."""
        return self.open(self.first, options.encoding), options

    def read(self, options: ReadOptions) -> Graph | Links | Networks:
        return content_of(*self.source(options))

    def detached(self) -> Self:
        """With its files in memory, so that it pickles without the archive that they came from."""
        return replace(self, files={name: partial(bytes, it()) for name, it in self.files.items()})

    def open(self, name: str, encoding: str | None) -> Source:
        return source_of(PurePosixPath(name).name, self.files[name](), encoding)

    def numbers(self, name: str, width: int) -> Lines[Numbers]:
        """A file with `width` numbers on each line."""
        with within(name):
            lines = number_lines(self.open(name, None).data.replace(b",", b" "), 1).filled()
            lines.require(lines.counts == width, f"{width} number{'s' * (width > 1)}")
            return lines


@dataclass(frozen=True)
class OpenFile(Dataset):
    """A single file that has been opened already."""

    opened: Source

    @classmethod
    def of(cls, source: Source) -> Self:
        return cls({source.name: partial(bytes, source.data)}, source)

    def source(self, options: ReadOptions) -> tuple[Source, ReadOptions]:
        return self.opened, options


def content_of(source: Source, options: ReadOptions) -> Graph | Links:
    """The file's network, with the notices about its text."""
    content = formats.read(source, options)
    if isinstance(content, Graph):
        return annotated(content, notices=source.notices)
    return replace(content, notices=[*content.notices, *source.notices])


def folder_of(name: str) -> str:
    """With its slash, or empty."""
    return name[: name.rfind("/") + 1]


def as_classes(values: NDArray[Any]) -> NDArray[Any]:
    are_whole = not (values % 1 != 0).any() and np.abs(values).max() < 2**63
    return values.astype(np.int64) if are_whole else values
