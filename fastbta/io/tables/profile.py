"""What the values in a table's columns say about which are the ends of the links.

The ends are two columns that draw on one set of ids, and seldom hold the same id in one row.
"""

import math
import operator
import re
from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from itertools import combinations, filterfalse, islice, pairwise

from fastbta.io.tables import headings
from fastbta.io.tables.cells import (
    MISSING,
    is_date,
    is_fraction,
    is_number,
    is_running,
    is_time,
    is_whole,
    is_word,
    to_number,
)
from fastbta.io.tables.columns import Columns

Pair = tuple[int, int]

SHARED = 0.25  # of their distinct values: from here on, two columns draw on the same ids
_FAINTLY_SHARED = 0.1  # as by the ends of few links, if no other columns share more
FEWEST_ROWS = 6  # in fewer, small numbers overlap by chance
_MOST_COLUMNS = 40
_MANY_IDS = 30
_TOP_ROWS = 100  # that every sample has in their order
_WHOLE_FLOAT = re.compile(r"\d(\.0+|[eE]\+\d\d?)$")
_COUNTER_NAMES = ("id", "x", "no", "nr", "ref", "row", "edge", "edgeid")
_RECORD_NAME = re.compile(
    r"(tr?xn?|trans(action|fer)?|payment|booking|record|call|trip|event|link)"
    r"(id|no|nr|num(ber)?|ref|hash)|hash|uuid"
)
_MEASURE_NAMES = (*headings.LINK_NAMES, "amount", "rating", "duration", "distance", "price", "sign")
_CATEGORY_NAMES = ("type", "kind", "class", "category", "layer")


