"""The `labels` and `coordinates` options: what a second file says about a network's nodes."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.building.attributes import AXES
from fastbta.io.building.links import label_array
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.tables import headings
from fastbta.io.tables.cells import is_number, is_running, is_whole, is_word, to_number
from fastbta.io.tables.table import Row, Table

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
    if len(rows) > 1 and any(headings.key(cell) in _HEADERS for cell in rows[0]):
        is_data = len(rows) <= n_nodes and not all(headings.key(it) in _HEADERS for it in rows[0])
        header = [] if is_data or (rows[0][0] == "0" and len(rows[0]) > 1) else rows.pop(0)
    is_numbered = all(len(row) > 1 and is_whole(row[0]) for row in rows)
    if is_numbered and (ranks := _ranks([row[0] for row in rows])):
        rows = [row for _, row in sorted(zip(ranks, rows, strict=True))]
    place = headings.first_named(header, _NAME_COLUMNS) if len(header) > 1 else None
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


def with_coordinates(graph: Graph, source: Source) -> Graph:
    """Rows are matched by label. A graph without labels takes them in order, and their labels."""
    if not source.is_text:
        raise InputError("coordinates must be a text table of `[label] x y [z]` rows, or an array")
    table = Table(source.data)
    rows = list(table.rows(table.sample[0][0]))
    header = rows.pop(0)[1] if len(rows) > 1 and not any(map(is_number, rows[0][1])) else []
    axes, label_column = _find_columns(header, rows, graph)
    places = [_numbers(row, axes, table) for row in rows]
    names = None if label_column is None else [cells[label_column] for _, cells in rows]

    own = list(map(str, graph.labels.tolist()))
    if names is not None and set(own) <= set(names) and len(set(names)) == len(names):
        place_of = dict(zip(names, places, strict=True))
        return annotated(graph, coordinates=[place_of[label] for label in own])
    if names is not None and not is_running(own):
        missing = min(set(own) - set(names), default=None)
        raise InputError(f"no row is for node {missing!r}" if missing else "labels are repeated")
    if len(places) != graph.n_nodes:
        raise InputError(f"it has {len(places):,} rows, but the graph has {graph.n_nodes:,} nodes")
    return annotated(graph, coordinates=places, labels=names and label_array(names))


def _find_columns(
    header: list[str], rows: list[Row], graph: Graph
) -> tuple[Sequence[int], int | None]:
    """Those of the axes, and that of the labels if there is one."""
    cells, keys = rows[0][1], list(map(headings.key, header))
    for names in AXES:
        if set(names) <= set(keys):
            axes = list(map(keys.index, names))
            label = headings.first_named(header, ("label", "name", "node", "id"))
            return axes, 0 if label is None and min(axes) > 0 else label
    first_column = [row[0] for _, row in rows]
    are_ids = len(cells) > 2 and all(map(is_whole, first_column))
    are_ids = are_ids and set(map(str, graph.labels.tolist())) <= set(first_column)
    start = int(are_ids or any(map(is_word, first_column)))
    axes = [place for place in range(start, len(cells)) if is_number(cells[place])][:3]
    if len(axes) < 2:
        raise at_line(rows[0][0], "expected `[label] x y [z]`")
    return axes, 0 if start else None


def _numbers(row: Row, axes: Sequence[int], table: Table) -> list[float]:
    line, cells = row
    parsed = (to_number(cells[axis], table.decimal_comma) for axis in axes if axis < len(cells))
    numbers = [number for number in parsed if number is not None]
    if len(numbers) < len(axes) or len(cells) < table.width:
        raise at_line(line, f"expected {len(axes)} coordinates among {table.width} cells")
    return numbers
