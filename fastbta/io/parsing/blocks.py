"""Long text cut into fields by the kernels, in blocks of whole lines on several threads.

This serves what is plainly written. For anything else it gives None, and the caller's reader in
plain Python, which defines the meaning and words the refusals, takes over.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fastbta.kernels.text import fields, labels, numbers
from fastbta.kernels.text.words import PADDING
from fastbta.runtime import progress
from fastbta.runtime.costs import MOST_READING_THREADS, READING_BLOCK_BYTES
from fastbta.runtime.threads import map_ahead, thread_count

Result = TypeVar("Result")

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(NUMBER.encode())
_LONGEST_BLOCK = 2**26  # a longer line would take too much memory for its spans


class Block(NamedTuple):
    """Lines, with the (start, stop) in `text` of each field and the number of fields in each."""

    text: NDArray[np.uint8]
    spans: NDArray[np.int32]
    counts: NDArray[np.int32]

    def rows(self, width: int) -> "Block | None":
        """With spans of shape (rows, width, 2), if each line that is not blank has that width."""
        is_regular = ((self.counts == width) | (self.counts == 0)).all()
        return self._replace(spans=self.spans.reshape(-1, width, 2)) if is_regular else None

    def numbers(self, column: int) -> tuple[NDArray[np.float64], bool] | None:
        """A column of the rows, if it is all finite numbers; and whether each is a few digits."""
        values = np.empty(len(self.spans))
        are_short = numbers.parse_fields(self.text, self.spans, column, values)
        for row in [] if are_short else np.flatnonzero(np.isnan(values)).tolist():
            word = self.text[slice(*self.spans[row, column].tolist())].tobytes()
            if not _NUMBER.fullmatch(word):
                return None
            values[row] = float(word)
        return (values, are_short) if are_short or np.isfinite(values).all() else None

    def keys(self, columns: tuple[int, int]) -> NDArray[np.int64]:
        """What `Numbering` looks up for the labels in two columns of the rows."""
        keys = np.empty(2 * len(self.spans) + labels.LOOK_AHEAD, dtype=np.int64)
        labels.label_keys(self.text, self.spans, columns, keys)
        return keys


def map_blocks(
    function: Callable[[Block], Result | None], text: bytes, start: int, separator: str | None
) -> Iterator[tuple[int, Result | None]]:
    """Each block's offset and what `function` makes of it, in order from `start` on.

    `separator` is None for runs of blanks. `function` runs on several threads at once.
    """
    bounds = []
    while start < len(text):
        stop = text.find(b"\n", start + READING_BLOCK_BYTES) + 1 or len(text)
        bounds.append(slice(start, stop))
        start = stop

    def work(part: slice) -> Result | None:
        block = _split(np.frombuffer(text, dtype=np.uint8)[part], separator)
        return block and function(block)

    results = map_ahead(work, bounds, min(thread_count(None), MOST_READING_THREADS))
    with progress.task("Reading links", len(bounds)) as advance:
        for part, result in zip(bounds, results, strict=True):
            yield part.start, result
            advance(1)


def _split(lines: NDArray[np.uint8], separator: str | None) -> Block | None:
    size = len(lines) + int(lines[-1] != fields.NEWLINE)
    if size > _LONGEST_BLOCK:
        return None
    text = np.empty(size + PADDING, dtype=np.uint8)
    text[: len(lines)], text[size - 1], text[size:] = lines, fields.NEWLINE, 0
    spans, stops = np.empty((size, 2), dtype=np.int32), np.empty(size + 1, dtype=np.int32)
    stops[0] = 0
    mark = fields.BLANKS if separator is None else ord(separator)
    n_lines = fields.split_fields(text, size, mark, spans, stops[1:])
    if n_lines == fields.IRREGULAR:
        return None
    return Block(text, spans[: stops[n_lines]], stops[1 : n_lines + 1] - stops[:n_lines])


class Numbering:
    """Numbers the labels of up to `most_rows` links in the order of their first appearance."""

    def __init__(self, most_rows: int) -> None:
        self._nodes = np.empty((2, most_rows), dtype=np.int32)
        self._table = np.zeros((2**13, 2), dtype=np.int64)
        self._names = np.empty(0, dtype=np.uint8)
        self._starts = np.zeros(len(self._table) // 2, dtype=np.int64)
        self._n_known = self.n_rows = 0

    def add(self, rows: Block, columns: tuple[int, int], keys: NDArray[np.int64]) -> None:
        n_bytes = self._starts[self._n_known] + len(rows.text)
        if n_bytes > len(self._names):
            self._names = _enlarged(self._names, 2 * n_bytes)
        item = 0
        while True:
            known = self._table, self._names, self._starts, self._n_known
            item, self._n_known = labels.number_labels(
                rows.text, rows.spans, columns, keys, item, *known, self._nodes, self.n_rows
            )
            if item == 2 * len(rows.spans):
                break
            larger = np.zeros((2 * len(self._table), 2), dtype=np.int64)
            labels.move_labels(self._table, larger)
            self._table, self._starts = larger, _enlarged(self._starts, len(larger) // 2)
        self.n_rows += len(rows.spans)

    def ends(self) -> NDArray[np.int32]:
        """The numbers of the links' sources, and of their targets."""
        return self._nodes[:, : self.n_rows]

    def names(self) -> str:
        """The labels, with a newline between them."""
        return str(self._names[: self._starts[self._n_known] - 1].data, "utf-8")


def _enlarged(array: NDArray[Any], size: int) -> NDArray[Any]:
    larger = np.empty(size, dtype=array.dtype)
    larger[: len(array)] = array
    return larger
