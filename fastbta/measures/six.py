"""The paper's six measures: count what they need by the cheapest route, then apply the formulas."""

from typing import NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.kernels.jit import Array
from fastbta.kernels.local import Counts, count_directly, fill_measures
from fastbta.measures.selection import DEFAULT_MEASURES
from fastbta.measures.skeleton import skeleton_of
from fastbta.parallel import Workload, run_chunks


class Effort(NamedTuple):
    """How the work is to be done."""

    threads: int
    cc2_sample: int | None
    seed: int


def fill_six(
    graph: Graph, sources: Array, names: tuple[str, ...], values: Array, effort: Effort
) -> None:
    """Fill those columns of `values` whose name is one of the six."""
    columns = np.array([names.index(name) if name in names else -1 for name in DEFAULT_MEASURES])
    skeleton = skeleton_of(graph)
    n = len(sources)
    counts = Counts(*(np.empty(n, np.int64) for _ in range(3)))
    work = Workload("measures", n, len(graph.indices) * 50.0)
    run_chunks(
        count_directly,
        (skeleton, sources, counts),
        work,
        effort.threads,
        lambda: (np.zeros(graph.n_nodes, np.uint8), np.empty(graph.n_nodes, np.uint32)),
    )
    run_chunks(fill_measures, (skeleton, sources, counts, columns, values), work, effort.threads)
