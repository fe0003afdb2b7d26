"""The compiled path for long edge lists whose rows are all alike."""

from collections.abc import Callable, Iterable
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.io.messages import count_lines, line_at
from fastbta.io.parsing.blocks import Block, Numbering, map_blocks
from fastbta.io.tables.edge_list import ParsedLinks
from fastbta.io.tables.list_readings import Layout, link_rows
from fastbta.io.tables.table import Row, Table, may_have_blanks
from fastbta.runtime.costs import READING_BLOCK_BYTES


def parse_bulk(
    table: Table, layout: Layout, carefully: Callable[[Iterable[Row]], object]
) -> ParsedLinks | None:
    """What `parse_rows` gives, or None where a row needs its care.

    The block with that row goes to `carefully` first, so that a refusal comes at once.
    """
    width, columns = len(layout.heading.rows[0][1]), (layout.source, layout.target)
    if not layout.min_width <= width <= (layout.max_width or width):
        return None

    def prepare(block: Block) -> tuple[Block, NDArray[np.int64], NDArray[Any]] | None:
        if (rows := block.rows(width)) is None:
            return None
        numbers = (np.empty(0),) if layout.value is None else rows.numbers(layout.value)
        return numbers and (rows, rows.keys(columns), numbers[0])

    text, most_rows = table.text, count_lines(table.text) + 1
    numbering, values = Numbering(most_rows), np.empty(0 if layout.value is None else most_rows)
    start = table.offset_of(layout.first_line)
    for offset, prepared in map_blocks(prepare, text, start, table.separator):
        if prepared is None:
            first, last = line_at(text, offset), line_at(text, offset + READING_BLOCK_BYTES)
            carefully(takewhile(lambda row: row[0] <= last, link_rows(table, layout, first)))  # noqa: B023
            return None
        rows, keys, numbers = prepared
        values[numbering.n_rows :][: len(numbers)] = numbers
        numbering.add(rows, columns, keys)

    names, header = numbering.names(), layout.heading.names
    labels = names.split("\n")
    is_untidy = not all(labels) or (may_have_blanks(names) and labels != [*map(str.strip, labels)])
    if is_untidy or (header and header[layout.source] in labels):
        return None
    weights = None if layout.value is None else values[: numbering.n_rows]
    sources, targets = numbering.ends()
    return ParsedLinks(sources, targets, labels, weights)
