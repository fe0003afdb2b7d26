"""Lines that each name a node and then its neighbours."""

from collections.abc import Iterable

import numpy as np

from fastbta.io.links import Links, label_array


def neighbour_links(rows: Iterable[list[str]], directed: bool | None) -> Links:
    position: dict[str, int] = {}
    sources: list[int] = []
    targets: list[int] = []
    for row in rows:
        node, *neighbours = (position.setdefault(label, len(position)) for label in row)
        sources += [node] * len(neighbours)
        targets += neighbours
    ends = np.array([sources, targets], dtype=np.int32)
    return Links(ends[0], ends[1], label_array(position), directed=directed)
