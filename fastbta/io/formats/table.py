"""Delimited text, which holds an edge list or an adjacency matrix."""

import re

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated, counted
from fastbta.io import columns
from fastbta.io.links import Links, label_array
from fastbta.io.matrices import stored_matrix_graph
from fastbta.io.messages import IF_EDGE_LIST, at_line
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text import conventions
from fastbta.io.text.cells import is_fraction, is_running, is_word
from fastbta.io.text.edges import table_links
from fastbta.io.text.grid import Grid, check_square, find_grid
from fastbta.io.text.header import find_heading
from fastbta.io.text.layout import Layout, find_layout
from fastbta.io.text.table import Table

EDGE_LIST_SUFFIXES = (".edges", ".edgelist", ".el", ".ncol", ".links")
SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", *EDGE_LIST_SUFFIXES)

_WIDEST_UNNAMED_LIST = 8
_SAY_WHICH = "Pass format='matrix' (--format matrix) or format='edgelist' (--format edgelist)."
_NOT_TABLES = {
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file itself with git lfs pull",
    rb"\s*<(!doctype|html|\?xml)": "a web page, or XML other than GraphML and GEXF",
    rb'\s*[\[{]\s*["\[{]': "JSON, which fastbta does not read; export CSV or GraphML",
    rb"\s*(strict\s+)?(di)?graph\b[^\n{]{0,99}\s{0,9}\{\s*\n": "Graphviz DOT; export GraphML",
    rb"\s*dl[\s,]+n\s*=": "UCINET DL, which fastbta does not read; export Pajek or CSV",
    rb"\s*nodedef>": "GDF, which fastbta does not read; export GraphML",
    rb"(#.*\n)*LEDA\.GRAPH\s": "a LEDA graph, which fastbta does not read; export GraphML",
}
# These have no mark of their own, and their lines can pass for links.
_NOT_TABLE_SUFFIXES = {
    ".lgl": "LGL",
    ".tgf": "Trivial Graph Format",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".dot": "Graphviz DOT",
    ".gv": "Graphviz DOT",
}


def recognises(source: Source) -> bool:
    """Never: it is what remains when no other format fits."""
    return False


def read(source: Source, options: ReadOptions) -> Graph | Links:
    table, options = open_table(source, options)
    if options.format == "matrix":
        return _matrix_graph(_required_grid(table, options), options)
    grid = None if _is_declared_edge_list(source, table, options) else find_grid(table, options)
    if grid and _is_matrix(grid):
        return _matrix_graph(grid, options)

    layout = find_layout(table, find_heading(table, options), options)
    if grid and _is_broken_matrix(grid, layout):
        check_square(grid)
    links = table_links(table, layout, options)
    if grid and grid.is_square and grid.n_columns > 2 and layout.heading.names is None:
        links.notices.append(
            "read this square table as an edge list; if it is a matrix, pass format='matrix' "
            "(--format matrix)"
        )
    return links


def open_table(source: Source, options: ReadOptions) -> tuple[Table, ReadOptions]:
    for sign, what in _NOT_TABLES.items():
        if re.match(sign, source.data[:1024], re.IGNORECASE):
            raise InputError(f"this is {what}")
    if options.format is None and (kind := _NOT_TABLE_SUFFIXES.get(source.suffix)):
        raise InputError(f"fastbta does not read {kind}; export GraphML. {IF_EDGE_LIST}")
    text, options = conventions.without_networkx_notation(source.data, options)
    table = Table(text)
    return table if options.source else conventions.with_cytoscape_ends(table), options


def _is_declared_edge_list(source: Source, table: Table, options: ReadOptions) -> bool:
    names_a_column = (options.source, options.target, options.weight_name) != (None, None, None)
    is_named_so = options.format == "edgelist" or source.suffix in EDGE_LIST_SUFFIXES
    return names_a_column or is_named_so or conventions.declares_edge_list(table)


def _required_grid(table: Table, options: ReadOptions) -> Grid:
    grid = find_grid(table, options)
    if grid is None:
        raise at_line(table.sample[0][0], "expected a matrix, but found no row of numbers")
    return grid


def _is_matrix(grid: Grid) -> bool:
    names, row_names = grid.column_names or [], grid.row_names or []
    # pandas numbers the rows and the columns of an edge list too.
    may_be_index = is_running(row_names) and (len(names) < 4 or not grid.is_square)
    if grid.n_shared_names > 1 and not may_be_index:
        return True
    above = [cells for line, cells in grid.table.sample if line < grid.rows[0][0]]
    if not grid.is_square or grid.n_columns < 2 or any(map(columns.plain_ends, above)):
        return False
    is_narrow = grid.stop <= 4
    if is_narrow and (columns.named_ends(names) or columns.first_named(names, ["weight"])):
        return False
    try:
        values = np.nan_to_num(grid.values())
    except InputError:
        if is_narrow:
            return False  # the edge list's reader will refuse what is wrong with it
        raise
    has_names = any(map(is_word, names + row_names)) or bool(names and row_names)
    if has_names and not values.diagonal().any():
        return True
    if row_names and len(values) == 2:
        return np.array_equal(values, values.T)
    return columns.is_matrix_or_ask(values, _SAY_WHICH)


def _is_broken_matrix(grid: Grid, layout: Layout) -> bool:
    """Whether a table that is not square is still more like a matrix than like an edge list."""
    names = layout.heading.names or []
    sources, targets = layout.sampled(layout.source), layout.sampled(layout.target)
    is_named = columns.named_ends(names) or columns.first_named(names, ["weight"]) is not None
    if is_named or any(map(is_word, targets)):
        return False
    if any(map(is_fraction, sources + targets)):
        return True
    row_names = grid.row_names or []
    has_row_names = len(set(filter(is_word, row_names))) == len(row_names) > 1
    is_binary = set(sources + targets) <= {"0", "1"}
    is_wide = grid.n_columns > max(4, min(len(grid.rows) - 2, _WIDEST_UNNAMED_LIST))
    return is_wide or (grid.n_columns > 2 and (has_row_names or is_binary))


def _matrix_graph(grid: Grid, options: ReadOptions) -> Graph:
    check_square(grid)
    names = grid.labels()
    values, notices = grid.values(), grid.notices()
    if n_empty := int(np.isnan(values).sum()):
        notices.append(f"read {counted(n_empty, 'empty cell')} as 0")
        values = np.nan_to_num(values)
    graph = stored_matrix_graph(values, options, labels=names and label_array(names))
    return annotated(graph, notices=notices)
