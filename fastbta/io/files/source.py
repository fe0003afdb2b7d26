"""A file's content, decompressed and decoded: what a format's reader is given."""

import importlib
import io
import os
import re
import sys
import zlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.files.encoding import is_text, plain_text
from fastbta.io.messages import parsed_by_library
from fastbta.notices import Notice

PathLike = str | os.PathLike[str]

STANDARD_INPUT = "-"
IS_A_FOLDER = "this is a folder. Name a file in it, or use read_graphs (fastbta compare)."
_COMPRESSORS = {rb"\x1f\x8b": "gzip", rb"BZh\d(1AY|\x17rE)": "bz2", rb"\xfd7zXZ": "lzma"}
_COMPRESSED_SUFFIX = re.compile(r"(?<=.)\.(gz|bz2|xz)$", re.IGNORECASE)
_MAX_LAYERS = 3
_BLOCK_BYTES = 2**22
_PACKED_BLOCK_BYTES = 2**16


@dataclass(frozen=True)
class Source:
    """If `is_text`, `data` is UTF-8 with "\\n" line ends, however the file was saved.

    `size` is the file's own length in bytes, once decompressed, by which the limits go.
    """

    name: str
    data: bytes
    is_text: bool
    size: int
    notices: tuple[Notice, ...] = ()

    @cached_property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()


def open_source(path: PathLike, encoding: str | None) -> Source:
    if path == STANDARD_INPUT:
        return source_of("stdin", sys.stdin.buffer.read(), encoding)
    return source_of(Path(path).name, file_bytes(path), encoding)


def file_bytes(path: PathLike) -> bytes:
    try:
        return Path(os.path.expanduser(path)).read_bytes()  # noqa: PTH111 (it fails on ~draft)
    except FileNotFoundError:
        is_address = "://" in str(path)
        raise InputError("download it first" if is_address else "there is no such file") from None
    except (OSError, ValueError) as error:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
            raise InputError(IS_A_FOLDER) from None
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', error)}") from None


def source_of(name: str, data: bytes, encoding: str | None) -> Source:
    data = _decompressed(data)
    name, size = without_compression(name), len(data)
    if is_tar(data) or not is_text(data):
        return Source(name, data, is_text=False, size=size)
    data, notices = plain_text(data, encoding)
    return Source(name, data, is_text=True, size=size, notices=notices)


def without_compression(name: str) -> str:
    return _COMPRESSED_SUFFIX.sub("", name)


def is_tar(data: bytes) -> bool:
    return data[257:265] in (b"ustar\x0000", b"ustar  \0")


def _decompressed(data: bytes) -> bytes:
    packed_size = len(data)
    for _ in range(_MAX_LAYERS + 1):
        module = next((name for sign, name in _COMPRESSORS.items() if re.match(sign, data)), None)
        if module is None:
            return data
        if module == "gzip" and (inflated := _inflated(data, packed_size)) is not None:
            data = inflated
            continue
        packed, unpacked = io.BytesIO(data), io.BytesIO()
        with parsed_by_library(module), importlib.import_module(module).open(packed) as stream:
            while block := stream.read(_BLOCK_BYTES):
                unpacked.write(block)
                limits.check_expansion(unpacked.tell(), min(packed.tell(), packed_size))
        data = unpacked.getvalue()
    raise InputError(f"it is compressed more than {_MAX_LAYERS} times over; unpack it first")


def _inflated(data: bytes, packed_size: int) -> bytes | None:
    """The content of a sound gzip file of one member, in a third less time than `gzip` takes."""
    inflater, unpacked = zlib.decompressobj(wbits=31), io.BytesIO()
    packed = io.BytesIO(data)
    with suppress(zlib.error):
        while not inflater.eof and (block := packed.read(_PACKED_BLOCK_BYTES)):
            unpacked.write(inflater.decompress(block))
            limits.check_expansion(unpacked.tell(), min(packed.tell(), packed_size))
    is_whole = inflater.eof and not inflater.unused_data and packed.tell() == len(data)
    return unpacked.getvalue() if is_whole else None
