"""A table of links as columns, whatever it came from."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

from fastbta.io.building.links import Links
from fastbta.io.options import Column
from fastbta.io.tables.cells import is_word

if TYPE_CHECKING:
    import pyarrow as pa

RawColumns = dict[int, "pa.Array"]


class Roles(NamedTuple):
    """The positions of the columns that make the links."""

    source: int
    target: int
    weight: int | None = None
    time: int | None = None


class Columns(ABC):
    """A table that can be judged by a sample, and then read once in the columns that matter.

    `is_sampled` says that the sample leaves rows out. `is_numbered_list` says that the format
    itself puts the source, the target, the weight and the time in the first four columns.
    """

    names: list[str] | None
    width: int
    is_sampled: bool
    is_numbered_list: bool = False
    is_text: bool = False
    is_spaced: bool = False
    decimal_comma: bool = False

    @abstractmethod
    def sampled(self, place: int) -> list[str]:
        """A column's cells as text, from the top and from all over. A missing one is empty."""

    @abstractmethod
    def read(self, roles: Roles, others: Collection[int]) -> tuple[Links, RawColumns]:
        """A link for each row, and the `others` as they are.

        A missing end is the label "", and a weight that is no number is NaN.
        """

    @abstractmethod
    def cell(self, row: int, place: int) -> str:
        """One cell of a row that was read, for a message."""

    @abstractmethod
    def row_name(self, row: int) -> str:
        """Where the user finds a row that was read: "line 12" or "row 3"."""

    def missing_marks(self, labels: Collection[str]) -> list[str]:
        """Those of the labels that the table itself shows to stand for a missing node."""
        return []

    @property
    def has_words_for_names(self) -> bool:
        """Not if the columns have no names, or are only numbered."""
        return any(map(is_word, self.names or ()))

    def option_for(self, place: int) -> Column:
        """What an option calls a column: its name if that is its own, else its number from 1."""
        name = self.names[place] if self.names and place < len(self.names) else ""
        if not name or (self.names or []).index(name) != place:
            return place + 1
        return int(name) if name == str(place) else name
