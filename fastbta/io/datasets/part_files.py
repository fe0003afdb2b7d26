"""One table in many files, as Spark and Hadoop write it: part-00000.csv, part-00001.csv, ..."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Self

from fastbta.errors import InputError
from fastbta.io.datasets.dataset import Dataset, folder_of
from fastbta.io.files.archives import Members
from fastbta.io.files.encoding import EmptyFileError
from fastbta.io.files.source import Source
from fastbta.io.formats import parquet
from fastbta.io.messages import parsed_by_library, within
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_word

_PART = re.compile(r"part-([mr]-)?[0-9]{5}\b[^/]*|part[-.][0-9]+\.parquet")
_PARTITIONS = re.compile(r"([^/=]+=[^/]*/)+$")
_CELL = re.compile(r'[^\s,;|"]+')


class PartFiles(Dataset):
    @classmethod
    def at(cls, name: str, members: Members) -> Self | None:
        start = len(folder := folder_of(name))
        if not _PART.fullmatch(name, start):
            return None
        names = sorted(it for it in members if it.startswith(folder) and _PART.fullmatch(it, start))
        return cls({name: members[name] for name in names})

    @classmethod
    def of_partitions(cls, datasets: list[Dataset]) -> Self | None:
        """The whole table, if these are its folders such as year=2024/month=1/."""
        tops = {_PARTITIONS.sub("", folder_of(dataset.first)) for dataset in datasets}
        if len(tops) != 1 or not all(isinstance(dataset, cls) for dataset in datasets):
            return None
        return cls({name: load for dataset in datasets for name, load in dataset.files.items()})

    @property
    def title(self) -> str:
        return folder_of(self.first).rstrip("/")

    def source(self, options: ReadOptions) -> tuple[Source, ReadOptions]:
        parts: dict[str, Source] = {}
        for name in self.files:
            with within(name), suppress(EmptyFileError):  # a task without rows leaves one
                parts[name] = self.open(name, options.encoding)
        if not parts:
            raise InputError("all of its parts are empty")
        first = next(iter(parts.values()))
        if all(map(parquet.recognises, parts.values())):
            data = _joined_parquet(parts)
        elif all(part.is_text for part in parts.values()):
            data, has_header = _joined_text(parts)
            options = (
                replace(options, header=True) if has_header and options.header is None else options
            )
        else:
            raise InputError("its parts must be all text or all Parquet; export it as one of these")
        notices = tuple(it.at(name) for name, part in parts.items() for it in part.notices)
        return Source(first.name, data, first.is_text, len(data), notices[:1]), options


def _joined_text(parts: dict[str, Source]) -> tuple[bytes, bool]:
    """The parts as one text, and whether each began with the header, which it then has once."""
    tops = {name: part.data.partition(b"\n")[0] for name, part in parts.items()}
    top, *others = tops.values()
    names = _CELL.findall(top.decode())
    has_words = all(map(is_word, names)) and not top.startswith((b"{", b"#"))
    has_header = has_words and set(others) == {top}
    if has_words and len(names) > 2:  # of two names in another order, each may be a link
        for name, other in tops.items():
            if other != top and sorted(_CELL.findall(other.decode())) == sorted(names):
                raise InputError(f"{name} has its columns in another order than the first part")
    pieces: list[bytes | memoryview] = [top, b"\n"] if has_header else []
    for part in parts.values():
        rows = memoryview(part.data)[len(top) + 1 if has_header else 0 :]
        pieces += [rows] if rows[-1:] in (b"", b"\n") else [rows, b"\n"]
    return b"".join(pieces), has_header


def _joined_parquet(parts: dict[str, Source]) -> bytes:
    import pyarrow as pa
    from pyarrow import parquet as library

    tables = []
    for name, part in parts.items():
        with within(name), parsed_by_library("Parquet"):
            tables.append(library.ParquetFile(pa.BufferReader(part.data)).read())
            if set(tables[-1].column_names) != set(tables[0].column_names):
                raise InputError("it has other columns than the first part")
    joined = pa.BufferOutputStream()
    with parsed_by_library("the parts of one Parquet table"):
        table = pa.concat_tables(tables, promote_options="permissive")
        library.write_table(table, joined, compression="none", use_dictionary=False)
    return bytes(joined.getvalue())
