"""A Graph as a list of links between labels."""

import csv
import io
import os
from pathlib import Path
from typing import Final

import numpy as np

from fastbta.graph import Graph
from fastbta.graph.cleaning import rows_of
from fastbta.io.writers.atomic import atomic
from fastbta.io.writers.tables import as_text

SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " ", ".edges": " ", ".edgelist": " "}
_BLOCK_ENTRIES = 2**18


def write_edge_list(graph: Graph, path: str | os.PathLike[str]) -> None:
    """A table for a spreadsheet has a header, and marks arcs in a `type` column as Gephi does.

    A list with spaces is for programs that expect nothing but links, so its header is a comment.
    """
    separator = SEPARATORS[Path(path).suffix.lower()]
    is_table = separator != " "
    names = list(map(str, graph.labels.tolist()))
    labels = np.array(list(map(as_text, names)) if is_table else names, dtype=object)
    has_comment_signs = any(name.startswith(("#", "%", "//")) for name in names)
    has_types = is_table and graph.directed
    header = ["source", "target", *["weight"] * (graph.weights is not None), *["type"] * has_types]
    rows = rows_of(graph.indptr)
    with (
        atomic(path) as file,
        io.TextIOWrapper(file, "utf-8", errors="backslashreplace", newline="") as text,
    ):
        text.write(f"{'' if is_table else '# '}{separator.join(header)}\n")
        quoting: Final = csv.QUOTE_NONNUMERIC if has_comment_signs else csv.QUOTE_MINIMAL
        writer = csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting)
        for start in range(0, len(rows), _BLOCK_ENTRIES):
            entries = np.arange(start, min(start + _BLOCK_ENTRIES, len(rows)))
            if not graph.directed:
                entries = entries[rows[entries] < graph.indices[entries]]
            cells = [labels[rows[entries]].tolist(), labels[graph.indices[entries]].tolist()]
            if graph.weights is not None:
                cells.append(graph.weights[entries].tolist())
            if has_types:
                cells.append(["Directed"] * len(entries))
            writer.writerows(zip(*cells, strict=True))
