"""nauty's graph6, sparse6 and digraph6: one graph on each line, six bits in each character."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.links import Links, Parts
from fastbta.io.files.source import Source
from fastbta.io.formats import indexed
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions

SUFFIXES = (".g6", ".s6", ".d6", ".graph6", ".sparse6", ".digraph6")

_HEADER = re.compile(rb">>(?:graph|sparse|digraph)6<<")
_GRAPH = re.compile(rb"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")
_SPARSE, _DIRECTED = b":", b"&"
_ZERO = ord("?")


def recognises(source: Source) -> bool:
    """By its header, or because each line is one word of just the length that it declares."""
    if _HEADER.match(source.data):
        return True
    if source.suffix == ".adjlist" or not re.fullmatch(rb"[:&?-~\n]++", source.data):
        return False
    try:
        return all(_fields(code, line) for line, code in _codes(source.data))
    except InputError:
        return False


def parts(source: Source, options: ReadOptions) -> Parts:
    return indexed([partial(_links, code, line, source.size) for line, code in _codes(source.data)])


def _codes(data: bytes) -> Iterator[tuple[int, bytes]]:
    for line, content in enumerate(_HEADER.sub(b"", data).split(b"\n"), 1):
        if code := content.strip():
            yield line, code


def _fields(code: bytes, line: int) -> tuple[bytes, int, bytes]:
    """The mark of the variant, the number of nodes, and the characters that hold the links."""
    if code.startswith(b";"):
        raise at_line(line, "this is incremental sparse6; write it in full with nauty's copyg -s")
    found = _GRAPH.fullmatch(code)
    if found is None:
        shown = code[:40].decode(errors="replace")
        raise at_line(line, f"expected a graph in graph6, sparse6 or digraph6, not {shown!r}")
    variant, size, body = found.groups()
    n_nodes = int(_number(_bits(size[len(size) // 4 :])))  # 0, 1 or 2 tildes tell its length
    n_bits = n_nodes**2 if variant == _DIRECTED else n_nodes * (n_nodes - 1) // 2
    if variant != _SPARSE and len(body) != (n_needed := -(-n_bits // 6)):
        raise at_line(
            line,
            f"{n_nodes:,} nodes need {n_needed:,} characters, but {len(body):,} follow. "
            "Fetch the file again if it is truncated.",
        )
    return variant, n_nodes, body


def _links(code: bytes, line: int, file_size: int) -> Links:
    variant, n_nodes, body = _fields(code, line)
    limits.check_node_count(n_nodes, file_size)
    bits = _bits(body)
    if variant == _SPARSE:
        sources, targets = _sparse_ends(bits, n_nodes)
    elif variant == _DIRECTED:
        sources, targets = np.nonzero(bits[: n_nodes**2].reshape(n_nodes, n_nodes))
    else:
        places = np.flatnonzero(bits[: n_nodes * (n_nodes - 1) // 2])
        column_starts = np.cumsum(np.arange(n_nodes)) - np.arange(n_nodes)
        targets = np.searchsorted(column_starts, places, side="right") - 1
        sources = places - column_starts[targets]
    directed = variant == _DIRECTED
    return Links(sources, targets, np.arange(n_nodes), directed=directed, both_ways=not directed)


def _sparse_ends(bits: NDArray[np.uint8], n_nodes: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each record is a step of 0 or 1 for the current node, and another node.

    If that one is greater, it becomes the current node; otherwise the two are linked.
    """
    width = 1 + max(1, (n_nodes - 1).bit_length())
    records = bits[: len(bits) // width * width].reshape(-1, width)
    steps, others = np.cumsum(records[:, 0], dtype=np.int64), _number(records[:, 1:])
    jumps = np.maximum.accumulate(np.r_[0, others - steps])[:-1]
    current = steps + jumps
    is_link = (others <= current) & (current < n_nodes)  # the padding runs past the last node
    return others[is_link], current[is_link]


def _bits(characters: bytes) -> NDArray[np.uint8]:
    sixes = np.frombuffer(characters, dtype=np.uint8) - np.uint8(_ZERO)
    return np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()


def _number(bits: NDArray[np.uint8]) -> NDArray[np.int64]:
    return bits @ (1 << np.arange(bits.shape[-1], dtype=np.int64))[::-1]
