"""The compiled path for long edge lists whose rows are all alike."""

import io
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import line_at
from fastbta.io.parsing.number_lines import parse_numbers
from fastbta.io.tables.edge_list import ParsedLinks
from fastbta.io.tables.list_readings import Layout, link_rows
from fastbta.io.tables.table import Row, Table
from fastbta.kernels.text import fields
from fastbta.runtime import progress

BLOCK_ROWS = 2**12
_SOURCE, _TARGET, _VALUE, _UNUSED = range(4)


def parse_bulk(
    table: Table, layout: Layout, carefully: Callable[[Iterable[Row]], object]
) -> ParsedLinks | None:
    """What `parse_rows` gives, or None where a row needs its care.

    The block with that row goes to `carefully` first, so that a refusal comes at once.
    """
    n_columns = len(layout.heading.rows[0][1])
    if not layout.min_width <= n_columns <= (layout.max_width or n_columns):
        return None
    slots = np.full(n_columns, _UNUSED)
    slots[[layout.source, layout.target]] = _SOURCE, _TARGET
    if layout.value is not None:
        slots[layout.value] = _VALUE
    separator = fields.BLANKS if table.separator is None else ord(table.separator)

    text, place = np.frombuffer(table.text, dtype=np.uint8), table.offset_of(layout.first_line)
    spans = np.empty((BLOCK_ROWS, 4, 2), dtype=np.int64)
    numbering, ends, values = _Numbering(text), io.BytesIO(), io.BytesIO()
    with progress.task("Reading links", len(text) - place) as advance:
        while place < len(text):
            n_rows, next_place = fields.split_fields(text, place, separator, slots, spans)
            block = spans[: max(n_rows, 0)]
            numbers = (
                np.empty(0) if layout.value is None else _numbers(text, block[:, _VALUE].copy())
            )
            if n_rows == fields.IRREGULAR or numbers is None:
                carefully(islice(link_rows(table, layout, line_at(table.text, place)), BLOCK_ROWS))
                return None
            ends.write(numbering.number(block[:, :_VALUE].copy().reshape(-1, 2)).data)
            values.write(numbers.data)
            advance(next_place - place)
            place = next_place

    labels = numbering.labels()
    header = layout.heading.names or [""] * n_columns
    is_untidy = "" in labels or labels != list(map(str.strip, labels))
    if is_untidy or header[layout.source] in labels:
        return None
    pairs = np.frombuffer(ends.getbuffer(), dtype=np.int32).reshape(-1, 2)
    return ParsedLinks(
        pairs, labels, None if layout.value is None else np.frombuffer(values.getbuffer())
    )


class _Numbering:
    """Numbers labels in the order of their first appearance, in a hash table that grows."""

    def __init__(self, text: NDArray[np.uint8]) -> None:
        self.text = text
        self.hash_table = np.zeros((0, 2), dtype=np.int64)
        self.known = np.zeros((0, 2), dtype=np.int64)
        self.n_known = 0

    def number(self, spans: NDArray[np.int64]) -> NDArray[np.int32]:
        if self.n_known + len(spans) > len(self.known):
            earlier = self.known[: self.n_known]
            capacity = 1 << (2 * (self.n_known + len(spans))).bit_length()
            self.hash_table = np.zeros((capacity, 2), dtype=np.int64)
            self.known = np.empty((capacity // 2, 2), dtype=np.int64)
            self.n_known = 0
            self.number(earlier)
        keys, nodes = np.empty(len(spans), dtype=np.int64), np.empty(len(spans), dtype=np.int32)
        with np.errstate(over="ignore"):  # the hash wraps around, which warns with the JIT off
            self.n_known = fields.number_labels(
                self.text, spans, self.hash_table, self.known, self.n_known, keys, nodes
            )
        return nodes

    def labels(self) -> list[str]:
        return _joined(self.text, self.known[: self.n_known]).decode().split("\n")[:-1]


def _joined(text: NDArray[np.uint8], spans: NDArray[np.int64]) -> bytes:
    joined = np.empty((spans[:, 1] - spans[:, 0] + 1).sum(), dtype=np.uint8)
    fields.join_fields(text, spans, joined)
    return joined.tobytes()


def _numbers(text: NDArray[np.uint8], spans: NDArray[np.int64]) -> NDArray[Any] | None:
    joined = _joined(text, spans)
    numbers = None if b" " in joined else parse_numbers(joined, len(spans))
    return None if numbers is None else numbers.astype(np.float64)