class Profile:
    """The evidence in a table's sample. Each column is looked at when it is first asked about."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.places = range(min(columns.width, _MOST_COLUMNS))
        # Bound to the columns alone: a circle through `self` would keep a long text in memory.
        self.cells = cells = cache(partial(_cells, columns))
        self.distinct = cache(lambda place: set(cells(place)) - MISSING)
        self.is_named = columns.has_words_for_names
        self.n_rows = len(columns.sampled(0))

    def could_be_an_end(self, place: int) -> bool:
        """Not if the column's name or its values show it to be something else."""
        values, names = self.distinct(place), self.columns.names
        name = headings.key(names[place]) if names and not names[place].isdigit() else None
        if not values or name in _MEASURE_NAMES or (place > 1 and name in _CATEGORY_NAMES):
            return False
        if self.holds_measures(place) or (place == 0 and self._counts_the_rows(name)):
            return False
        if len(values) == 1 and place > 0 and self.n_rows > 1:  # as in `a -> b`, or `a b 1`
            return place == 1 and not (self.holds_words(1) and self.holds_words(2))
        if not mostly(is_time, values):
            return True
        # Telephone numbers and long ids look like Unix times too.
        if place < 2 and (self.is_named or mostly(is_time, self.distinct(1 - place))):
            return True
        return any(self.overlap((place, it)) > _FAINTLY_SHARED for it in self.places if it != place)

    def holds_measures(self, place: int) -> bool:
        """Whether the values are dates or fractions, which name no nodes."""
        values = self.distinct(place)
        if "".join(values).isdigit():
            return False
        return self.holds_dates(place) or (
            mostly(is_number, values) and any(map(is_fraction, values))
        )

    def holds_dates(self, place: int) -> bool:
        return mostly(is_date, self.distinct(place))

    def holds_times(self, place: int) -> bool:
        return mostly(is_time, self.distinct(place))

    def holds_words(self, place: int) -> bool:
        return mostly(is_word, self.distinct(place))

    def holds_numbers(self, place: int) -> bool:
        return any(map(is_number, self.distinct(place)))

    def holds_amounts(self, place: int) -> bool:
        """Whether it has more numbers than words, and they are no times."""
        cells = self.cells(place)
        words = set(filter(is_word, self.distinct(place)))
        has_more_words = words and sum(it in words for it in cells) > sum(map(is_number, cells))
        return self.holds_numbers(place) and not (has_more_words or self.holds_times(place))

    def overlap(self, pair: Pair) -> float:
        """The share of two columns' distinct values that are in both."""
        first, second = map(self.distinct, pair)
        n_shared = len(first & second)
        return n_shared / max(len(first) + len(second) - n_shared, 1)

    def likeness(self, pair: Pair) -> float:
        """The overlap; or, where a sample is too thin to show it, that of the ids' sizes."""
        first, second = map(self.distinct, pair)
        if not self.columns.is_sampled or min(len(first), len(second)) < _MANY_IDS:
            return self.overlap(pair)
        (kind, low, high), (other_kind, other_low, other_high) = _sizes(first), _sizes(second)
        shared = min(high, other_high) - max(low, other_low)
        whole = max(high, other_high) - min(low, other_low)
        return max(self.overlap(pair), (kind == other_kind) * shared / whole)

    def is_loopy(self, pair: Pair) -> bool:
        """Unrelated columns of n ids agree in one row out of n, and ends far less often."""
        return 4 * self._n_loops(pair) * self._n_ids(pair) > self.n_rows

    def shares_ids(self, pair: Pair, rest: set[int]) -> bool:
        """Whether two columns draw on the same ids, and more than small numbers do by chance.

        They do by chance if they agree in some rows, or if the first numbers the rows. That counts
        against them if one of the `rest` has enough ids to be an end.
        """
        first, second = map(self.cells, pair)
        is_path = 2 * sum(map(operator.eq, first[1:], second)) >= self.n_rows
        is_counted = len(set(first)) == self.n_rows > 9 and not self.holds_words(pair[0])
        # In a thin sample of many ids, none comes twice either.
        is_counted &= not is_path and (self._rises(pair[0]) or not self.columns.is_sampled)
        most_ids = max((len(self.distinct(place)) for place in rest), default=0)
        is_loopy = self.is_loopy(pair) and most_ids >= 0.8 * self._fewest_ids(pair)
        is_chance = most_ids > 3 and (is_counted or is_loopy)
        return self.likeness(pair) >= _FAINTLY_SHARED and not is_chance

    def is_rival(self, pair: Pair, taken: Pair) -> bool:
        """Whether `pair` fits about as well as `taken`, or better."""
        ours, theirs = self.likeness(taken), self.likeness(pair)
        if self.n_rows < FEWEST_ROWS and not self.holds_words(pair[1]):
            return theirs > ours and not self._n_loops(pair) and self._n_ids(pair) > 3
        if self._n_loops(pair) > self._n_loops(taken) and self.is_loopy(pair):
            return theirs > (0.7 if self.holds_words(pair[1]) else 1.5) * ours
        is_as_varied = self._fewest_ids(pair) >= 0.8 * self._fewest_ids(taken)
        return theirs > (0.3 if self.holds_words(pair[1]) else 0.5 if is_as_varied else 0.7) * ours

    def is_plainly_better(self, pair: Pair, leading: Pair) -> bool:
        """Whether `pair` should be taken, although `leading` comes first."""
        overlap, usual = self.overlap(pair), self.overlap(leading)
        first, second = map(self.distinct, leading)
        if pair == (0, 2) and self.holds_words(1) and not self.is_named:  # `ann likes bob`
            is_rating = not self.holds_words(2) and len(second) > 2 * len(self.distinct(2))
            if overlap > usual == self.overlap((1, 2)) == 0:
                return not is_rating
        is_plainly_shared = overlap > 0.8 and len(first) > 3 * self._n_ids(pair) > _MANY_IDS
        if overlap < SHARED or (self.is_loopy(pair) and not is_plainly_shared):
            return False
        is_record = len(first) == self.n_rows > self._n_ids(pair) + 2
        if pair[0] not in leading and not (is_record and usual < SHARED):
            return self.holds_words(pair[0]) and not self.is_named and usual < overlap / 2
        if self.holds_words(pair[0]):
            return usual < overlap / 2
        is_star = len(first) == 1 and len(second) == self.n_rows
        is_plain = usual > 0 and not is_record and self._is_tidy(leading)
        if self.n_rows < FEWEST_ROWS or self._n_ids(pair) < 4 or is_star or is_plain:
            return False
        # A time, a layer or a record's number rises down the file, and may be as small as an id.
        is_order = pair[0] == leading[1] and self._rises(leading[0])
        is_no_end = is_order and (is_record or self._n_loops(leading) > 0)
        return usual < overlap / 2 or (is_no_end and usual <= overlap)

    def sharing_pairs(self) -> Iterator[Pair]:
        """The columns that could be ends, and draw on the same ids."""
        pairs = combinations(filter(self.could_be_an_end, self.places), 2)
        return (pair for pair in pairs if self.likeness(pair) >= SHARED)

    def spelt_apart(self, ends: Pair) -> tuple[str, str] | None:
        """One id as each end writes it, if they share more ids in two spellings than in one."""
        sources, targets = map(self.distinct, ends)
        n_shared = len(sources & targets)
        if n_shared >= min(len(sources), len(targets)) / 2:
            return None
        by_source, by_target = (
            {_bare_id(it): it for it in sorted(ids)}
            for ids in (sources - targets, targets - sources)
        )
        twins = by_source.keys() & by_target.keys()
        if len(twins) <= max(n_shared, FEWEST_ROWS):
            return None
        return by_source[min(twins)], by_target[min(twins)]

    def has_one_pair_of_ends(self) -> bool:
        """Whether two columns share ids as ends do, and not all do, as in a table of counts."""
        shared = list(islice(self.sharing_pairs(), 4))
        return len(shared) < 4 and any(
            self._n_ids(pair) >= FEWEST_ROWS and not self.is_loopy(pair) for pair in shared
        )

    def lists_all_pairs(self, ends: Pair) -> bool:
        """As a matrix does that was melted into a list, whole or by one triangle."""
        pairs = set(zip(*map(self.cells, ends), strict=True))
        sources, targets = map(self.distinct, ends)
        n_nodes = self._n_ids(ends)
        n_links = len({frozenset(pair) for pair in pairs if pair[0] != pair[1]})
        is_full = len(pairs) == len(sources) * len(targets) and min(len(sources), len(targets)) > 1
        return n_nodes > 3 and (is_full or 2 * n_links == n_nodes * (n_nodes - 1))

    def _counts_the_rows(self, name: str | None) -> bool:
        """Whether the first column is a saved index or the number of a record."""
        if name is not None and headings.is_index_name(name):
            return True
        if _RECORD_NAME.fullmatch(name or "") and len(self.distinct(0)) == self.n_rows > 2:
            return True
        if not is_running(self.cells(0)[:_TOP_ROWS]):
            return False
        if name is not None:
            return name in _COUNTER_NAMES
        is_relation = not self.overlap((1, 2)) and 2 * len(self.distinct(1)) < self.n_rows
        return self.n_rows > 2 and self.holds_words(1) and self.holds_words(2) and not is_relation

    def _rises(self, place: int) -> bool:
        return all(a <= b for a, b in pairwise(to_number(it) or 0 for it in self.cells(place)))

    def _n_ids(self, pair: Pair) -> int:
        return len(self.distinct(pair[0]) | self.distinct(pair[1]))

    def _fewest_ids(self, pair: Pair) -> int:
        return min(len(self.distinct(place)) for place in pair)

    def _n_loops(self, pair: Pair) -> int:
        first, second = map(self.cells, pair)
        return sum(map(operator.eq, first, (cell or None for cell in second)))

    def _is_tidy(self, pair: Pair) -> bool:
        """Whether no row is a loop or a repeat."""
        links = set(zip(*map(self.cells, pair), strict=True))
        return len(links) == self.n_rows and not self._n_loops(pair)


