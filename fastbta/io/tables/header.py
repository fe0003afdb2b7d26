"""Where an edge list's links begin: below any title, and below its header if it has one."""

import re
from itertools import islice
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io.messages import note
from fastbta.io.options import ReadOptions
from fastbta.io.tables import headings
from fastbta.io.tables.cells import is_number, is_running, is_time, is_whole, is_word
from fastbta.io.tables.table import Row, Table, filled_width
from fastbta.notices import Notice

MAX_TITLE_ROWS = 20
_COLUMN_NAME = re.compile(
    r"[xy]|((node|vertex|name|id|label|symbol|code|source|target|from|to|row|col(umn)?|left|right"
    r"|first|second|von|nach|quelle|ziel|origen|destino|cible"
    r"|person|user|friend|follow(er|ee|ed|ing)|member|group|(co)?(actor|author)|character|hero"
    r"|neighbou?r|contact|employee|manager|boss|student|teacher|advis[oe][re]|mentor|mentee"
    r"|paper|item|movie|film|book|comic|product|customer|buyer|seller|supplier|company|event"
    r"|word|tag|hashtag|mention|page|link|team|player|donor|recipient|lender|borrower"
    r"|gene|protein|tf|mi?rna|regulator|enzyme|kinase|substrate|metabolite|compound|drug|disease"
    r"|neuron|region|predator|prey|consumer|resource|plant|pollinator|host|parasite|species"
    r"|country|reporter|partner|airport|station|city)s?){1,3}[12abxy]?"
)
_ENOUGH_ROWS = 10  # to take what all of them have in common for a rule


class Heading(NamedTuple):
    """The column names if any, and the sampled rows below them."""

    names: list[str] | None
    rows: list[Row]
    notices: list[Notice]


def find_heading(table: Table, options: ReadOptions) -> Heading:
    if options.header is None and _begins_with_counts(table):
        notice = f"took line {table.sample[0][0]} for counts; nodes without links are left out"
        return Heading(None, table.sample[1:], [note("line of counts", notice)])
    n_titles, has_header = _find_start(table, options)
    notices = []
    if n_titles:
        notices.append(note("title", f"skipped the title above line {table.sample[n_titles][0]}"))
    rows = table.sample[n_titles + has_header :]
    if not rows:
        raise InputError("it has a header, but lists no links")
    if not has_header:
        names = None if options.header is False else _commented_header(table, rows[0][0], options)
        return Heading(names, rows, notices)

    line, names = table.sample[n_titles]
    if options.header is None and not _names_columns(names, options):
        said = f"took line {line} for a header; if it is a link, pass "
        notices.append(note("header", said, {"header": False}))
    names = names[: filled_width(names)]
    if all(map(is_number, names)) and len(names) != table.width:  # counts, not names
        return Heading(None, rows, notices)
    if len(names) == table.width - 1 and _has_row_names(table, rows):  # as R's write.table does
        names = ["", *names]
        notices.append(
            note("row names", "the header is one name short, so took column 1 for row names")
        )
    return Heading(names, rows, notices)


def _begins_with_counts(table: Table) -> bool:
    """By `n n m`, or by an `n m` too short for a link, above m rows that name at most n nodes."""
    (line, cells), *below = table.sample
    fits = len(cells) == 2 < table.width or (len(cells) == 3 and cells[0] == cells[1])
    if not (fits and below and all(map(is_whole, cells))):
        return False
    n_nodes, n_links = int(cells[0]), int(cells[-1])
    if n_nodes < len({cell for _, row in below for cell in row[:2]}):
        return False
    if not 0 < n_links <= table.text.count(b"\n"):
        return False
    return n_links == sum(1 for _ in islice(table.rows(line + 1), n_links + 1))


def _find_start(table: Table, options: ReadOptions) -> tuple[int, bool]:
    """The number of title rows, and whether a header follows them."""
    rows = [cells for _, cells in table.sample]
    if options.header is not False:
        for place, cells in enumerate(rows[:MAX_TITLE_ROWS]):
            is_named = headings.plain_ends(cells) or _is_as_the_user_says(cells, options)
            if is_named and (place == 0 or not _recurs(cells, rows[:place] + rows[place + 1 :])):
                return place, True
    place = 0
    while place < min(MAX_TITLE_ROWS, len(rows) - 1) and _is_title(table, place, options):
        place += 1
    if options.header is not None:
        return place, options.header
    return place, _is_header(rows[place], rows[place + 1 :] + table.further)


