"""What each column of an edge list holds, from its header or else from its values."""

from dataclasses import dataclass, replace

from fastbta.errors import InputError
from fastbta.io import columns
from fastbta.io.messages import at_line, doubtful
from fastbta.io.options import ReadOptions
from fastbta.io.text.cells import is_fraction, is_number, is_running, is_time, is_whole, is_word
from fastbta.io.text.header import Heading
from fastbta.io.text.table import Table

_NAME_THE_ENDS = "Give the columns' numbers with source= (--source) and target= (--target)."


@dataclass(frozen=True)
class Layout:
    """`value` is the column of weights, or of times. A row has `min_width` to `max_width` cells."""

    heading: Heading
    source: int
    target: int
    value: int | None
    min_width: int
    max_width: int | None
    notices: list[str]

    @property
    def first_line(self) -> int:
        return self.heading.rows[0][0]

    def sampled(self, place: int) -> list[str]:
        return _sampled(self.heading, place)


def find_layout(table: Table, heading: Heading, options: ReadOptions) -> Layout:
    names, notices = heading.names, list(heading.notices)
    width = table.width if names is None else len(names)
    if width < 2:
        raise at_line(
            heading.rows[0][0],
            "an edge list needs two columns, separated by commas, semicolons, tabs or spaces",
        )
    is_told = options.source is not None and options.target is not None
    if names is None and not is_told and width > 2:
        source, target, notice = _ends_by_values(heading, table.separator)
        notices += notice
        if (source, target) != (0, 1) and options.source is None and options.target is None:
            options = replace(options, source=source + 1, target=target + 1)
    has_index = names is not None and width > 2 and _begins_with_other_column(names[0], heading)
    source, target, weight, chosen = columns.choose_columns(
        names,
        width,
        options,
        has_index=has_index,
        has_numbers=lambda place: _has_weights(heading, place),
    )
    if weight is None and not options.ignores_weights and not any(map(is_word, names or ())):
        weight = _weight_by_values(heading, max(source, target) + 1, width)

    # Rows of differing length, with no header to go by, may be labels with spaces or an
    # adjacency list.
    n_needed = max(source, target, weight or 0) + 1
    is_free = names is None and is_told
    is_spaced = table.separator is None
    min_width = width if is_spaced and not is_free else n_needed
    max_width = None if is_free else width
    if is_spaced and any(is_time(cell) and not is_number(cell) for cell in heading.rows[0][1][2:]):
        max_width = width + 1  # a date and its time of day
    return Layout(heading, source, target, weight, min_width, max_width, notices + chosen)


def _sampled(heading: Heading, place: int) -> list[str]:
    return [cells[place] for _, cells in heading.rows if len(cells) > place]


def _begins_with_other_column(name: str, heading: Heading) -> bool:
    is_index = columns.key(name) in ("id", "x", "no", "row", "edge", "edgeid")
    return (is_index and is_running(_sampled(heading, 0))) or _ends_come_second(heading)


def _has_weights(heading: Heading, place: int) -> bool:
    """BioGRID gives a score to some links only, and "-" to the rest."""
    cells = _sampled(heading, place)
    is_score = columns.first_named(heading.names or (), ["score"]) == place
    return any(map(is_number, cells)) and not (is_score and "-" in cells)


def _ends_come_second(heading: Heading) -> bool:
    """Whether columns 2 and 3 hold names, and column 1 something else: a weight, a year, an id."""
    first, second, third = (_sampled(heading, place) for place in range(3))
    if not all(map(is_word, second + third)) or not set(first).isdisjoint(second + third):
        return False
    n_shared = len(set(second) & set(third))
    are_weights = all(map(is_number, first)) and any(map(is_fraction, first))
    return are_weights or 4 * n_shared >= max(len(set(second)), len(set(third)), 5)


def _ends_by_values(heading: Heading, separator: str | None) -> tuple[int, int, list[str]]:
    """The first two columns, unless the values show a time, an index or a relation among them."""
    first, second, third = (_sampled(heading, place) for place in range(3))
    line = heading.rows[0][0]
    if all(map(is_time, first)) and not any(map(is_time, second)):
        raise InputError(f"there is no header, and column 1 looks like times. {_NAME_THE_ENDS}")
    if is_running(first) and len(first) > 2 and all(map(is_word, second + third)):
        is_relation = set(second).isdisjoint(third) and len(set(second)) < len(second) / 2
        if not is_relation:
            return 1, 2, ["took column 1 for row numbers"]
    if _ends_come_second(heading):
        return 1, 2, ["took columns 2 and 3 for the ends of the links"]
    n_steps = sum(map(str.__eq__, first[1:], second))  # a path is numbered like an index too
    is_numbered = len(first) > 9 and is_running(first) and n_steps < len(first) / 2
    if is_numbered and all(map(is_whole, third)) and len(set(third)) > 3:
        notice = (
            "column 1 counts the rows, and was read as the links' sources; if it is a saved "
            "index, pass source=2, target=3 (--source 2 --target 3)"
        )
        return 0, 1, [doubtful(notice)]
    if set(second).isdisjoint(first + third) and all(map(is_word, second)):
        are_alike = all(map(is_word, first + third)) or not set(first).isdisjoint(third)
        if are_alike and (len(set(second)) == 1 or not set(first).isdisjoint(third)):
            return (
                0,
                2,
                ["took column 2 for the kind of each link, and columns 1 and 3 for its ends"],
            )
    if any(is_word(cell) and not is_time(cell) for cell in third) and any(map(is_word, first)):
        is_category = separator is not None and 2 * len(set(third)) < len(set(second))
        is_attribute = set(third).isdisjoint(first + second) and (
            is_category or not set(first).isdisjoint(second)
        )
        if not is_attribute and not any(map(is_number, third)):
            spaces = " Labels with spaces need quotes, or commas or tabs between them."
            raise at_line(
                line,
                "there is no header, and it is not clear which two columns are the ends of a link. "
                f"{_NAME_THE_ENDS}{'' if separator else spaces}",
            )
    return 0, 1, []


def _weight_by_values(heading: Heading, place: int, width: int) -> int | None:
    """The column after the ends, if it holds numbers that are not times."""
    cells = _sampled(heading, place) if place < width else []
    return place if any(map(is_number, cells)) and not all(map(is_time, cells)) else None
