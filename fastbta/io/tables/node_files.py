"""The `coordinates` option: where a second file says that a network's nodes lie."""

from collections.abc import Sequence

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.building.attributes import AXES
from fastbta.io.building.links import label_array
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.tables import headings
from fastbta.io.tables.cells import is_number, is_running, is_whole, is_word, to_number
from fastbta.io.tables.table import Row, Table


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
