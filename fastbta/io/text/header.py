"""Where an edge list's links begin: below any title, and below its header if it has one."""

import re
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io import columns
from fastbta.io.options import ReadOptions
from fastbta.io.text.cells import is_number, is_running, is_time, is_word
from fastbta.io.text.table import Row, Table, filled_width

_MAX_TITLE_ROWS = 20
_KIND_OF_NODE = re.compile(
    r"(node|vertex|person|user|friend|follow(er|ee|ed|ing)|member|group|actor|author|paper|item"
    r"|gene|protein|drug|disease|predator|prey|species|country|partner|airport|city|name|id)s?"
    r"(name|id)?"
)


class Heading(NamedTuple):
    """The column names if any, and the sampled rows below them."""

    names: list[str] | None
    rows: list[Row]
    notices: list[str]


def find_heading(table: Table, options: ReadOptions) -> Heading:
    n_titles, has_header = _find_start(table, options)
    notices = []
    if n_titles:
        notices.append(f"skipped the title above line {table.sample[n_titles][0]}")
    rows = table.sample[n_titles + has_header :]
    if not rows:
        raise InputError("it has a header, but lists no links")
    if not has_header:
        names = None if options.header is False else _commented_header(table, rows[0][0], options)
        return Heading(names, rows, notices)

    line, names = table.sample[n_titles]
    if options.header is None and not _names_columns(names, options):
        notices.append(
            f"took line {line} for a header; if it is a link, pass header=False (--no-header)"
        )
    names = names[: filled_width(names)]
    if all(map(is_number, names)) and len(names) != table.width:  # counts, not names
        return Heading(None, rows, notices)
    if len(names) == table.width - 1 and _has_row_names(rows):  # as R's write.table leaves it
        names = ["", *names]
    return Heading(names, rows, notices)


def _find_start(table: Table, options: ReadOptions) -> tuple[int, bool]:
    """The number of title rows, and whether a header follows them."""
    rows = [cells for _, cells in table.sample]
    if options.header is not False:
        for place, cells in enumerate(rows[:_MAX_TITLE_ROWS]):
            is_named = columns.plain_ends(cells) or _is_as_the_user_says(cells, options)
            if is_named and (place == 0 or not _recurs(cells, rows[:place] + rows[place + 1 :])):
                return place, True
    place = 0
    while place < min(_MAX_TITLE_ROWS, len(rows) - 1) and _is_title(table, place, options):
        place += 1
    if options.header is not None:
        return place, options.header
    return place, _is_header(rows[place], rows[place + 1 :])


def _is_title(table: Table, place: int, options: ReadOptions) -> bool:
    (line, cells), (next_line, next_cells) = table.sample[place : place + 2]
    if table.width > 1 and sum(map(bool, cells)) == 1:
        return True
    if options.header is False or columns.named_ends(cells):
        return False
    below = [cells for _, cells in table.sample[place + 1 :]]
    fits = filled_width(cells) == table.width or (
        filled_width(cells) == table.width - 1 and _has_row_names(table.sample[place + 1 :])
    )
    if _stands_over_numbers(cells, below[1:] or below) and not _recurs(cells, below):
        return not fits or _is_header(next_cells, below[1:])
    is_set_apart = next_line > line + 1 and is_word(cells[0]) and not _recurs(cells, below)
    return not fits and is_set_apart


def _is_header(cells: list[str], below: list[list[str]]) -> bool:
    if len(cells) > 2 and not cells[0] and all(cells[1:]) and all(row[0] for row in below):
        return True  # the blank corner above a saved index
    if cells[:2] == ["0", "1"] and is_running(cells) and below:  # pandas' names, without an index
        return all(is_word(row[0]) and cells[1] not in row[:2] for row in below)
    if _stands_over_numbers(cells, below):
        has_weight = columns.first_named(cells, columns.WEIGHT_NAMES[:2]) is not None
        return has_weight or not _recurs(cells, below)
    if any(map(is_number, cells)) or _recurs(cells, below):
        return False
    ends = columns.named_ends(cells)
    if not below:
        return ends is not None and len(cells) > 3
    if ends is None and not all(_KIND_OF_NODE.fullmatch(columns.key(name)) for name in cells[:2]):
        return False
    # "n1 n2" above "n3 n4" is a link, and so is "u v" above "w x".
    name = cells[ends[0] if ends else 0]
    sibling = re.compile(re.escape(re.sub(r"(\d+|.)$", "", name)) + r"(\d+|[^\W\d])")
    return not any(sibling.fullmatch(cell) for row in below for cell in row[:2] if is_word(cell))


def _stands_over_numbers(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row without numbers has a word on top of a column of numbers or dates."""
    if not below or any(map(is_number, cells)):
        return False
    for place, cell in enumerate(cells):
        column = [row[place] for row in below if len(row) > place and row != cells]
        n_numbers = sum(is_number(value) or is_time(value) for value in column)
        if is_word(cell) and not is_time(cell) and n_numbers > 0.9 * len(column):
            return True
    return False


def _recurs(cells: list[str], others: list[list[str]]) -> bool:
    """Whether one of the first cells is a label elsewhere, as no column's name would be."""
    labels = {cell for row in others if row != cells for cell in row[:3]} - {""}
    return not labels.isdisjoint(cells[:2])


def _has_row_names(rows: list[Row]) -> bool:
    first = [cells[0] for _, cells in rows]
    return is_running(first) or (all(map(str.isdigit, first)) and len(set(first)) == len(first) > 9)


def _is_as_the_user_says(cells: list[str], options: ReadOptions) -> bool:
    wanted = (options.source, options.target, options.weight_name)
    names = {columns.key(name) for name in wanted if isinstance(name, str) and is_word(name)}
    return bool(names) and names <= set(map(columns.key, cells))


def _names_columns(cells: list[str], options: ReadOptions) -> bool:
    return columns.named_ends(cells) is not None or _is_as_the_user_says(cells, options)


def _commented_header(table: Table, first_line: int, options: ReadOptions) -> list[str] | None:
    """SNAP, STRING and numpy.savetxt put a # in front of the column names."""
    below_title = [cells for line, cells in table.comments if line == first_line - 1]
    for cells in (*below_title, table.split(table.preamble[-1]), table.preamble[-1].split()):
        names = [name for name in (cell.lstrip("#% ") for cell in cells) if name]
        if len(names) == table.width and _names_columns(names, options):
            return names
    return None