def _cells(columns: Columns, place: int) -> list[str]:
    """A column's sample, with 7.0 as 7."""
    cells = columns.sampled(place) if place < columns.width else []
    if not any(map(_WHOLE_FLOAT.search, cells[:_TOP_ROWS])):
        return cells
    numbers = zip(cells, map(to_number, cells), strict=True)
    return [str(int(it)) if it is not None and it.is_integer() else cell for cell, it in numbers]


def _bare_id(label: str) -> str:
    """Without the name before an <address>, case, spaces, or a leading plus or zeros."""
    address = label.rpartition("<")[2].removesuffix(">")
    return address.casefold().replace(" ", "").lstrip("+0")


def _sizes(ids: set[str]) -> tuple[bool, int, int]:
    """Whether the ids are numbers; and the range in which most of them, or their lengths, lie."""
    are_numbers = mostly(is_whole, ids)
    sizes = sorted(map(int, filter(is_whole, ids)) if are_numbers else map(len, ids))
    return are_numbers, sizes[len(sizes) // 10], sizes[-len(sizes) // 10] + 1


def mostly(is_so: Callable[[str], bool], cells: Collection[str]) -> bool:
    """All but the odd one out, such as a gene that a spreadsheet turned into a number."""
    too_many = math.ceil(len(cells) / 20)
    return len(list(islice(filterfalse(is_so, cells), too_many))) < too_many
