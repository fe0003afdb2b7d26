"""Several nodes in one cell, as the recipients of a message are."""

import re
from itertools import islice

import numpy as np

from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import guess
from fastbta.notices import Notice

_MARKS = ";,|"
_JUDGED_CELLS = 200
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}", re.DOTALL)


def split_cells(links: Links, mark: str) -> None:
    """Link each source of a row to each of its targets. Every distinct cell is split once."""
    cells = [_parts(it, mark) if isinstance(it, str) else [it] for it in links.labels.tolist()]
    position: dict[object, int] = {}
    nodes = np.array(
        [position.setdefault(it, len(position)) for cell in cells for it in cell], np.int32
    )
    sizes = np.array(list(map(len, cells)))
    starts = np.cumsum(sizes) - sizes
    n_links = sizes[links.sources] * sizes[links.targets]
    links.keep(np.repeat(np.arange(len(n_links)), n_links))
    within_row = np.arange(n_links.sum()) - np.repeat(np.cumsum(n_links) - n_links, n_links)
    of_source, of_target = np.divmod(within_row, sizes[links.targets])
    links.sources = nodes[starts[links.sources] + of_source]
    links.targets = nodes[starts[links.targets] + of_target]
    links.labels = label_array(position)


def shared_cell_notices(labels: list[str]) -> list[Notice]:
    """A warning, if labels seem to be lists of nodes."""
    text = "".join(labels)
    for mark in filter(text.__contains__, _MARKS):
        cells = list(islice((label for label in labels if mark in label), _JUDGED_CELLS))
        parts = [part for cell in cells for part in _parts(cell, mark)]
        known = set(parts).intersection(labels)
        are_nodes = 2 * sum(part in known or "@" in part for part in parts) > len(parts)
        recur = mark == ";" and 4 * len(set(parts)) < 3 * len(parts)
        if len(parts) > len(cells) and (are_nodes or recur):
            said = (
                f"cells such as {cells[0][:60]!r} seem to hold several nodes, but each was read as "
                "one. To link each of them, pass "
            )
            return [
                guess(
                    "several nodes in a cell",
                    said,
                    {"split": mark},
                    "; to keep them whole, ",
                    {"split": "none"},
                )
            ]
    return []


def _parts(cell: str, mark: str) -> list[str]:
    """The nodes in a cell, which may be a printed list. One without any is blank."""
    if printed := _BRACKETED.fullmatch(cell):
        parts = [part.strip().strip("'\"") for part in printed[printed.lastindex or 0].split(mark)]
    else:
        parts = [part.strip() for part in cell.split(mark)]
    return list(filter(None, parts)) or [""]
