"""The paper's six measures: count what they need by the cheapest route, then apply the formulas."""

from typing import NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.kernels.jit import Array
from fastbta.kernels.local import Skeleton, count_directly, count_walks, fill_measures
from fastbta.kernels.rows import Counts
from fastbta.measures.counting import PASS_NS, Needs, count, prepare
from fastbta.measures.sampling import sample_rings
from fastbta.measures.selection import DEFAULT_MEASURES
from fastbta.measures.skeleton import skeleton_of
from fastbta.parallel import Workload, run_chunks

DIRECT_STEP_NS = 1.0
PREPARING_NS = 60_000  # the calls alone, whatever the graph's size


class Effort(NamedTuple):
    """How the work is to be done."""

    threads: int
    cc2_sample: int | None
    seed: int


def fill_six(
    graph: Graph, sources: Array, names: tuple[str, ...], values: Array, effort: Effort
) -> None:
    """Fill those columns of `values` whose name is one of the six."""
    columns = [names.index(name) if name in names else -1 for name in DEFAULT_MEASURES]
    if max(columns) < 0 or len(sources) == 0:
        return
    skeleton = skeleton_of(graph)
    needs = Needs(triangles="cc" in names or "loc" in names, rings="cc2" in names)
    counts = _count(skeleton, sources, needs, effort)
    arguments = skeleton, sources, counts, np.array(columns), values
    run_chunks(fill_measures, arguments, _visit(skeleton, sources), effort.threads)


def _count(graph: Skeleton, sources: Array, needs: Needs, effort: Effort) -> Counts:
    if not any(needs):
        return needs.empty_counts(len(sources))
    if needs.rings and effort.cc2_sample:
        walks = _walks(graph, sources, effort.threads)
        ring = sample_rings(graph, sources, walks, effort.cc2_sample, effort.seed, effort.threads)
        return Counts(_count(graph, sources, needs._replace(rings=False), effort).triangles, *ring)
    workload = _direct_workload(graph, sources, needs.rings, effort.threads)
    if workload is None:
        return count(prepare(graph, effort.threads), sources, needs)
    counts, n_nodes = needs.empty_counts(len(sources)), len(graph.degree_sums) - 1
    run_chunks(
        count_directly,
        (graph, sources, counts),
        workload,
        effort.threads,
        lambda: (np.zeros(n_nodes, np.uint8), np.empty(n_nodes, np.uint32)),
    )
    return counts


def _direct_workload(graph: Skeleton, sources: Array, rings: bool, threads: int) -> Workload | None:
    """The work of counting node by node, if that is less than preparing the whole graph."""
    n_nodes, n_entries = len(graph.degree_sums) - 1, len(graph.neighbours.targets)
    allowed_ns = PREPARING_NS + 8 * PASS_NS * n_entries
    if len(sources) >= n_nodes and n_entries * PASS_NS > PREPARING_NS / 4:
        return None
    n_walks = int(_walks(graph, sources, threads).sum())
    ring_steps = min(n_walks * n_entries / n_nodes, len(sources) * n_entries) if rings else 0
    nanoseconds = DIRECT_STEP_NS * (n_walks + ring_steps)
    return Workload("cc and cc2", len(sources), nanoseconds) if nanoseconds < allowed_ns else None


def _walks(graph: Skeleton, sources: Array, threads: int) -> Array:
    walks = np.empty(len(sources), np.int64)
    run_chunks(count_walks, (graph, sources, walks), _visit(graph, sources), threads)
    return walks


def _visit(graph: Skeleton, sources: Array) -> Workload:
    """The work of looking at each source's neighbours once."""
    mean_degree = len(graph.neighbours.targets) / (len(graph.degree_sums) - 1)
    return Workload("measures", len(sources), len(sources) * PASS_NS * (mean_degree + 8))
