"""Counting triangles and ring links on large graphs: by scanning, or in batches, as is cheaper."""

from typing import NamedTuple

import numpy as np

from fastbta.errors import warn
from fastbta.kernels import batch, planning, scan
from fastbta.kernels.jit import Array, read_only
from fastbta.kernels.local import Skeleton
from fastbta.kernels.machine import BLOCK, WORD_BITS
from fastbta.kernels.planning import HUB_DEGREE
from fastbta.kernels.rows import LENGTH_BITS, Counts, Oriented, Routes, Rows
from fastbta.parallel import Workload, run_chunks

# Nanoseconds a step, measured on one core. They steer choices and progress bars, never results.
PASS_NS = 2.0
SCAN_SOURCE_NS, SCAN_WALK_NS, SCAN_LINK_NS = 40.0, 4.0, 0.6
BATCH_WALK_NS, BATCH_LINK_NS = 2.0, 2.0
CACHED_NODES = 100_000  # beyond this, a batch's words no longer fit the cache
LONG_WAIT_SECONDS = 300


class Needs(NamedTuple):
    """Which counts the measures call for."""

    triangles: bool
    rings: bool

    @property
    def description(self) -> str:
        return "cc2" if self.rings else "triangles"

    def empty_counts(self, n_sources: int) -> Counts:
        needed = self.triangles, self.rings, self.rings
        return Counts(*(np.empty(n_sources * is_needed, np.int64) for is_needed in needed))


class Prepared(NamedTuple):
    """A graph made ready for counting, and the figures that its costs are estimated from."""

    routes: Routes
    degrees: Array
    forward_degrees: Array
    largest_degree: int
    longest_row: int
    n_links: int
    threads: int

    @property
    def n_nodes(self) -> int:
        return len(self.degrees)

    @property
    def n_entries(self) -> int:
        return len(self.routes.second_step.targets)


def prepare(graph: Skeleton, threads: int, sample: Skeleton | None = None) -> Prepared:
    """Orient the links by degree. Rings will hold only the nodes that `sample` still links to."""
    sample = sample or graph
    degree_sums = graph.degree_sums
    degrees = np.empty(len(degree_sums) - 1, np.uint32)
    np.subtract(degree_sums[1:], degree_sums[:-1], out=degrees, casting="unsafe")
    links = Oriented(np.empty(len(degrees), np.int64), np.empty(degree_sums[-1] + BLOCK, np.uint32))
    arguments = sample.neighbours, sample.multiplicity, degrees, degree_sums, links
    run_chunks(planning.orient, arguments, _pass_over(sample.neighbours), threads)
    forward_degrees = links.places.astype(np.uint32)
    forward_degrees &= 2**LENGTH_BITS - 1
    return Prepared(
        Routes(graph.neighbours, sample.neighbours, links),
        degrees,
        forward_degrees,
        largest_degree=int(degrees.max()),
        longest_row=int(forward_degrees.max()),
        n_links=int(forward_degrees.sum()),
        threads=threads,
    )


def count(graph: Prepared, sources: Array, needs: Needs) -> Counts:
    """Count what is needed for each source."""
    counts = needs.empty_counts(len(sources))
    scan_ns, batch_ns = _typical_costs(graph, len(sources), needs)
    n_batches = _batches_for(len(sources))
    # Without hubs one source is like another, and a few dense batches are not worth planning.
    is_plain = graph.largest_degree < HUB_DEGREE or (n_batches <= 4 and batch_ns < scan_ns)
    if needs.rings and not is_plain:
        _count_by_plan(graph, sources, needs, counts)
        return counts
    if needs.rings:
        _announce(min(scan_ns, batch_ns) / graph.threads / 1e9)
    if batch_ns < scan_ns:
        _in_batches(graph, sources, counts, Workload(needs.description, n_batches, batch_ns))
    else:
        _by_scans(graph, sources, counts, Workload(needs.description, len(sources), scan_ns))
    return counts


def _typical_costs(graph: Prepared, n_sources: int, needs: Needs) -> tuple[float, float]:
    """Nanoseconds for scans, and for batches that each reach every link, from degrees alone."""
    mean_degree = graph.n_entries / graph.n_nodes
    walks = mean_degree**2 if needs.rings else 0
    links = walks * mean_degree / 2
    if needs.triangles:
        links += (
            np.einsum("i,i", graph.degrees, graph.forward_degrees, dtype=np.int64) / graph.n_nodes
        )
    scan_ns = SCAN_SOURCE_NS + SCAN_WALK_NS * (mean_degree + walks) + SCAN_LINK_NS * links
    sweep_ns = BATCH_WALK_NS * graph.n_entries * needs.rings + BATCH_LINK_NS * graph.n_links * sum(
        needs
    )
    batch_ns = n_sources * mean_degree * BATCH_WALK_NS + _batches_for(n_sources) * sweep_ns
    return n_sources * float(scan_ns), batch_ns


