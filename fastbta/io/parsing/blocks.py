"""Long text cut into fields by the kernels, in blocks of whole rows on several threads."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import at_line, line_at
from fastbta.kernels.text import fields, labels, numbers
from fastbta.kernels.text.words import PADDING
from fastbta.runtime import progress
from fastbta.runtime.costs import MOST_READING_THREADS, READING_BLOCK_BYTES, READING_BLOCK_ROWS
from fastbta.runtime.threads import map_ahead, thread_count

if TYPE_CHECKING:
    import pyarrow as pa

Result = TypeVar("Result")

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
UNCLOSED_QUOTE = "a quote is opened here and never closed"
_LONGEST_BLOCK = 2**30  # its spans have 32 bits


class Rows(NamedTuple):
    """Rows of one width: `spans[row, column]` is the (start, stop) of a field in `text`."""

    text: NDArray[np.uint8]
    spans: NDArray[np.int32]

    def field(self, row: int, column: int) -> str:
        start, stop = self.spans[row, column].tolist()
        return str(self.text[start:stop].data, "utf-8")

    def numbers(self, column: int, point: str = ".") -> tuple[NDArray[np.float64], bool]:
        """A column, with NaN for each field that needs a closer look; and whether all are short.

        Short numbers are runs of up to 8 digits.
        """
        values = np.empty(len(self.spans))
        return values, numbers.parse_fields(self.text, self.spans, column, ord(point), values)

    def texts(self, column: int) -> "pa.Array":
        """A column as Arrow's strings."""
        import pyarrow as pa

        # With what lies between them, the fields are one run of strings.
        offsets = np.r_[0, self.spans[:, column].ravel()].astype(np.int64)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(self.text)]
        run = pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)
        return run.take(np.arange(1, len(run), 2))

    def keys(self, columns: tuple[int, int]) -> NDArray[np.int64]:
        """What `Numbering` looks up for the labels in two columns."""
        keys = np.empty(2 * len(self.spans) + labels.LOOK_AHEAD, dtype=np.int64)
        labels.label_keys(self.text, self.spans, columns, keys)
        return keys


class Block(NamedTuple):
    """Lines, with the (start, stop) in `text` of each field and the number of fields in each."""

    text: NDArray[np.uint8]
    spans: NDArray[np.int32]
    counts: NDArray[np.int32]

    def fields(self) -> Rows:
        """Each field as a row of its own."""
        return Rows(self.text, self.spans.reshape(-1, 1, 2))

    def rows(self, width: int) -> Rows:
        """The lines that are not empty, with at least `width` fields: a missing one is empty."""
        most = int(self.counts.max(initial=width))
        if ((self.counts == most) | (self.counts == 0)).all():
            return Rows(self.text, self.spans.reshape(-1, most, 2))
        counts = self.counts[self.counts > 0, None]
        places = np.cumsum(counts, axis=0) - counts + np.minimum(np.arange(width), counts - 1)
        spans = self.spans[places]
        np.copyto(spans[..., 0], spans[..., 1], where=np.arange(width) >= counts)
        return Rows(self.text, spans)

    def misfits(self, least: int, most: int) -> NDArray[np.intp]:
        """Which of the `rows` have under `least` fields, or any text after the first `most`."""
        counts = self.counts[self.counts > 0]
        is_misfit = counts < least
        if int(counts.max(initial=0)) > most:
            n_filled = np.r_[0, np.cumsum(self.spans[:, 1] > self.spans[:, 0])]
            stops = np.cumsum(counts)
            is_misfit |= n_filled[stops] > n_filled[stops - np.maximum(counts - most, 0)]
        return np.flatnonzero(is_misfit)


