"""A record and named arrays in an uncompressed .npz, which is mapped into memory and checked.

The first member, `fastbta_<kind>.npy`, is the record as JSON. Each array starts at a multiple of
64 bytes. The zip's comment is the seal: a checksum of every byte before it. A file that another
program has repacked has no seal, and is checked against the checksums in its record instead.
"""

import io
import json
import mmap
import os
import re
import struct
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fastbta._version import __version__
from fastbta.errors import InputError
from fastbta.immutable import read_only
from fastbta.io.files.archives import zip_members
from fastbta.io.files.source import PathLike, Source, file_bytes
from fastbta.io.formats.npy import load_array
from fastbta.io.messages import parsed_by_library
from fastbta.io.writers.atomic import atomic
from fastbta.kernels.graph.integrity import add_checksum
from fastbta.runtime.costs import CHECKSUM_PER_WORD_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks, usable_cores

if TYPE_CHECKING:
    import zipfile

Content = bytes | mmap.mmap

SUFFIX = ".npz"
ALIGNMENT = 64
SHORTEST_MAPPED = 2**20  # a map keeps a file open, which thousands of small graphs cannot afford

_SEAL_MARK, _SEAL_DIGITS = b"fastbta seal ", 16
_SEAL_BYTES = len(_SEAL_MARK) + _SEAL_DIGITS
_PADDING_ID = b"fb"  # of our extra field in each member's header
_NAME_AT, _ZIP64_FIELD_BYTES = 30, 20  # in a member's header
_REMEDY = "Fetch or save it again."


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
    name = re.match(rb"fastbta_([a-z]+)\.npy", content[_NAME_AT : 2 * ALIGNMENT])
    return name[1].decode() if name and content[:2] == b"PK" else None


def _noun_at(path: PathLike) -> str | None:
    """A pipe is left unread."""
    with suppress(OSError, ValueError, RuntimeError):
        if (file := Path(path).expanduser()).is_file():
            with file.open("rb") as stream:
                return _noun_in(stream.read(2 * ALIGNMENT))
    return None


class MappedFile:
    """The file that a Graph's arrays lie in."""

    def __init__(self, path: PathLike, content: mmap.mmap) -> None:
        self.path = Path(path).expanduser().resolve()
        self._content, self._seal = content, content[-_SEAL_BYTES:]

    def check_unchanged(self) -> None:
        """Replacing a file leaves a map intact, but writing into it, as `cp` does, does not."""
        if self._content.size() != len(self._content) or self._content[-_SEAL_BYTES:] != self._seal:
            raise InputError(f"{self.path} was overwritten while it was open. Read it again.")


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
    head["checksums"] = {name: _array_checksum(array) for name, array in arrays.items()}
    head["record_crc32"] = zlib.crc32(_json(head))
    members = {kind.record_name: np.frombuffer(_json(head), np.uint8), **arrays}
    with atomic(path) as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.comment = _SEAL_MARK + bytes(_SEAL_DIGITS)
            for name, array in members.items():
                info = zipfile.ZipInfo(f"{name}.npy")
                info.extra = _padding(file.tell() + _NAME_AT + len(info.filename))
                with archive.open(info, "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)
        file.flush()
        seal = _seal_of(content_of(file.name))
        file.seek(-_SEAL_BYTES, os.SEEK_END)
        file.write(seal)


def content_of(path: PathLike) -> Content:
    """A map of the file, or its bytes if it is short or cannot be mapped."""
    with suppress(OSError, ValueError, RuntimeError):
        if (file := Path(path).expanduser()).stat().st_size >= SHORTEST_MAPPED:
            with file.open("rb") as stream:
                return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    return file_bytes(path)


def is_sealed(content: Content) -> bool:
    """Whether `write` wrote it. Either end of the file tells, in case the other is damaged."""
    name_end = _NAME_AT + int.from_bytes(content[26:28], "little")
    has_our_start = content[:2] == b"PK" and content[_NAME_AT:name_end].startswith(b"fastbta_")
    has_our_padding = has_our_start and content[name_end : name_end + 2] == _PADDING_ID
    return has_our_padding or content[-_SEAL_BYTES:].startswith(_SEAL_MARK)


def has_record(member_names: Iterable[str]) -> bool:
    return any(re.fullmatch(r"fastbta_[a-z]+\.npy", name) for name in member_names)


def read(content: Content, kind: Kind) -> tuple[dict[str, Any], dict[str, Array]]:
    """The record and the arrays, checked. Those of a sealed file are views of `content`."""
    sealed = is_sealed(content)
    if sealed and content[-_SEAL_BYTES:] != _seal_of(content):
        raise InputError(f"it is truncated or damaged: its checksum does not match. {_REMEDY}")
    with parsed_by_library(f"a {kind.noun} file"):
        arrays = _views(content) if sealed else _unpacked(content)
        if kind.record_name not in arrays:
            raise InputError(kind.otherwise)
        record = json.loads(arrays.pop(kind.record_name).tobytes())
        if record["format_version"] not in range(1, kind.version + 1):
            raise InputError(
                f"it has format version {record['format_version']!r}, but this fastbta reads "
                f"version {kind.version}; upgrade fastbta."
            )
        if not sealed:
            _check_repacked(record, arrays)
    return record, arrays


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
    return _SEAL_MARK + checksum(memoryview(content)[:-_SEAL_BYTES]).encode()


def _array_checksum(array: Array) -> str:
    flat = np.ascontiguousarray(array).reshape(-1)
    return f"{array.dtype.str} {list(array.shape)} {checksum(flat.view(np.uint8))}"


def _json(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record).encode()


def _padding(offset: int) -> bytes:
    """The extra field to put at `offset`, so that the member is aligned. NumPy pads its header."""
    n_bytes = -(offset + 4 + _ZIP64_FIELD_BYTES) % ALIGNMENT
    return _PADDING_ID + struct.pack("<H", n_bytes) + bytes(n_bytes)


def _views(content: Content) -> dict[str, Array]:
    import zipfile

    stream: Any = content if isinstance(content, mmap.mmap) else io.BytesIO(content)
    members = zipfile.ZipFile(stream).infolist()
    return {info.filename.removesuffix(".npy"): _view(content, info) for info in members}


def _view(content: Content, info: "zipfile.ZipInfo") -> Array:
    name_at = info.header_offset + _NAME_AT
    start = name_at + sum(struct.unpack("<HH", content[name_at - 4 : name_at]))
    array = load_array(memoryview(content)[start : start + info.file_size])
    if array is None:
        raise ValueError("it holds pickled objects")
    return array


def _unpacked(content: Content) -> dict[str, Array]:
    members = zip_members(Source("", bytes(content), is_text=False, size=len(content)))
    arrays = {name.removesuffix(".npy"): load_array(unpack()) for name, unpack in members.items()}
    return {name: array for name, array in arrays.items() if array is not None}


def _check_repacked(record: dict[str, Any], arrays: Mapping[str, Array]) -> None:
    changed = [
        f"the array {name!r}"
        for name, expected in record["checksums"].items()
        if name not in arrays or _array_checksum(arrays[name]) != expected
    ]
    if record.pop("record_crc32") != zlib.crc32(_json(record)):
        changed.append("the record")
    if changed:
        raise InputError(
            f"{changed[0]} was changed or removed after fastbta saved it. {_REMEDY} To read an "
            "edited matrix, without the labels, write it with scipy.sparse.save_npz."
        )
