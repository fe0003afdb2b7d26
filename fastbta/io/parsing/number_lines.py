"""Lines that hold nothing but numbers, parsed in bulk and still traceable to their line."""

import re
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import at_line
from fastbta.io.parsing.blocks import NUMBER, Block, map_blocks
from fastbta.runtime.costs import BULK_NUMBERS_BYTES

Values = TypeVar("Values", bound=Any)
Numbers = NDArray[Any]


class Lines(NamedTuple, Generic[Values]):
    """Row `i` is `values[starts[i]:starts[i] + counts[i]]`, and stood on line `line_numbers[i]`."""

    values: Values
    starts: NDArray[np.int64]
    counts: NDArray[np.int64]
    line_numbers: NDArray[np.int64]

    def select(self, chosen: Any) -> "Lines[Values]":
        return Lines(
            self.values, self.starts[chosen], self.counts[chosen], self.line_numbers[chosen]
        )

    def filled(self) -> "Lines[Values]":
        return self.select(self.counts > 0)

    def line_at(self, place: int) -> int:
        """The line of `values[place]`."""
        return int(self.line_numbers[np.searchsorted(self.starts, place, side="right") - 1])

    def require(self, is_right: NDArray[np.bool_], wanted: str) -> None:
        """Refuse the first row that is not right."""
        if not is_right.all():
            row = is_right.argmin()
            raise at_line(
                self.line_numbers[row],
                f"expected {wanted}, but the line holds {self.counts[row]}. "
                "The file may be truncated.",
            )

    def nodes(self, places: NDArray[np.int64], n_nodes: int) -> NDArray[np.int32]:
        """The node numbers (from 1) at these places in `values`, as positions (from 0)."""
        numbers = self.values[places]
        is_wrong = (numbers < 1) | (numbers > n_nodes)
        if numbers.dtype.kind == "f":
            is_wrong |= numbers != np.trunc(numbers)
        if is_wrong.any():
            place = places[is_wrong.argmax()]
            raise at_line(
                self.line_at(place),
                f"there is no node {self.values[place]:.15g}: they run from 1 to {n_nodes}",
            )
        return numbers.astype(np.int32) - 1

    def pairs(self, n_nodes: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The two nodes that begin each row."""
        self.require(self.counts >= 2, "two node numbers")
        return self.nodes(self.starts, n_nodes), self.nodes(self.starts + 1, n_nodes)

    def tails(self, skip: int) -> NDArray[np.int64]:
        """The places in `values` of all but each row's first `skip` numbers."""
        lengths = self.counts - skip
        shifts = self.starts + skip - (np.cumsum(lengths) - lengths)
        return np.repeat(shifts, lengths) + np.arange(lengths.sum())


def number_lines(text: bytes, first_line: int) -> Lines[Numbers]:
    """Every line of `text`, the blank ones too."""
    parsed = _by_kernels(text) if len(text) > BULK_NUMBERS_BYTES else None
    values, counts = parsed or _by_numpy(text, first_line)
    return Lines(values, np.cumsum(counts) - counts, counts, first_line + np.arange(len(counts)))


def _by_numpy(text: bytes, first_line: int) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """The numbers, and how many of them each line holds."""
    characters = np.frombuffer(b" " + text + b"\n", dtype=np.uint8)
    is_blank = characters <= ord(" ")
    word_starts = np.flatnonzero(is_blank[:-1] > is_blank[1:])
    stops = np.searchsorted(word_starts, np.flatnonzero(characters == ord("\n")))
    values = parse_numbers(text, len(word_starts))
    if values is None:
        raise _first_non_number(text, first_line)
    return values, np.diff(stops, prepend=0)


def _by_kernels(text: bytes) -> tuple[NDArray[Any], NDArray[np.int64]] | None:
    """The same, or None for text that needs a closer look."""

    def parse(block: Block) -> tuple[NDArray[np.float64], bool, NDArray[np.int32]] | None:
        words = block.fields()
        values, are_short = words.numbers(0)
        for place in [] if are_short else np.flatnonzero(np.isnan(values)).tolist():
            word = words.text[slice(*words.spans[place, 0].tolist())].tobytes()
            if not re.fullmatch(NUMBER.encode(), word):
                return None
            values[place] = float(word)
        return (values, are_short, block.counts) if are_short or np.isfinite(values).all() else None

    if b'"' in text:
        return None
    parsed = [part for _, part in map_blocks(parse, text, 0, None)]
    if not all(parsed):
        return None
    values, are_short, counts = zip(*parsed, strict=True)
    is_whole = all(are_short) or _is_whole(text)
    if is_whole and max(part.max(initial=0) for part in values) >= 2**53:
        return None
    last_line = [0] if text.endswith(b"\n") else []
    return (
        np.concatenate(values, dtype=np.int64 if is_whole else np.float64, casting="unsafe"),
        np.concatenate([*counts, last_line], dtype=np.int64, casting="unsafe"),
    )


def parse_numbers(text: bytes, n_numbers: int) -> NDArray[Any] | None:
    """None unless `text` is that many finite numbers with blanks between them."""
    kind = np.int64 if _is_whole(text) else np.float64
    try:  # the final 0 shows that the parser, which may stop silently, reached the end
        values = np.fromstring(text + b" 0", dtype=kind, sep=" ")
    except (ValueError, DeprecationWarning):
        return None
    return values[:-1] if len(values) == n_numbers + 1 and np.isfinite(values).all() else None


def blank_comments(text: bytes, prefixes: bytes) -> bytes:
    """Empty the lines that begin with one of `prefixes`; the others keep their line numbers."""
    if not any(prefix in text for prefix in prefixes):
        return text
    return re.sub(rb"\n[ \t]*[%s].*" % re.escape(prefixes), b"\n", b"\n" + text)[1:]


def _is_whole(text: bytes) -> bool:
    """Whether it holds only runs of digits, none so long that it might overflow 64 bits."""
    if b"." in text or text.translate(None, b"0123456789 \t\n"):
        return False
    return b"0" * 19 not in text.translate(bytes.maketrans(b"123456789", b"0" * 9))


def _first_non_number(text: bytes, first_line: int) -> Exception:
    for line, content in enumerate(text.decode(errors="replace").split("\n"), first_line):
        for word in re.findall(r"[^ \t]+", content):
            if not re.fullmatch(NUMBER, word) or not np.isfinite(float(word)):
                return at_line(line, f"expected a finite number, not {word[:40]!r}")
    return at_line(first_line, "expected numbers from here on")
