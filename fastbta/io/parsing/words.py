"""Many words that stay within their text, so that only the distinct ones become Python strings."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fastbta.io.parsing.blocks import Numbering, Rows
from fastbta.kernels.text.words import PADDING
from fastbta.runtime.costs import BULK_READING_ROWS

Tidy = Callable[[str], list[Any]]  # from words with a NUL between them to what each stands for


class Coded(NamedTuple):
    """Value `i` is `names[codes[i]]`. The names are in the order of their first appearance.

    A name may come twice, if the text spells it in two ways.
    """

    codes: NDArray[np.int32]
    names: list[Any]

    def mapped(self, function: Callable[[Any], Any], dtype: DTypeLike) -> NDArray[Any]:
        """The function of each value, which is called once for each name."""
        return np.fromiter(map(function, self.names), dtype, len(self.names))[self.codes]

    def tolist(self) -> list[Any]:
        return list(map(self.names.__getitem__, self.codes.tolist()))

    def first(self, name: Any) -> int:
        """Where this value first comes."""
        return int((self.codes == self.names.index(name)).argmax())


def coded(values: Iterable[Any]) -> Coded:
    code_of = defaultdict[Any, int](count().__next__)
    return Coded(np.fromiter(map(code_of.__getitem__, values), np.int32), list(code_of))


@dataclass(frozen=True)
class Words:
    """`spans` holds the (start, stop) of each in `text`, which is `padded`."""

    text: NDArray[np.uint8]
    spans: NDArray[np.integer[Any]]
    tidy: Tidy

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, places: Any) -> "Words":
        pairs = self.spans.view(f"V{2 * self.spans.itemsize}")[:, 0]  # far quicker than by rows
        return replace(self, spans=np.ravel(pairs[places]).view(self.spans.dtype).reshape(-1, 2))

    def coded(self) -> Coded:
        if not self._is_for_kernels():
            text = self.text.data
            codes, names = coded(bytes(text[start:stop]) for start, stop in self.spans.tolist())
            return Coded(codes, self.tidy(b"\0".join(names).decode()) if names else [])
        # The kernels number pairs, so an odd word out is doubled.
        paired = np.concatenate([self.spans, self.spans[-1:]]) if len(self) % 2 else self.spans
        rows = Rows(self.text, paired.astype(np.int32, copy=False).reshape(-1, 2, 2))
        numbering = Numbering(len(rows.spans))
        numbering.add(rows, (0, 1), rows.keys((0, 1)))
        return Coded(np.ravel(numbering.ends(), "F")[: len(self)], self.tidy(numbering.names()))

    def tolist(self) -> list[Any]:
        return self.coded().tolist()

    def plain_numbers(self) -> NDArray[np.float64]:
        """With NaN for each word that needs a closer look."""
        if not self._is_for_kernels():
            return np.full(len(self), np.nan)
        return Rows(self.text, self.spans.astype(np.int32, copy=False).reshape(-1, 1, 2)).numbers(
            0
        )[0]

    def _is_for_kernels(self) -> bool:
        return len(self) > BULK_READING_ROWS // 2 and len(self.text) < 2**31


def padded(*texts: bytes | NDArray[np.uint8]) -> NDArray[np.uint8]:
    """The texts as one, with the room after it that the kernels read into."""
    return np.concatenate([np.frombuffer(text, np.uint8) for text in (*texts, bytes(PADDING))])
