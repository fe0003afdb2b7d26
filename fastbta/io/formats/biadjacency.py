"""A two-mode (incidence) matrix: its rows are one kind of node, and its columns another.

A table of measurements looks the same, so the reader of tables offers it but never takes it.
"""

from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.formats.table import as_text, open_table
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables.margins import find_blocks

SUFFIXES = ()
READS_BINARY = True  # it may be a sheet


def read(source: Source, options: ReadOptions) -> Links:
    table, options = open_table(as_text(source, options), options)
    blocks = find_blocks(table, options)
    if not blocks:
        raise at_line(table.sample[0][0], "expected a matrix of numbers, but found none")
    return blocks[-1].two_mode_links()
