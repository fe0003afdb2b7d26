"""Carrying out a plan: count triangles and rings by its steps, and then apply the formulas."""

import numpy as np

from fastbta.immutable import read_only
from fastbta.kernels.graph import bit_parallel, scan, small
from fastbta.kernels.graph.direct import BYTE_CAP, Adjacency, count_directly, fill_measures
from fastbta.kernels.graph.layouts import Counts
from fastbta.kernels.graph.triangles import count_triangles
from fastbta.kernels.simd.machine import large_empty, written_zeros
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.measures.built_in import MEASURES
from fastbta.measures.estimates import Needs, walks_from
from fastbta.measures.layout import Layout, gathered, pass_over, sampled
from fastbta.measures.plan import Method, Plan, Step, bundles_then_scans
from fastbta.measures.selection import DEFAULT_MEASURES, columns_of_six
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

THINNING = 2  # each sample of the nodes holds this many times fewer than the next
STRETCHES_PER_BUNDLE = 32  # at which a scan's chunks may end

_NOT_NEEDED = np.empty(0, np.int64)


def run_plan(plan: Plan, threads: int, triangles: Array | None = None) -> Array:
    """Measure: a row for each source and a column for each name.

    `triangles` are those of `find_all_triangles`, if a caller that runs many tasks has them.
    """
    graph, names, sources = plan.graph, plan.names, plan.task.sources
    values = np.empty((len(sources), len(names)))
    for index, name in enumerate(() if names == DEFAULT_MEASURES else names):
        if compute := MEASURES[name].compute:
            values[:, index] = compute(graph, sources, threads)
    if plan.task.is_small:
        arguments = adjacency_of(graph), 0, len(sources), columns_of_six(names), values
        small.measure_small(*arguments, *small.new_scratch(len(sources)))
    elif len(sources) and not set(names).isdisjoint(DEFAULT_MEASURES):
        _apply_formulas(plan, count(plan, threads, triangles), values, threads)
    return values


def count(plan: Plan, threads: int, triangles: Array | None = None) -> Counts:
    """The counts of the task's `counted` nodes."""
    task, needs = plan.task, plan.needs
    triangles = find_all_triangles(plan, threads) if triangles is None else triangles
    counts = _empty_counts(len(task.counted), needs)
    if triangles is not None:
        counts = counts._replace(triangles=gathered(triangles, task.counted, threads))
    adjacency, knows_triangles = adjacency_of(plan.graph, threads), triangles is not None
    for step in task.steps:
        if plan.layout is None:
            _count_directly(adjacency, task.counted, counts, step, threads)
        elif step.method is Method.LEAF:
            assert triangles is not None
            _count_leaves(plan.layout.adjacency, task.counted, counts, step, triangles)
        else:
            _count_laid_out(
                plan.layout, task.counted, counts, step, needs, knows_triangles, threads
            )
    if plan.options.cc2_sample:
        return Counts(counts.triangles, *_sample_rings(plan, threads))
    return counts


def find_all_triangles(plan: Plan, threads: int) -> Array | None:
    """Those of every node, in the layout's numbers; or None, if the plan has no use for them."""
    if plan.layout is None or plan.all_triangles is None:
        return None
    graph, n_nodes = plan.layout.adjacency, plan.graph.n_nodes
    tally_type = np.uint32 if n_nodes < 2**30 else np.int64  # two bits are not for counting
    (total, _), *others = run_chunks(
        count_triangles,
        (graph.neighbours, graph.multiplicity),
        plan.all_triangles._replace(cumulative=graph.neighbours.indptr),
        threads,
        lambda: (written_zeros(n_nodes, np.int64), written_zeros(n_nodes, tally_type)),
    )

    def add_up(start: int, stop: int) -> None:
        for found, _ in others:
            total[start:stop] += found[start:stop]

    run_chunks(add_up, (), Workload("Counting triangles", n_nodes, n_nodes * len(others)), threads)
    return read_only(total)


def _empty_counts(n_nodes: int, needs: Needs) -> Counts:
    needed = any(needs), needs.rings, needs.rings  # bundles find a ring's links from its triangles
    return Counts(*(large_empty(n_nodes, np.int64) if it else _NOT_NEEDED for it in needed))


def _part(counts: Counts, start: int, stop: int) -> Counts:
    return Counts(*(values[start:stop] for values in counts))


def _workload(description: str, step: Step, n_items: int, stretches: int = 1) -> Workload:
    cumulative = np.zeros(stretches * len(step.nanoseconds) + 1)
    step.nanoseconds.repeat(stretches).cumsum(out=cumulative[1:])
    return Workload(description, n_items, cumulative[-1] / stretches, cumulative)


def _count_directly(
    graph: Adjacency, nodes: Array, counts: Counts, step: Step, threads: int
) -> None:
    n_nodes = len(graph.degree_sums) - 1
    run_chunks(
        count_directly,
        (graph, nodes, counts),
        Workload("Counting", len(nodes), step.nanoseconds.sum()),
        threads,
        lambda: (np.zeros(n_nodes, np.uint8), np.empty(n_nodes, np.uint32)),
    )


