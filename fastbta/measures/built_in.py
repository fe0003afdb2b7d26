"""Any choice of the built-in measures, computed in this process."""

from typing import NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.measures.extra import EXTRA_MEASURES
from fastbta.measures.six import fill_six
from fastbta.runtime.jit import Array


class Effort(NamedTuple):
    """How the work is to be done."""

    threads: int
    cc2_sample: int | None
    seed: int


def built_in_values(names: tuple[str, ...], effort: Effort, graph: Graph, sources: Array) -> Array:
    """A row for each source and a column for each name."""
    sources, values = read_only(sources), np.empty((len(sources), len(names)))
    for index, name in enumerate(names):
        if name in EXTRA_MEASURES:
            values[:, index] = EXTRA_MEASURES[name](graph, sources, effort.threads)
    fill_six(graph, sources, names, values, **effort._asdict())
    return values
