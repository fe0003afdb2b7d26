"""Opening and checking the archives that `storage.archive` writes."""

import io
import json
import mmap
import struct
import zlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from fastbta.errors import InputError
from fastbta.io.files.archives import zip_members
from fastbta.io.files.source import Source
from fastbta.io.messages import parsed_by_library
from fastbta.io.parsing.npy_bytes import load_array
from fastbta.runtime.jit import Array
from fastbta.storage.archive import (
    NAME_AT,
    Content,
    Kind,
    array_checksum,
    as_json,
    is_intact,
    is_sealed,
)

if TYPE_CHECKING:
    import zipfile

_REMEDY = "Fetch or save it again."


def read_archive(content: Content, kind: Kind) -> tuple[dict[str, Any], dict[str, Array]]:
    """The record and the arrays, checked. Those of a sealed file are views of `content`."""
    sealed = is_sealed(content)
    if sealed and not is_intact(content):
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


def _views(content: Content) -> dict[str, Array]:
    import zipfile

    stream: Any = content if isinstance(content, mmap.mmap) else io.BytesIO(content)
    members = zipfile.ZipFile(stream).infolist()
    return {info.filename.removesuffix(".npy"): _view(content, info) for info in members}


def _view(content: Content, info: "zipfile.ZipInfo") -> Array:
    name_at = info.header_offset + NAME_AT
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
        if name not in arrays or array_checksum(arrays[name]) != expected
    ]
    if record.pop("record_crc32") != zlib.crc32(as_json(record)):
        changed.append("the record")
    if changed:
        raise InputError(
            f"{changed[0]} was changed or removed after fastbta saved it. {_REMEDY} To read an "
            "edited matrix, without the labels, write it with scipy.sparse.save_npz."
        )
