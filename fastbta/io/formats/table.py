"""Delimited text, which holds an edge list or a matrix. It is what remains if no format fits."""

from dataclasses import replace

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import formats
from fastbta.io.building.links import Links
from fastbta.io.building.matrices import HALF_NOTICE
from fastbta.io.files.source import Source
from fastbta.io.files.unsupported import refuse_other_formats
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions, spelled
from fastbta.io.tables import conventions
from fastbta.io.tables.edge_list import table_links
from fastbta.io.tables.header import find_heading
from fastbta.io.tables.list_readings import Layout, list_readings
from fastbta.io.tables.matrix_readings import matrix_readings
from fastbta.io.tables.readings import Evidence, Reading, decide
from fastbta.io.tables.table import Table, with_plain_spaces

EDGE_LIST_SUFFIXES = (".edges", ".edgelist", ".el", ".ncol", ".links")
SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", *EDGE_LIST_SUFFIXES)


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
    readings: list[Reading[Graph | Layout]] = [*matrices]
    if not is_matrix and all(matrix.evidence < Evidence.CLEAR for matrix in matrices):
        readings += list_readings(table, find_heading(table, options), options)

    taken = decide(readings)
    if isinstance(taken, Graph):
        return annotated(taken, notices=[HALF_NOTICE] if is_half else [])
    links = table_links(table, taken, options)
    if matrices and table.width > 2 and taken.heading.names is None:
        remedy = spelled(**matrices[0].options)
        links.notices.append(f"read this square table as an edge list; for a matrix, pass {remedy}")
    return links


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