def _is_title(table: Table, place: int, options: ReadOptions) -> bool:
    (line, cells), (next_line, next_cells) = table.sample[place : place + 2]
    if table.width > 1 and sum(map(bool, cells)) == 1:
        return True
    if options.header is False or headings.named_ends(cells):
        return False
    below = [cells for _, cells in table.sample[place + 1 :]]
    fits = filled_width(cells) == table.width or (
        filled_width(cells) == table.width - 1 and _has_row_names(table, table.sample[place + 1 :])
    )
    if _stands_over_numbers(cells, below[1:] or below) and not _recurs(cells, below):
        return not fits or _is_header(next_cells, below[1:])
    is_set_apart = next_line > line + 1 and is_word(cells[0]) and not _recurs(cells, below)
    return not fits and is_set_apart


def _is_header(cells: list[str], below: list[list[str]]) -> bool:
    if len(cells) > 2 and not cells[0] and all(cells[1:]) and all(row[0] for row in below):
        # The blank corner above a saved index, unless it is a link with a blank end.
        return is_running(cells[1:]) or not (any(map(is_number, cells)) or _recurs(cells, below))
    if cells[:2] == ["0", "1"] and is_running(cells) and below:  # pandas' names, without an index
        return _is_unlike_its_columns(cells, below)
    if _stands_over_numbers(cells, below):
        has_weight = headings.first_named(cells, headings.WEIGHT_NAMES[:2]) is not None
        return has_weight or not _recurs(cells, below)
    if any(map(is_number, cells)) or _recurs(cells, below):
        return False
    ends = headings.named_ends(cells)
    if not below:
        return ends is not None and len(cells) > 3
    if ends is None and not all(_COLUMN_NAME.fullmatch(headings.key(name)) for name in cells[:2]):
        return _stands_over_codes(cells, below)
    # "n1 n2" above "n3 n4" is a link, and so is "u v" above "w x".
    name = cells[ends[0] if ends else 0]
    sibling = re.compile(re.escape(re.sub(r"(\d+|.)$", "", name)) + r"(\d+|[^\W\d])")
    return not any(sibling.fullmatch(cell) for row in below for cell in row[:2] if is_word(cell))


def _is_unlike_its_columns(numbers: list[str], below: list[list[str]]) -> bool:
    """Whether `0,1,2` has words below its 0 or its 2, or nothing but decimals below its 2."""
    if all(is_word(row[0]) and numbers[1] not in row[:2] for row in below):
        return True
    third = [row[2] for row in below if len(row) > 2 and len(numbers) > 2]
    are_decimals = len(third) >= _ENOUGH_ROWS and not any(map(is_whole, third))
    return are_decimals or (len(third) > 1 and all(map(is_word, third)))


def _stands_over_codes(cells: list[str], below: list[list[str]]) -> bool:
    """Whether two plain words head labels that all hold a digit, or are all in capitals."""
    labels = [cell for row in below for cell in row[:2]]
    is_plain = all(re.fullmatch(r"\D*[a-z]{2}\D*", cell) for cell in cells[:2])
    are_codes = all(re.search(r"\d", label) or label.isupper() for label in labels)
    return is_plain and are_codes and len(below) >= _ENOUGH_ROWS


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


def _has_row_names(table: Table, rows: list[Row]) -> bool:
    """Whether the first cells count the rows, or all differ and are numbers or quoted as by R."""
    first = [cells[0] for _, cells in rows]
    second = (cell for _, cells in rows for cell in cells[1:2])
    if len(set(first)) < len(first):
        return False
    is_quoted = table.text.startswith(b'"', table.offset_of(rows[0][0]))
    is_numbered = all(map(str.isdigit, first)) and (is_quoted or len(first) >= _ENOUGH_ROWS)
    is_like_r = is_quoted and table.text.startswith(b'"') and set(first).isdisjoint(second)
    return is_running(first) or is_numbered or is_like_r


def _is_as_the_user_says(cells: list[str], options: ReadOptions) -> bool:
    wanted = (options.source, options.target, options.weight_name)
    names = {headings.key(name) for name in wanted if isinstance(name, str) and is_word(name)}
    return bool(names) and names <= set(map(headings.key, cells))


def _names_columns(cells: list[str], options: ReadOptions) -> bool:
    return headings.named_ends(cells) is not None or _is_as_the_user_says(cells, options)


def _commented_header(table: Table, first_line: int, options: ReadOptions) -> list[str] | None:
    """SNAP, STRING and numpy.savetxt put a # in front of the column names."""
    below_title = [cells for line, cells in table.comments if line == first_line - 1]
    for cells in (*below_title, table.split(table.preamble[-1]), table.preamble[-1].split()):
        names = [name for name in (cell.lstrip("#% ") for cell in cells) if name]
        if len(names) == table.width and _names_columns(names, options):
            return names
    return None