def _count_by_plan(graph: Prepared, sources: Array, needs: Needs, counts: Counts) -> None:
    order = _sharing_order(graph, sources)
    source_ns, batch_ns = _foresee_costs(graph, read_only(sources[order]), needs)
    batch_pays = batch_ns < np.add.reduceat(source_ns, np.arange(0, len(sources), WORD_BITS))
    in_batch = batch_pays.repeat(WORD_BITS)[: len(sources)]
    shares = [
        (_in_batches, order[in_batch], _uneven("cc2, shared rings", batch_ns[batch_pays])),
        (_by_scans, order[~in_batch], _uneven("cc2", source_ns[~in_batch])),
    ]
    _announce(sum(workload.nanoseconds for *_, workload in shares) / graph.threads / 1e9)
    for fill, rows, workload in shares:
        if len(rows):
            part = needs.empty_counts(len(rows))
            fill(graph, read_only(sources[rows]), part, workload)
            for whole, values in zip(counts, part, strict=True):
                whole[rows[: len(values)]] = values


def _sharing_order(graph: Prepared, sources: Array) -> Array:
    """An order of the sources in which successive ones have much of their rings in common."""
    if graph.largest_degree < HUB_DEGREE:
        return np.arange(len(sources))
    keys, rows = np.empty(len(sources), np.int64), graph.routes.first_step
    arguments = rows, graph.degrees, sources, keys
    run_chunks(planning.hub_keys, arguments, _pass_over(rows, len(sources)), graph.threads)
    return keys.argsort()


def _foresee_costs(graph: Prepared, sources: Array, needs: Needs) -> tuple[Array, Array]:
    """Nanoseconds to scan each source, and to count each batch as one."""
    first_step, second_step, _ = graph.routes
    reach = np.empty(graph.n_nodes, np.int64)
    arguments = second_step, graph.forward_degrees, reach
    run_chunks(planning.sum_over_rows, arguments, _pass_over(second_step), graph.threads)

    n_batches = _batches_for(len(sources))
    steps = planning.Steps(*(np.empty(n, np.int64) for n in [len(sources)] * 2 + [n_batches] * 2))
    run_chunks(
        planning.count_steps,
        (graph.routes, reach, sources, steps),
        Workload("preparing", n_batches, 2 * _pass_over(first_step, len(sources)).nanoseconds),
        graph.threads,
        lambda: (np.zeros((graph.n_nodes, 2), np.uint32),),
    )
    source_ns = SCAN_WALK_NS * steps.walks + SCAN_LINK_NS * steps.links.clip(max=graph.n_links)
    batch_links = steps.batch_links.clip(max=graph.n_links)
    slowdown = 1 + 3 * (steps.batch_walks.clip(max=graph.n_nodes) / CACHED_NODES).clip(max=1)
    return source_ns, slowdown * (BATCH_WALK_NS * steps.batch_walks + BATCH_LINK_NS * batch_links)


def _announce(seconds: float) -> None:
    if seconds > LONG_WAIT_SECONDS:
        warn(
            f"exact cc2 will take roughly {seconds / 60:,.0f} minutes on this network. To estimate "
            "it instead, pass cc2_sample=1000 (--cc2-sample 1000), or leave it out of the measures."
        )


def _by_scans(graph: Prepared, sources: Array, counts: Counts, workload: Workload) -> None:
    shares_hubs = len(counts.ring_sizes) > 0 and graph.largest_degree >= HUB_DEGREE
    is_scattered = graph.n_entries > max(500_000, 4 * graph.n_nodes)
    run_chunks(
        scan.count_by_scans,
        (graph.routes, sources, counts, is_scattered),
        workload,
        graph.threads,
        lambda: (
            scan.new_scratch(graph.n_nodes, graph.longest_row),
            scan.new_base(graph.n_nodes if shares_hubs else 0),
        ),
    )


def _in_batches(graph: Prepared, sources: Array, counts: Counts, workload: Workload) -> None:
    run_chunks(
        batch.count_by_batches,
        (graph.routes, sources, counts),
        workload,
        graph.threads,
        lambda: (batch.new_scratch(graph.n_nodes, graph.longest_row),),
    )


def _batches_for(n_sources: int) -> int:
    return -(-n_sources // WORD_BITS)


def _pass_over(rows: Rows, n_sources: int | None = None) -> Workload:
    n_nodes = len(rows.offsets) - 1
    nanoseconds = PASS_NS * (len(rows.targets) + 2 * n_nodes)
    if n_sources is None or n_sources == n_nodes:
        return Workload("preparing", n_nodes, nanoseconds, rows.offsets)
    return Workload("preparing", n_sources, nanoseconds * n_sources / n_nodes)


def _uneven(description: str, nanoseconds: Array) -> Workload:
    cumulative = np.zeros(len(nanoseconds) + 1)
    nanoseconds.cumsum(out=cumulative[1:])
    return Workload(description, len(nanoseconds), cumulative[-1], cumulative)
