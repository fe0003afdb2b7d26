"""Delimited text, which holds an edge list or a matrix. It is what remains if no format fits."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import Links
from fastbta.io.building.matrices import HALF_NOTICE
from fastbta.io.files.source import Source
from fastbta.io.files.unsupported import refuse_other_formats
from fastbta.io.messages import at_line, note
from fastbta.io.options import ReadOptions
from fastbta.io.tables import conventions, headings
from fastbta.io.tables.columns import Columns
from fastbta.io.tables.edge_list import table_links
from fastbta.io.tables.matrix_readings import matrix_readings
from fastbta.io.tables.neighbour_readings import may_list_neighbours, neighbour_readings
from fastbta.io.tables.profile import Profile
from fastbta.io.tables.readings import Evidence, Reading, decide
from fastbta.io.tables.table import Table, with_plain_spaces
from fastbta.io.tables.text_columns import TextColumns

EDGE_LIST_SUFFIXES = (".edges", ".edgelist", ".el", ".ncol", ".links")
SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", *EDGE_LIST_SUFFIXES)

_SPACE_IN_A_TIME = re.compile(rb" (?<=-\d\d-\d\d )(?=\d\d:\d\d)")


def read(source: Source, options: ReadOptions) -> Graph | Links:
    table, options = open_table(source, options)
    # MRtrix writes one triangle, and its command above it.
    is_half = options.directed is None and any("tck2connectome" in it for it in table.preamble)
    options = replace(options, directed=False) if is_half else options

    is_matrix = options.format in ("matrix", "triangle")
    matrices = []
    if is_matrix or not _is_declared_edge_list(source, table, options):
        matrices = matrix_readings(table, options)
    if is_matrix and not matrices:
        raise at_line(table.sample[0][0], f"expected a {options.format} of numbers, but found none")
    if is_matrix or any(matrix.evidence == Evidence.CLEAR for matrix in matrices):
        return annotated(decide(matrices), notices=[HALF_NOTICE] if is_half else [])

    columns = TextColumns(table, options)
    may_be_two_mode = [matrix.options for matrix in matrices] == [{"format": "biadjacency"}]
    is_tall = len(columns.rows) > 2 * columns.width
    if may_be_two_mode and is_tall and Profile(columns).has_one_pair_of_ends():
        matrices = []  # as a ledger has many columns of numbers too
    links: Links = decide([*matrices, *_list_readings(columns, options)])
    if matrices and table.width > 2 and columns.names is None:
        said = "read this square table as an edge list; for a matrix, pass "
        links.notices.append(note("square list", said, matrices[0].options))
    return links


def columns_of(source: Source, options: ReadOptions) -> tuple[Columns, ReadOptions]:
    """Any file that is a table, as the columns of links and their times."""
    reader = formats.reader_for(source, options)
    if hasattr(reader, "as_frame"):
        from fastbta.io.tables.frames import FrameColumns

        return FrameColumns(reader.as_frame(source), options, as_text=True, is_timed=True), options
    if hasattr(reader, "as_table"):
        source = reader.as_table(source, options)
    elif reader.__name__ != __name__:
        raise InputError(
            "times are read from an edge list: a text, Excel, Parquet or JSON Lines table"
        )
    table, options = open_table(source, options)
    if table.separator is None and b":" in table.text:
        table = Table(_SPACE_IN_A_TIME.sub(b"T", table.text))
    return TextColumns(table, options), options


def _list_readings(columns: TextColumns, options: ReadOptions) -> list[Reading[Any]]:
    is_settled = (
        options.format
        or options.source
        or options.split
        or headings.named_ends(columns.names or ())
    )
    if not is_settled and may_list_neighbours(columns.rows, columns.names):
        return neighbour_readings(columns.heading.rows, has_header=bool(columns.names))
    return [Reading("an edge list", {"format": "edgelist"}, partial(table_links, columns, options))]


def open_table(source: Source, options: ReadOptions) -> tuple[Table, ReadOptions]:
    refuse_other_formats(source, options)
    text, options = conventions.without_networkx_notation(source.data, options)
    table = Table(with_plain_spaces(text))
    conventions.check_declared_nodes(table, source.size)
    return table if options.source else conventions.with_cytoscape_ends(table), options


def as_text(source: Source, options: ReadOptions) -> Source:
    """The file itself, or as CSV the table that a binary file holds."""
    if source.is_text:
        return source
    reader = formats.reader_for(source, replace(options, format=None))
    if not hasattr(reader, "as_table"):
        raise InputError(f"format={options.format!r} is for a table: text, Excel or Parquet")
    return reader.as_table(source, options)


def _is_declared_edge_list(source: Source, table: Table, options: ReadOptions) -> bool:
    names_a_column = (options.source, options.target, options.weight_name) != (None, None, None)
    is_named_so = options.format == "edgelist" or source.suffix in EDGE_LIST_SUFFIXES
    return names_a_column or is_named_so or conventions.declares_edge_list(table)
