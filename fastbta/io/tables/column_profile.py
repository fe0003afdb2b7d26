"""What the values in a table's columns say about which are the ends of the links.

The ends are two columns that draw on one set of nodes, and seldom hold the same node in one row.
"""

import math
from collections.abc import Callable, Collection
from functools import cached_property
from itertools import combinations, filterfalse, islice, pairwise
from typing import NamedTuple

from fastbta.io.options import spelled
from fastbta.io.tables import columns
from fastbta.io.tables.cells import (
    MISSING,
    is_fraction,
    is_number,
    is_running,
    is_time,
    is_whole,
    is_word,
    to_number,
    words_among,
)
from fastbta.io.tables.neighbours import neighbour_separator
from fastbta.io.tables.table import SAMPLE_ROWS, filled_width

_LAST_END = 6  # the columns further right describe the link
_ENOUGH_OVERLAP = 0.25
_FEWEST_ROWS = 6  # in fewer, small numbers overlap by chance
_ID_NAMES = ("id", "x", "no", "row", "edge", "edgeid")


class EndColumns(NamedTuple):
    source: int
    target: int
    notice: str = ""
    is_unsure: bool = False  # and so the notice is a warning


class ColumnProfile:
    """The columns of rows drawn from all over a table, the first of them from its top."""

    def __init__(self, rows: list[list[str]], names: list[str] | None) -> None:
        self.rows, self.names = rows, names or []

    @cached_property
    def distinct(self) -> list[set[str]]:
        width = max(map(len, self.rows), default=0)
        return [set(self.column(at) if at < width else ()) - {""} for at in range(_LAST_END)]

    def column(self, place: int) -> list[str]:
        return [cells[place] for cells in self.rows if len(cells) > place]

    def unless_digits(self, place: int) -> set[str]:
        """The distinct cells of a column, or none if a glance shows that they hold only digits."""
        cells = self.column(place)
        return set() if "".join(cells).encode().isdigit() else set(cells)

    @property
    def is_ragged(self) -> bool:
        return len(set(map(filled_width, self.rows))) > 1

    def likely_ends(self, is_spaced: bool) -> tuple[list[EndColumns], str]:
        """The pairs of columns that fit, and any reason not to take even a single one."""
        if ends := self._evident_ends():
            return [ends], ""
        rivals = [
            EndColumns(*pair) for pair in combinations(range(_LAST_END), 2) if self._rivals(*pair)
        ]
        rivals.sort(key=lambda ends: -self._overlap(ends.source, ends.target))
        if self.names:
            return [EndColumns(0, 1), *rivals], ""
        first, second = self.distinct[:2]
        if _mostly(is_time, first) and not any(map(is_time, second)):
            return rivals or [EndColumns(1, 2)], ", as column 1 looks like times"
        if any(map(is_fraction, first)) and all(map(is_whole, second | self.distinct[2])):
            return [EndColumns(1, 2), EndColumns(0, 1)], ", as column 1 holds fractions"
        if not rivals and self._third_may_be_an_end(is_spaced):
            spaces = ". Labels with spaces need quotes, or commas or tabs between them"
            return [
                EndColumns(0, 1),
                EndColumns(0, 2),
                EndColumns(1, 2),
            ], spaces if is_spaced else ""
        if rivals and self._is_plain_list():
            return [_first_two_unless(rivals[0], "could be the ends too")], ""
        if not rivals and self._may_begin_with_order():
            return [
                _first_two_unless(
                    EndColumns(1, 2), "could be the ends, after a time or a row number"
                )
            ], ""
        return [*rivals, EndColumns(0, 1)], ""

    def may_list_neighbours(self) -> bool:
        """Whether each row could be a different node, and then others of the same set."""
        if len(set(self.column(0))) < len(self.rows):
            return False
        first, second, third = self.distinct[:3]
        if len(first) < len(self.rows) or any(map(is_fraction, third)):
            return False
        rows = [cells[: filled_width(cells)] for cells in self.rows]
        if not third:
            return neighbour_separator(rows) is not None
        if self.names and all(len(cells) <= len(self.names) for cells in rows):
            return False
        if any(len(set(cells[1:])) < len(cells[1:]) for cells in rows):
            return False
        if self.is_ragged:
            return not third.isdisjoint(first | second)
        if any(cells[0] in cells[1:] for cells in rows):
            return False
        if _mostly(is_word, third):
            return not first.isdisjoint(second) and not first.isdisjoint(third)
        neighbours = self.distinct[1 : len(rows[0])]
        are_nodes = all(_mostly(first.__contains__, column) for column in neighbours)
        is_varied = len(third) > len(second) / 2
        return len(rows) >= _FEWEST_ROWS and are_nodes and is_varied

    def has_weights(self, place: int) -> bool:
        """BioGRID gives a score to some links only, and "-" to the rest."""
        cells = set(self.column(place))
        is_score = columns.first_named(self.names, ["score"]) == place
        return any(map(is_number, cells)) and not (is_score and "-" in cells)

    def unnamed_weight(self, source: int, target: int, width: int) -> tuple[int | None, list[str]]:
        """The column of weights where no name tells it, and what to say about the choice."""
        place = max(source, target) + 1
        cells = self.column(place) if place < width else []
        if not any(map(is_number, cells)) or all(map(is_time, cells)):
            return None, []
        if any(map(is_word, self.names)):
            if not (self._lists_all_pairs(source, target) and 0 in map(to_number, cells)):
                return None, []
            return place, [f"all pairs are listed, so took {self.names[place]!r} for their weights"]
        # In `name id name id`, the last describes the target as the second does the source.
        between = set(self.column(min(source, target) + 1)) if abs(source - target) > 1 else set()
        if 4 * len(between.intersection(cells)) > len(between) > 1:
            return None, []
        words = words_among(cells)
        if words and sum(cell in words for cell in cells) > sum(map(is_number, cells)):
            return None, [f"column {place + 1} is mostly text, so the links have no weights"]
        return place, []

    def _is_plain_list(self) -> bool:
        """Whether the first two columns are numbers that share nodes, with no loop or repeat."""
        first, second = self.distinct[:2]
        pairs = {tuple(cells[:2]) for cells in self.rows if len(set(cells[:2])) == 2}
        is_tidy = len(first) < len(pairs) == len(self.rows)
        return is_tidy and not first.isdisjoint(second) and all(map(is_whole, first | second))

    def _may_begin_with_order(self) -> bool:
        """Whether column 1 rises like a time or an index, and the next two could be nodes."""
        first, second, third = (self.column(place)[:SAMPLE_ROWS] for place in range(3))
        if len(first) < 3 or not third or not all(map(is_whole, first + third)):
            return False
        steps = {int(later) - int(earlier) for earlier, later in pairwise(first)}
        is_path = 2 * sum(map(str.__eq__, first[1:], second)) >= len(first)
        if min(steps) <= 0 or is_path:
            return False
        if len(first) > 9 and is_running(first) and len(set(third)) > 3:
            return True
        is_even = len(steps) == 1 and len(first) > 3
        is_apart, is_clock = set(first).isdisjoint(second), is_even and steps != {1}
        are_nodes = self._n_loops(1, 2) == 0 and (self._overlap(1, 2) > 0 or is_clock)
        return are_nodes and (is_apart or is_even)

    def _evident_ends(self) -> EndColumns | None:
        """Other ends than the first two columns, where the values leave no doubt."""
        first, second, third = self.distinct[:3]
        is_counted = is_running(self.column(0)[:SAMPLE_ROWS])
        if self.names:
            name = columns.key(self.names[0])
            is_other = name in (*_ID_NAMES, *columns.TIME_NAMES) and self._rivals(1, 2)
            if columns.is_index_name(name) or (name in _ID_NAMES and is_counted) or is_other:
                return EndColumns(1, 2)
        if _mostly(is_word, second | third) and first.isdisjoint(second | third):
            is_relation = second.isdisjoint(third) and len(second) < len(self.rows) / 2
            is_time_first = not self.names and _mostly(is_time, first)
            if is_counted and len(self.rows) > 2 and not is_relation and not self.names:
                return EndColumns(1, 2, "took column 1 for row numbers")
            are_weights = all(map(is_number, first)) and any(map(is_fraction, first))
            are_alike = 4 * len(second & third) >= max(len(second), len(third), 5)
            if (are_weights or are_alike) and not is_time_first:
                return EndColumns(1, 2, "took columns 2 and 3 for the ends of the links")
        if not self.names and second.isdisjoint(first | third) and all(map(is_word, second)):
            is_one_kind = len(second) == 1 and _mostly(is_word, first | third)
            if is_one_kind or (not first.isdisjoint(third) and not self._is_rating()):
                notice = "took column 2 for the kind of each link, and columns 1 and 3 for its ends"
                return EndColumns(0, 2, notice)
        return None

    def _is_rating(self) -> bool:
        """Whether the rows are like `17 Casablanca 5`: many things, and a few small numbers."""
        _, second, third = self.distinct[:3]
        return len(second) > 2 * len(third) and _mostly(is_number, third)

    def _rivals(self, source: int, target: int) -> bool:
        """Whether two columns look more like the ends than the first two do."""
        overlap, usual = self._overlap(source, target), self._overlap(0, 1)
        labels = self.distinct[source] | self.distinct[target]
        if (source, target) == (0, 1) or overlap < _ENOUGH_OVERLAP or len(labels) < 4:
            return False
        if columns.first_named(self.names, columns.WEIGHT_NAMES) in (source, target):
            return False
        # Unrelated columns hold the same value in one row of len(labels), and ends far less often.
        is_loopy = self._n_loops(source, target) > len(self.rows) / len(labels) / 4
        is_plainly_shared = overlap > 0.8 and len(self.distinct[0]) > 3 * len(labels) > 30
        if (is_loopy and not is_plainly_shared) or any(map(is_fraction, labels)):
            return False
        if _mostly(is_word, labels):
            return usual < overlap / 2 and (source < 2 or not self.names)
        is_star = len(self.distinct[0]) == 1 and len(self.distinct[1]) == len(self.rows)
        if len(self.rows) < _FEWEST_ROWS or is_star or source > 1 or any(map(is_time, labels)):
            return False
        # A time, a layer or a record's number rises down the file, and may be as small as a node's.
        first = [to_number(cell) or 0 for cell in self.column(0)]
        is_order = source == 1 and all(a <= b for a, b in pairwise(first))
        is_unique = len(set(first)) == len(first)
        is_no_end = self._n_loops(0, 1) > 0 or (is_unique and len(first) > len(labels) + 2)
        if is_unique and not is_no_end and usual > 0:  # a tree, as each node and its parent
            return False
        return usual < overlap / 2 or (is_order and is_no_end and usual <= overlap)

    def _third_may_be_an_end(self, is_spaced: bool) -> bool:
        """Whether it holds words that are neither a few categories nor set apart from the nodes."""
        first, second, third = self.distinct[:3]
        if any(map(is_number, third)) or not any(map(is_word, first)):
            return False
        if not any(is_word(cell) and not is_time(cell) for cell in third):
            return False
        is_category = not is_spaced and 2 * len(third) < len(second)
        is_apart = 10 * len(third & (first | second)) < len(third)
        return not (is_apart and (is_category or not first.isdisjoint(second)))

    def _lists_all_pairs(self, source: int, target: int) -> bool:
        """As a matrix does that was melted into a list, whole or by one triangle."""
        pairs = {(row[source], row[target]) for row in self.rows if len(row) > max(source, target)}
        sources, targets = (set(side) for side in zip(*pairs, strict=True))
        n_nodes = len(sources | targets)
        n_links = len({frozenset(pair) for pair in pairs if pair[0] != pair[1]})
        is_full = len(pairs) == len(sources) * len(targets) and min(len(sources), len(targets)) > 1
        return n_nodes > 3 and (is_full or 2 * n_links == n_nodes * (n_nodes - 1))

    def _overlap(self, one: int, other: int) -> float:
        """The share of two columns' values that are in both."""
        first, second = self.distinct[one] - MISSING, self.distinct[other] - MISSING
        return len(first & second) / max(len(first | second), 1)

    def _n_loops(self, one: int, other: int) -> int:
        return sum(len(row) > other and row[one] == row[other] for row in self.rows)


def _first_two_unless(other: EndColumns, why: str) -> EndColumns:
    """The first two columns, with a warning that names the `other` two."""
    source, target = other.source + 1, other.target + 1
    notice = (
        f"took columns 1 and 2 for the ends of the links, but columns {source} and {target} {why}. "
        f"For links between those, pass {spelled(source=source, target=target)}; to "
        f"confirm this reading, {spelled(source=1, target=2)}"
    )
    return EndColumns(0, 1, notice, is_unsure=True)


def _mostly(is_so: Callable[[str], bool], cells: Collection[str]) -> bool:
    """All but the odd one out, such as a gene that a spreadsheet turned into a number."""
    too_many = math.ceil(len(cells) / 20)
    return len(list(islice(filterfalse(is_so, cells), too_many))) < too_many
