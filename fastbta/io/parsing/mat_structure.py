"""A check of the tags in a MAT 5 file, which SciPy's compiled reader trusts blindly."""

import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from fastbta.io import limits

_HEADER_BYTES = 128
_INT32, _MATRIX, _COMPRESSED = 5, 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CHAR_CLASS, _SPARSE_CLASS, _NUMBER_CLASSES = 4, 5, range(6, 16)
_IS_COMPLEX = 0x800


def checked_and_inflated(data: bytes) -> bytes | None:
    """The file without its compression, or None unless all of its structure is regular."""
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    pieces: list[bytes | memoryview] = [data[:_HEADER_BYTES]]
    room = limits.most_unpacked(len(data))
    try:
        for kind, content in _elements(memoryview(data)[_HEADER_BYTES:], order):
            if kind == _COMPRESSED:
                inflater = zlib.decompressobj()
                inflated = inflater.decompress(content, max(room, 1))
                room -= len(inflated)
                [(kind, content)] = _elements(memoryview(inflated), order)
                if not inflater.eof:
                    return None
            if kind != _MATRIX or not _is_regular(content, order, 1):
                return None
            pieces += [struct.pack(f"{order}II", kind, len(content)), content]
    except (ValueError, struct.error, zlib.error):
        return None
    return b"".join(pieces)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the content of each. One of up to 4 bytes may lie within its own tag."""
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        if kind >> 16:
            kind, size, start, place = kind & 0xFFFF, kind >> 16, place + 4, place + 8
        else:
            start = place + 8
            place = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(place, len(data)):
            raise ValueError("an element overruns its place")
        yield kind, data[start : start + size]


def _is_regular(matrix: memoryview, order: str, depth: int) -> bool:
    """Whether it has just the parts that its class calls for, each of a known type."""
    if len(matrix) == 0:
        return True
    (_, flags), *parts = _elements(matrix, order)
    bits, _ = struct.unpack(f"{order}II", flags)
    array_class = bits & 0xFF
    inner = [content for kind, content in parts if kind == _MATRIX]
    if depth > limits.MAX_DEPTH or any(kind not in {*_DATA_TYPES, _MATRIX} for kind, _ in parts):
        return False
    if array_class <= _CHAR_CLASS:  # SciPy makes room for cells and structs before it reads them
        shape = np.frombuffer(parts[0][1] if parts else b"", f"{order}i4")
        if not 0 <= math.prod(shape.tolist()) <= len(matrix):
            return False
    if array_class not in (_CHAR_CLASS, _SPARSE_CLASS, *_NUMBER_CLASSES):
        return all(_is_regular(content, order, depth + 1) for content in inner)
    # The shape and the name, any row indices and column starts, and the real and imaginary values.
    n_parts = 3 + 2 * (array_class == _SPARSE_CLASS) + bool(bits & _IS_COMPLEX)
    if inner or len(parts) != n_parts or len(parts[0][1]) < 8:
        return False
    if array_class != _SPARSE_CLASS:
        return True
    kind, indptr = parts[3]
    return kind == _INT32 and bool((np.diff(np.frombuffer(indptr, f"{order}i4")) >= 0).all())