def _count_laid_out(
    layout: Layout,
    nodes: Array,
    counts: Counts,
    step: Step,
    needs: Needs,
    knows_triangles: bool,
    threads: int,
) -> None:
    nodes, counts = nodes[step.start : step.stop], _part(counts, step.start, step.stop)
    assert layout.routes
    routes, sizes = layout.routes, (layout.n_nodes, layout.longest_row)
    description = "Counting rings" if needs.rings else "Counting triangles"
    if step.method is Method.BUNDLE:
        run_chunks(
            bit_parallel.count_by_bundles,
            (routes, nodes, counts, knows_triangles),
            _workload(description, step, len(step.nanoseconds)),
            threads,
            lambda: (bit_parallel.new_scratch(*sizes, layout.numbering is not None),),
        )
    else:
        if knows_triangles or not needs.triangles:
            counts = counts._replace(triangles=_NOT_NEEDED)
        is_scattered = len(routes.second_step.indices) > max(
            5 * costs.CACHED_NODES, 4 * layout.n_nodes
        )
        run_chunks(
            scan.count_by_scans,
            (routes, nodes, counts, is_scattered),
            _workload(description, step, len(nodes), STRETCHES_PER_BUNDLE),
            threads,
            lambda: (scan.new_scratch(*sizes),),
        )


def _count_leaves(
    graph: Adjacency, nodes: Array, counts: Counts, step: Step, triangles: Array
) -> None:
    """The links in a leaf's ring are its neighbour's triangles."""
    (indptr, indices), leaves = graph.neighbours, slice(step.start, step.stop)
    stems = indices.take(indptr.take(nodes[leaves])).astype(np.intp)
    counts.ring_sizes[leaves] = indptr.take(stems + 1) - indptr.take(stems) - 1
    counts.ring_links[leaves] = triangles.take(stems)


def _sample_rings(plan: Plan, threads: int) -> tuple[Array, Array]:
    """The size of the part of each ring that falls in a random set of nodes, and the links in it.

    Given its size, that part is a uniform sample of the ring, so its density is an unbiased
    estimate. A node whose part is too small moves on to a larger set, and at last to all nodes.
    """
    assert plan.layout and plan.options.cc2_sample
    whole, nodes, rings_alone = plan.layout, plan.task.counted, Needs(triangles=False, rings=True)
    draws = plan.options.draws(whole.n_nodes)
    draws = gathered(draws, whole.numbering.old_numbers, threads) if whole.numbering else draws
    least = min(plan.options.cc2_sample, whole.n_nodes)
    largest_ring = walks_from(whole.adjacency, nodes, threads).clip(least, whole.n_nodes)
    levels = (np.log(largest_ring / least) / np.log(THINNING)).astype(np.int8)
    sizes, links = np.empty((2, len(nodes)), np.int64)
    for level in range(levels.max(), -1, -1):
        if len(rows := np.flatnonzero(levels == level)):
            layout = sampled(whole, draws < THINNING**-level if level else None, threads)
            members, counts = read_only(nodes[rows]), _empty_counts(len(rows), rings_alone)
            for step in bundles_then_scans(layout, members, threads):
                _count_laid_out(layout, members, counts, step, rings_alone, False, threads)
            _, sizes[rows], links[rows] = counts
            levels[rows[sizes[rows] < least]] -= 1
            del layout  # before the next, larger one is made
    return sizes, links


def _apply_formulas(plan: Plan, counts: Counts, values: Array, threads: int) -> None:
    """Fill those columns of `values` whose name is one of the six."""
    graph, (sources, _, places, _) = adjacency_of(plan.graph, threads), plan.task
    n_rows_read = 0 if {"r", "cv", "loc"}.isdisjoint(plan.names) else len(sources)
    byte_degrees, columns = _byte_degrees(graph, n_rows_read, threads), columns_of_six(plan.names)

    def fill(start: int, stop: int) -> None:
        if places is None:
            own = _part(counts, start, stop)
        else:
            rows = places[start:stop].astype(np.intp)
            own = Counts(*(it.take(rows) if len(it) else it for it in counts))
        nodes, part = sources[start:stop], values[start:stop]
        fill_measures(graph, nodes, own, byte_degrees, columns, part, 0, stop - start)

    reading_ns = pass_over(graph.neighbours, n_rows_read).nanoseconds
    nanoseconds = reading_ns + costs.FORMULAS_PER_NODE_NS * len(sources)
    run_chunks(fill, (), Workload("Measuring", len(sources), nanoseconds), threads)


def _byte_degrees(graph: Adjacency, n_rows_read: int, threads: int) -> Array:
    """A compact table of degrees, where lookups will be many and would miss the cache; or none."""
    degree_sums = graph.degree_sums
    lookups = n_rows_read * degree_sums[-1] / len(degree_sums)
    if len(degree_sums) <= costs.CACHED_NODES or lookups <= 4 * len(degree_sums):
        return np.empty(0, np.uint8)
    return degrees_of(graph, threads).clip(max=BYTE_CAP).astype(np.uint8)
