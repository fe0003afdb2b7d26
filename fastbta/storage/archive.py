"""A record and named arrays in an uncompressed .npz, which is mapped into memory and checked.

The first member, `fastbta_<kind>.npy`, is the record as JSON. Each array starts at a multiple of
64 bytes. The zip's comment is the seal: a checksum of every byte before it. A file that another
program has repacked has no seal, and is checked against the checksums in its record instead.
"""

import json
import mmap
import os
import re
import struct
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fastbta._version import __version__
from fastbta.errors import InputError
from fastbta.immutable import read_only
from fastbta.kernels.graph.integrity import add_checksum
from fastbta.runtime.costs import CHECKSUM_PER_WORD_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks, usable_cores
from fastbta.storage.atomic import atomic

Content = bytes | mmap.mmap
PathLike = str | os.PathLike[str]

SUFFIX = ".npz"
ALIGNMENT = 64


_SEAL_MARK, _SEAL_DIGITS = b"fastbta seal ", 16
SEAL_BYTES = len(_SEAL_MARK) + _SEAL_DIGITS
_PADDING_ID = b"fb"  # of our extra field in each member's header
NAME_AT, _ZIP64_FIELD_BYTES = 30, 20  # in a member's header


class Kind(NamedTuple):
    """What a file holds, the newest version of its format, and the refusal of any other file."""

    noun: str
    version: int
    otherwise: str

    @property
    def record_name(self) -> str:
        return f"fastbta_{self.noun}"

    def begins(self, content: Content) -> bool:
        """Whether a file starts with such a record, whatever state the rest is in."""
        return _noun_in(content) == self.noun

    def is_at(self, path: PathLike) -> bool:
        """The same of a path."""
        return _noun_at(path) == self.noun


def _noun_in(content: Content) -> str | None:
    name = re.match(rb"fastbta_([a-z]+)\.npy", content[NAME_AT : 2 * ALIGNMENT])
    return name[1].decode() if name and content[:2] == b"PK" else None


def _noun_at(path: PathLike) -> str | None:
    """A pipe is left unread."""
    with suppress(OSError, ValueError, RuntimeError):
        if (file := Path(path).expanduser()).is_file():
            with file.open("rb") as stream:
                return _noun_in(stream.read(2 * ALIGNMENT))
    return None


def check_name(path: Any) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the place to write must be a path, not {path!r}")
    if Path(path).suffix.lower() != SUFFIX:
        raise InputError(f"cannot write {path}: its name must end in {SUFFIX}")


def write(
    path: PathLike, kind: Kind, record: Mapping[str, Any], arrays: Mapping[str, Array]
) -> None:
    """Write the file whole or not at all. The same content gives the same bytes."""
    import zipfile

    check_name(path)
    if (held := _noun_at(path)) not in (None, kind.noun):
        raise InputError(
            f"cannot write {path}: the saved {held} in it would be lost. Name another file."
        )
    arrays = {name: np.asarray(array, order="C") for name, array in arrays.items()}
    head = {"format_version": kind.version, "fastbta_version": __version__, **record}
    head["checksums"] = {name: array_checksum(array) for name, array in arrays.items()}
    head["record_crc32"] = zlib.crc32(as_json(head))
    members = {kind.record_name: np.frombuffer(as_json(head), np.uint8), **arrays}
    with atomic(path) as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.comment = _SEAL_MARK + bytes(_SEAL_DIGITS)
            for name, array in members.items():
                info = zipfile.ZipInfo(f"{name}.npy")
                info.extra = _padding(file.tell() + NAME_AT + len(info.filename))
                with archive.open(info, "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)
        file.flush()
        seal = _seal_of(memory_map(file.name))
        file.seek(-SEAL_BYTES, os.SEEK_END)
        file.write(seal)


def memory_map(path: PathLike) -> Content:
    """The file's bytes, mapped into memory where its file system allows that."""
    with Path(path).open("rb") as stream:
        try:
            return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError:
            return stream.read()


def is_sealed(content: Content) -> bool:
    """Whether `write` wrote it. Either end of the file tells, in case the other is damaged."""
    name_end = NAME_AT + int.from_bytes(content[26:28], "little")
    has_our_start = content[:2] == b"PK" and content[NAME_AT:name_end].startswith(b"fastbta_")
    has_our_padding = has_our_start and content[name_end : name_end + 2] == _PADDING_ID
    return has_our_padding or content[-SEAL_BYTES:].startswith(_SEAL_MARK)


def has_record(member_names: Iterable[str]) -> bool:
    return any(re.fullmatch(r"fastbta_[a-z]+\.npy", name) for name in member_names)


def is_intact(content: Content) -> bool:
    """Whether a sealed file still matches its seal. This reads every byte."""
    return content[-SEAL_BYTES:] == _seal_of(content)


def checksum(content: Any) -> str:
    """Of any buffer. A change within one 8-byte word always shows, and others all but surely."""
    data = np.frombuffer(content, np.uint8)
    n_words = len(data) // 8
    words = read_only(np.require(data[: 8 * n_words].view(np.uint64), requirements="A"))
    workload = Workload("Checking the file", n_words, CHECKSUM_PER_WORD_NS * n_words)
    totals = run_chunks(
        add_checksum, (words,), workload, usable_cores(), lambda: (np.zeros(1, np.uint64),)
    )
    rest = int.from_bytes(data[8 * n_words :].tobytes(), "little")
    return f"{(sum(int(total[0]) for (total,) in totals) + rest + len(data)) % 2**64:016x}"


def _seal_of(content: Content) -> bytes:
    return _SEAL_MARK + checksum(memoryview(content)[:-SEAL_BYTES]).encode()


def array_checksum(array: Array) -> str:
    flat = np.ascontiguousarray(array).reshape(-1)
    return f"{array.dtype.str} {list(array.shape)} {checksum(flat.view(np.uint8))}"


def as_json(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record).encode()


def _padding(offset: int) -> bytes:
    """The extra field to put at `offset`, so that the member is aligned. NumPy pads its header."""
    n_bytes = -(offset + 4 + _ZIP64_FIELD_BYTES) % ALIGNMENT
    return _PADDING_ID + struct.pack("<H", n_bytes) + bytes(n_bytes)
