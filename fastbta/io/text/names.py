"""The `labels` option: names for nodes that their source only numbers, such as a matrix's rows."""

import re
from collections.abc import Iterable
from typing import Any

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import columns
from fastbta.io.source import Source
from fastbta.io.text.cells import is_number, is_whole
from fastbta.io.text.table import Table

_NAME_COLUMNS = ("name", "label", "region", "roi", "regionname", "roiname", "labelname", "node")
_HEADERS = (*_NAME_COLUMNS, "names", "labels", "regions", "index", "id", "x", "0")


def with_names(graph: Graph, names: Iterable[Any]) -> Graph:
    """The first name goes to the node with the lowest number, wherever the source lists it."""
    names = list(names.tolist() if hasattr(names, "tolist") else names)
    if len(names) != graph.n_nodes:
        raise InputError(
            f"there are {len(names):,} labels for {graph.n_nodes:,} nodes. Give one for each row "
            "of the matrix, and none for a title or the background."
        )
    ranks = _ranks(list(map(str, graph.labels.tolist())))
    if ranks is None:
        raise InputError(
            "labels= (--labels) names the rows of a matrix, or nodes numbered without gaps from 0 "
            "or 1, but these nodes have other names. Leave the option out."
        )
    return annotated(graph, labels=[names[rank] for rank in ranks])


def names_in(source: Source, n_nodes: int) -> list[str]:
    """From a name on each line, one row of names, or a table with a column of them."""
    if not source.is_text:
        raise InputError("labels must be a text file with a name on each line, or a sequence")
    table = Table(source.data)
    rows = [cells for _, cells in table.rows(table.sample[0][0])]
    if len(rows) == 1 < n_nodes:
        return rows[0]
    header = []
    if len(rows) > 1 and any(columns.key(cell) in _HEADERS for cell in rows[0]):
        is_data = len(rows) <= n_nodes and not all(columns.key(it) in _HEADERS for it in rows[0])
        header = [] if is_data or (rows[0][0] == "0" and len(rows[0]) > 1) else rows.pop(0)
    is_numbered = all(len(row) > 1 and is_whole(row[0]) for row in rows)
    if is_numbered and (ranks := _ranks([row[0] for row in rows])):
        rows = [row for _, row in sorted(zip(ranks, rows, strict=True))]
    place = columns.first_named(header, _NAME_COLUMNS) if len(header) > 1 else None
    if place is not None and all(len(row) == len(header) for row in rows):
        return [row[place] for row in rows]
    return _first_texts([row[is_numbered:] for row in rows], table.separator)


def _first_texts(rows: list[list[str]], separator: str | None) -> list[str]:
    """The first column, if it tells the rows apart and numbers follow; else the whole lines."""
    first = [row[0] for row in rows]
    has_columns = separator == "\t" or all(len(row) > 1 and is_number(row[1]) for row in rows)
    if has_columns and (separator or len(set(first)) == len(first)):
        return first
    return [(f"{separator} " if separator else " ").join(filter(None, row)) for row in rows]


def _ranks(numbers: list[str]) -> list[int] | None:
    """Each number's place in rising order, if they run from 0 or 1 without a gap."""
    if not all(re.fullmatch(r"[0-9]{1,10}", number) for number in numbers):
        return None
    values = list(map(int, numbers))
    ranks = [value - 1 for value in values] if min(values) else values
    return ranks if sorted(ranks) == list(range(len(ranks))) else None