def map_blocks(
    function: Callable[[Block], Result], text: bytes, start: int, separator: str | None
) -> Iterator[tuple[int, Result]]:
    """Each block's offset and what `function` makes of it, in order from `start` on.

    `separator` is None for runs of blanks. `function` runs on several threads at once. It may be
    given a block that begins within a quoted field, whose result is then thrown away.
    """
    bounds, done = [], start
    while start < len(text):
        stop = text.find(b"\n", start + READING_BLOCK_BYTES) + 1 or len(text)
        if stop - start > _LONGEST_BLOCK:
            raise at_line(line_at(text, stop - 1), "it is longer than the limit of 1 GiB")
        bounds.append(slice(start, stop))
        start = stop

    def work(part: slice) -> tuple[Result, int]:
        block, n_bytes = _split(np.frombuffer(text, dtype=np.uint8)[part], separator)
        return function(block), part.start + n_bytes

    with progress.task("Reading links", len(bounds)) as advance:
        for part, ahead in zip(bounds, map_ahead(work, bounds, _n_threads()), strict=True):
            if part.start - done > 2 * fields.LONGEST_QUOTE:
                break
            result, stop = ahead if part.start == done else work(slice(done, part.stop))
            yield done, result
            done = stop
            advance(1)
    if done < len(text):
        raise at_line(line_at(text, done), UNCLOSED_QUOTE)


def _n_threads() -> int:
    return min(thread_count(None), MOST_READING_THREADS)


def _split(lines: NDArray[np.uint8], separator: str | None) -> tuple[Block, int]:
    """The whole rows among the lines, and their length in bytes."""
    size = len(lines) + int(lines[-1] != fields.NEWLINE)
    text = np.empty(size + PADDING, dtype=np.uint8)
    text[: len(lines)], text[size - 1], text[size:] = lines, fields.NEWLINE, 0
    spans, stops = np.empty((size, 2), dtype=np.int32), np.empty(size + 1, dtype=np.int32)
    stops[0] = 0
    mark = fields.BLANKS if separator is None else ord(separator)
    n_rows, n_bytes = fields.split_fields(text, size, mark, spans, stops[1:])
    return Block(text, spans[: stops[n_rows]], stops[1 : n_rows + 1] - stops[:n_rows]), n_bytes


def number_texts(ends: "pa.Table") -> "Numbering | None":
    """Number two columns of Arrow's strings without nulls. None if a label holds a NUL."""
    import pyarrow as pa

    def prepare(batch: pa.RecordBatch) -> tuple[Rows, NDArray[np.int64]] | None:
        spans, texts, size = np.empty((len(batch), 2, 2), dtype=np.int32), [], 0
        for place, column in enumerate(batch.columns):
            _, bounds, characters = column.buffers()
            kind = np.int64 if pa.types.is_large_string(column.type) else np.int32
            offsets = np.frombuffer(bounds, kind, column.offset + len(column) + 1)[column.offset :]
            texts.append(np.frombuffer(characters or b"", np.uint8)[offsets[0] : offsets[-1]])
            moved = offsets - offsets[0] + size
            spans[:, place, 0], spans[:, place, 1], size = moved[:-1], moved[1:], int(moved[-1])
        if size > _LONGEST_BLOCK or any(np.count_nonzero(it) < len(it) for it in texts):
            return None
        rows = Rows(np.concatenate([*texts, np.zeros(PADDING, np.uint8)]), spans)
        return rows, rows.keys((0, 1))

    numbering = Numbering(len(ends))
    batches = list(filter(len, ends.to_batches(READING_BLOCK_ROWS)))
    for prepared in map_ahead(prepare, batches, _n_threads()):
        if prepared is None:
            return None
        numbering.add(prepared[0], (0, 1), prepared[1])
    return numbering


class Numbering:
    """Numbers the labels of up to `most_rows` links in the order of their first appearance."""

    def __init__(self, most_rows: int) -> None:
        self._nodes = np.empty((2, most_rows), dtype=np.int32)
        self._table = np.zeros((2**13, 2), dtype=np.int64)
        self._names = np.empty(0, dtype=np.uint8)
        self._starts = np.zeros(len(self._table) // 2, dtype=np.int64)
        self._n_known = self.n_rows = 0

    def add(self, rows: Rows, columns: tuple[int, int], keys: NDArray[np.int64]) -> None:
        n_bytes = self._starts[self._n_known] + len(rows.text) + 2 * len(rows.spans)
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

    def ends(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The numbers of the links' sources, and of their targets."""
        return self._nodes[0, : self.n_rows], self._nodes[1, : self.n_rows]

    def names(self) -> str:
        """The labels, with a NUL between them."""
        return str(self._names[: self._starts[self._n_known] - 1].data, "utf-8")


def _enlarged(array: NDArray[Any], size: int) -> NDArray[Any]:
    larger = np.empty(size, dtype=array.dtype)
    larger[: len(array)] = array
    return larger
