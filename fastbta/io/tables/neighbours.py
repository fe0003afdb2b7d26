"""Lines that each name a node and then its neighbours."""

import re
from collections.abc import Iterable

import numpy as np

from fastbta.io.building.links import Links, label_array
from fastbta.io.building.spelling import clean_labels
from fastbta.io.options import ReadOptions


def neighbour_links(rows: Iterable[list[str]], options: ReadOptions) -> Links:
    position: dict[str, int] = {}
    sources: list[int] = []
    targets: list[int] = []
    for row in filter(None, rows):
        node, *neighbours = (position.setdefault(label, len(position)) for label in row)
        sources += [node] * len(neighbours)
        targets += neighbours
    ends = np.array([sources, targets], dtype=np.int32)
    links = Links(ends[0], ends[1], label_array(position))
    clean_labels(links, options, lists_nodes=True)
    return links


def neighbour_separator(rows: list[list[str]]) -> str | None:
    """What parts the neighbours, if each row is a node and one cell such as "b;c" or "[2, 3]"."""
    if any(len(cells) > 2 for cells in rows):
        return None
    nodes = {cells[0] for cells in rows}
    cells = {cell for row in rows for cell in row[1:]} - nodes
    for separator in ",;| ":
        parts = [
            part
            for cell in cells
            if separator in cell
            for part in split_neighbours(cell, separator)
        ]
        if 2 * sum(part in nodes for part in parts) >= len(parts) > 2:
            return separator
    return None


def split_neighbours(cell: str, separator: str) -> list[str]:
    parts = re.sub(r"^[\[{](.*)[\]}]$", r"\1", cell).split(separator)
    return [label for part in parts if (label := part.strip(" '"))]
