"""Delimited text as columns. A short text is split in Python, and a long one by the kernels."""

import math
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection
from itertools import chain, count
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import at_line, count_lines, line_at
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.blocks import Block, Numbering, map_blocks
from fastbta.io.tables import conventions
from fastbta.io.tables.cells import is_date, to_number
from fastbta.io.tables.columns import Columns, RawColumns, Roles
from fastbta.io.tables.header import find_heading
from fastbta.io.tables.proofreading import notices_about
from fastbta.io.tables.table import Table, filled_width, may_have_blanks
from fastbta.runtime.costs import BULK_READING_BYTES

if TYPE_CHECKING:
    import pyarrow as pa


class TextColumns(Columns):
    """The rows of a `Table` that stand below its title and its header."""

    is_text = True

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.heading, self._options = table, find_heading(table, options), options
        self.names = self.heading.names
        self.width = table.width if self.names is None else len(self.names)
        if self.width < 2:
            raise at_line(
                self.heading.rows[0][0],
                "an edge list needs two columns, separated by commas, semicolons, tabs or spaces",
            )
        rows = chain((cells for _, cells in self.heading.rows), table.further)
        self.rows = [cells for cells in rows if cells != self.names]
        self.is_sampled = table.is_sampled
        self.is_numbered_list = conventions.declares_edge_list(table) and not self.names
        self.is_spaced, self.decimal_comma = table.separator is None, table.decimal_comma
        self._lines: list[int] = []  # of each row of a short text
        self._first_rows: list[int] = []  # of each block of a long one
        self._offsets: list[tuple[int, NDArray[np.int32]]] = []  # of the block, and of its rows

    def sampled(self, place: int) -> list[str]:
        return [cells[place] if len(cells) > place else "" for cells in self.rows]

    def read(self, roles: Roles, others: Collection[int]) -> tuple[Links, RawColumns]:
        is_replayed = conventions.is_change_log(self.table) and roles.weight is not None
        has_order = is_replayed and self.width > conventions.KONECT_TIME
        wanted = [*others, *[conventions.KONECT_TIME] * has_order]
        is_long = len(self.table.text) > BULK_READING_BYTES
        links, raw = (self._by_kernels if is_long else self._by_python)(roles, wanted)
        self._drop_repeated_headers(links, roles)
        links.notices += self.heading.notices
        links.notices += notices_about(links, self.table, self.heading, roles, self._options)
        conventions.apply_declarations(links, self.table, self.row_name)
        if is_replayed:
            conventions.replay_changes(links, raw.get(conventions.KONECT_TIME))
        elif conventions.is_change_log(self.table) and roles.time is not None:
            links.notices.append(conventions.REMOVALS_COUNT)
        return links, raw

    def cell(self, row: int, place: int) -> str:
        return "".join(self._cells(row)[place : place + 1])

    def row_name(self, row: int) -> str:
        return f"line {self._line(row)}"

    def missing_marks(self, labels: Collection[str]) -> list[str]:
        return conventions.unquoted_placeholders(self.table, labels)

    def _by_python(self, roles: Roles, others: list[int]) -> tuple[Links, RawColumns]:
        least, most = self._widths(roles)
        self._lines, rows = map(list, zip(*self.table.rows(self.heading.rows[0][0]), strict=True))
        for line, cells in zip(self._lines, rows, strict=True):
            if len(cells) < least or (len(cells) > most < filled_width(cells)):
                raise at_line(line, self._wrong_width(cells, least, most))
        codes: dict[str, int] = defaultdict(count().__next__)
        ends = np.array([codes[cells[end]] for cells in rows for end in roles[:2]], dtype=np.int32)
        links = Links(ends[0::2].copy(), ends[1::2].copy(), label_array(codes))
        if roles.weight is not None:
            links.weights = np.array([self._number(cells[roles.weight]) for cells in rows])
        return links, {it: _texts(["".join(row[it : it + 1]) for row in rows]) for it in others}

    def _by_kernels(self, roles: Roles, others: list[int]) -> tuple[Links, RawColumns]:
        (least, most), text = self._widths(roles), self.table.text
        ends, n_needed = (roles.source, roles.target), max(least, *(it + 1 for it in others), 0)

        def prepare(block: Block) -> tuple[Any, ...]:
            rows, weights = block.rows(n_needed), None
            if roles.weight is not None:
                weights, _ = rows.numbers(roles.weight, "," if self.decimal_comma else ".")
                for row in np.flatnonzero(np.isnan(weights)).tolist():
                    weights[row] = self._number(rows.field(row, roles.weight).strip())
            texts = [rows.texts(place) for place in others]
            return rows, block.misfits(least, most), rows.keys(ends), weights, texts

        most_rows = count_lines(text) + 1
        numbering, parts = Numbering(most_rows), []
        weights = None if roles.weight is None else np.empty(most_rows)
        start = self.table.offset_of(self.heading.rows[0][0])
        for offset, (rows, misfits, keys, numbers, texts) in map_blocks(
            prepare, text, start, self.table.separator
        ):
            self._first_rows.append(numbering.n_rows)
            self._offsets.append((offset, rows.spans[:, 0, 0].copy()))
            for row in (numbering.n_rows + misfits).tolist():
                cells = self._cells(row)
                if any(cells) and (len(cells) < least or filled_width(cells) > most):
                    raise at_line(self._line(row), self._wrong_width(cells, least, most))
            if weights is not None:
                weights[numbering.n_rows :][: len(numbers)] = numbers
            numbering.add(rows, ends, keys)
            parts.append(texts)

        names = numbering.names()
        links = Links(*numbering.ends(), label_array(names.split("\0")))
        links.weights = None if weights is None else weights[: numbering.n_rows]
        if may_have_blanks(names) or "\n" in names:  # the kernels trim only plain spaces
            links.rename(list(map(str.strip, links.labels.tolist())))
        return links, {it: _joined(texts) for it, *texts in zip(others, *parts, strict=True)}

    def _widths(self, roles: Roles) -> tuple[int, int]:
        """The least and the most cells of a row.

        Rows of differing length, with no header to go by, may be labels with spaces or an
        adjacency list.
        """
        n_needed = max(place or 0 for place in roles) + 1
        if self.names is None and None not in (self._options.source, self._options.target):
            return n_needed, sys.maxsize
        if not self.is_spaced:
            return n_needed, self.width
        has_time_of_day = any(map(is_date, self.heading.rows[0][1][2:]))
        return self.width, self.width + has_time_of_day

    def _wrong_width(self, cells: list[str], least: int, most: int) -> str:
        expected = least if most == sys.maxsize else most
        found = f"expected {expected} columns, but the line has {filled_width(cells)}."
        if len(cells) < 2 or (self.names and len(cells) < expected):
            return f"{found} The file may be truncated."
        quoting = f"Put a label that contains {self.table.separator or ' '!r} in double quotes."
        if self.names:
            return f"{found} {quoting}"
        return (
            f"{found} {quoting} To use two columns and ignore the rest, pass source=1, target=2, "
            "weight=False (--source 1 --target 2 --weight none); if each line lists a node's "
            "neighbours, format='adjlist' (--format adjlist)."
        )

    def _number(self, cell: str) -> float:
        number = to_number(cell, self.decimal_comma)
        return math.nan if number is None else number

    def _drop_repeated_headers(self, links: Links, roles: Roles) -> None:
        """Joining files leaves their headers among the rows."""
        if not self.names:
            return
        is_name = links.labels == self.names[roles.source]
        if is_name.any():
            is_header = (
                is_name[links.sources] & (links.labels == self.names[roles.target])[links.targets]
            )
            is_header[is_header] = [
                self._cells(row) == self.names for row in np.flatnonzero(is_header).tolist()
            ]
            links.drop(is_header)
        if len(links.sources) == 0:
            raise InputError("it has a header, but lists no links")

    def _line(self, row: int) -> int:
        return self._lines[row] if self._lines else line_at(self.table.text, self._offset(row))

    def _cells(self, row: int) -> list[str]:
        offset = self.table.offset_of(self._lines[row]) if self._lines else self._offset(row)
        return self.table.cells_at(offset)

    def _offset(self, row: int) -> int:
        block = bisect_right(self._first_rows, row) - 1
        start, offsets = self._offsets[block]
        return (
            self.table.text.rfind(b"\n", 0, start + int(offsets[row - self._first_rows[block]])) + 1
        )


def _texts(cells: list[str]) -> "pa.Array":
    import pyarrow as pa

    return pa.array(cells, pa.large_string())


def _joined(parts: list["pa.Array"]) -> "pa.Array":
    import pyarrow as pa
    import pyarrow.compute as pc

    return pc.utf8_trim_whitespace(pa.concat_arrays(parts))
