"""A Graph as a list of links between labels."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyarrow import compute as pc

from fastbta.graph import Graph
from fastbta.graph.cleaning import rows_of
from fastbta.io.writers.delimited import delimited_style
from fastbta.io.writers.lines import Field, cells_of, coded, lines, texts_of
from fastbta.storage.atomic import atomic

_COMMENT_SIGNS = ("#", "%", "//", '"#', '"%', '"//')


def write_edge_list(graph: Graph, path: Path, separator: str) -> None:
    """A table for a spreadsheet has a header, and marks arcs in a `type` column as Gephi does.

    A list with spaces is for programs that expect nothing but links, so its header is a comment.
    """
    is_table, style = separator != " ", delimited_style(separator)
    names = texts_of(graph.labels, style)
    if any(pc.any(pc.starts_with(names, sign)).as_py() for sign in _COMMENT_SIGNS):
        names = texts_of(graph.labels, delimited_style(separator, quotes_all=True))
    sources, targets, *weights = link_columns(graph)
    cells = [coded(sources, names), coded(targets, names), *(cells_of(it, style) for it in weights)]
    has_types = is_table and graph.directed
    header = ["source", "target", *["weight"] * len(weights), *["type"] * has_types]
    end = f"{separator}Directed\n" if has_types else "\n"
    with atomic(path) as file:
        file.write(f"{'' if is_table else '# '}{separator.join(header)}\n".encode())
        file.writelines(lines(list(map(Field, cells)), style, separator=separator, end=end))


def link_columns(graph: Graph) -> list[NDArray[Any]]:
    """The sources, the targets and any weights. An undirected link comes once."""
    columns: list[NDArray[Any]] = [rows_of(graph.indptr), graph.indices]
    columns += [] if graph.weights is None else [graph.weights]
    kept = slice(None) if graph.directed else np.flatnonzero(columns[0] < columns[1])
    return [column[kept] for column in columns]
