"""Which of a matrix's first row and first column are names, and which are values."""

from contextlib import closing
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_fraction, is_number, is_running, is_whole, is_word
from fastbta.io.tables.header import MAX_TITLE_ROWS
from fastbta.io.tables.matrix_block import MatrixBlock
from fastbta.io.tables.number_rows import NumberRow, number_rows
from fastbta.io.tables.table import Table, filled_width

_JUDGED_CELLS = 50


def find_blocks(table: Table, options: ReadOptions) -> list[MatrixBlock]:
    """The table's block of numbers, square or not; two, if its first row may be names or not."""
    sample = table.sample[: MAX_TITLE_ROWS + 1]
    first = next((at for at, (_, cells) in enumerate(sample) if _is_numeric(cells, table)), None)
    if first is None:
        return []
    line, top = sample[first]
    above = sample[first - 1][1] if first and options.header is not False else []
    most = None if options.format == "biadjacency" else table.width + 4
    with closing(number_rows(table, line)) as all_rows:
        rows = list(islice(all_rows, most))
    is_over_names = filled_width(above) == table.width - 1 and len(rows) != table.width
    if filled_width(above) == table.width or (above and is_over_names):
        return [_block(table, above, rows, options, _numeric_width(table))]

    plain = _block(table, [], rows, options, table.width)
    if options.header is False or len(rows) == 1:
        return [plain]
    headed = _block(table, top, rows[1:], options, table.width)
    if options.header:
        return [headed]
    names, row_names = top[1 : table.width], [row.first for row in rows[1:]]
    if len(set(names)) == len(names) > 1 and sorted(names) == sorted(row_names):
        named = replace(headed, column_names=names, start=1, name_place=0)
        try:
            whole = replace(plain, start=0, name_place=None) if plain.start else plain
            n_signs = _signs_of_names(whole.values)
        except InputError:  # a word in the corner; any other fault comes up again in reading
            n_signs = 1 if any(map(is_fraction, names)) else 2
        return [[plain], [plain, named], [named]][min(n_signs, 2)]
    return [headed if _is_header(top[: table.width], headed, options) else plain]


def _block(
    table: Table, header: list[str], rows: list[NumberRow], options: ReadOptions, width: int
) -> MatrixBlock:
    """The block in `rows`, with names on its right, on its left or on neither side."""
    if header and width < table.width and set(header[:width]) >= {row.last for row in rows}:
        return MatrixBlock(table, header[:width], rows, 0, width, name_place=-1)
    if header and filled_width(header) < table.width:  # as R's write.table leaves it
        header = ["", *header]
    n_words = sum(is_word(row.first) for row in rows if 0 in row.marks)
    if 2 * n_words > len(rows) or header[:1] == [""]:
        has_names = True
    elif options.format == "biadjacency":
        has_names = len(rows) > 2 and is_running([row.first for row in rows])
    else:
        has_names = len(rows) == width - 1 and (bool(header) or _are_ids(rows))
    start = int(has_names)
    return MatrixBlock(
        table, header[start:width] or None, rows, start, width, 0 if has_names else None
    )


def _signs_of_names(values: NDArray[np.float64]) -> int:
    """How much says that the first row and column, which are alike, are names: 2 is enough.

    Their being alike says nothing, as it holds for every symmetric matrix.
    """
    corner, names, body = values[0, 0], values[0, 1:], values[1:, 1:]
    if np.isnan(names).any():
        return 0
    diagonal = body.diagonal()
    is_blank = bool(np.isnan(corner) and not np.isnan(diagonal).any())
    if (names % 1).any():
        return int(is_blank)
    if is_blank:
        return 2
    links = body[~np.eye(len(body), dtype=bool) & (np.nan_to_num(body) != 0)]
    if len(names) < 3 or len(links) == 0:
        return 0
    # Distances along a line rise from the diagonal in every row.
    rises_alone = _rises(names) and not _rises(body[0])
    is_counting = (np.diff(names) == 1).all() and names[0] in (0, 1)
    is_other_kind = (links == 1).all() or (links % 1).any()
    is_directed = not np.allclose(body, body.T, rtol=1e-3, equal_nan=True)
    signs = [
        _rises(names) and (is_counting or len(names) > 4),
        rises_alone and len(names) > (4 if is_counting else 8),
        is_other_kind,
        is_other_kind and len(links) > (2 if _rises(names) else 12),
        (diagonal == diagonal[0]).all() and corner != diagonal[0] and len(names) > 4,
        is_directed,
        is_directed and len(names) > 4,
    ]
    return sum(map(bool, signs))


def _is_header(top: list[str], headed: MatrixBlock, options: ReadOptions) -> bool:
    """Whether a first row of numbers names the columns, though no first column repeats it."""
    names = [cell for cell in top if cell]
    if len(set(names)) < len(names) or not all(map(is_whole, names)) or len(names) < 2:
        return False
    if len(names) < len(top):  # below a blank corner, every row has its name
        return names == top[1:] and all(headed.row_names or [""])
    if options.format == "biadjacency":
        return is_running(names) and len(names) > 2
    if not headed.is_square or headed.row_names:
        return False
    rises = _rises(np.array(list(map(float, names))))
    if rises and (len(names) > 3 or options.format == "matrix"):
        return True
    return len(names) > 2 and _is_hollow(headed.rows, 0)


def _are_ids(rows: list[NumberRow]) -> bool:
    """Whether the first cells count the rows, or all differ beside a diagonal of zeros."""
    first_cells = [row.first for row in rows]
    if len(set(first_cells)) < len(first_cells) or not all(map(is_whole, first_cells)):
        return False
    if len(first_cells) > 3 and is_running(first_cells):
        return True
    is_enough = len(first_cells) > 3 or _rises(np.array(list(map(float, first_cells))))
    return is_enough and len(first_cells) > 1 and _is_hollow(rows, 1)


def _is_hollow(rows: list[NumberRow], start: int) -> bool:
    return not any(
        np.nan_to_num(row.numbers[at : at + 1]).any() for at, row in enumerate(rows, start)
    )


def _rises(numbers: NDArray[np.float64]) -> bool:
    return bool((np.diff(numbers) > 0).all())


def _is_numeric(cells: list[str], table: Table) -> bool:
    """Mostly numbers, so that one spoilt cell gets its own message."""
    values = cells[1 : min(table.width, _JUDGED_CELLS)]
    if len(cells) < table.width or 2 * sum(map(is_word, values)) > len(values):
        return False
    if any(map(is_number, values)):
        return True
    # The first row of a lower triangle, or of a node without data, has one number at most.
    is_named = any(above[1:2] == cells[:1] for _, above in table.sample[:MAX_TITLE_ROWS])
    is_marked = all(values) and not any(map(is_word, cells[:1] + values))
    return bool(cells[0]) and len(values) > 1 and (is_named or is_marked or is_number(cells[0]))


def _numeric_width(table: Table) -> int:
    """The table's width without columns of remarks on the right."""
    width, last_rows = table.width, [cells for _, cells in table.sample[-2:]]
    while width > 2 and all(len(row) >= width and is_word(row[width - 1]) for row in last_rows):
        width -= 1
    return width
