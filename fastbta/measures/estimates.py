"""What each method of counting would cost. This steers plans and progress, and never a result."""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from fastbta.kernels.graph.direct import Adjacency, count_walks
from fastbta.kernels.graph.planning import N_FIGURES, survey_bundles
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures.layout import Layout, pass_over
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks

Amount = TypeVar("Amount", float, Array)

SURVEY_SPACING, MOST_SURVEYED = 16, 64  # bundles
NEARBY_NODES = 4  # reached for each source, if consecutive sources share their surroundings
NEIGHBOUR_STEPS = 6  # giving a neighbour a word takes as long as so many walks


class Needs(NamedTuple):
    """Which counts the measures call for."""

    triangles: bool
    rings: bool


class Degrees(NamedTuple):
    """What the degrees tell of a graph's costs, if its links were made at random."""

    n_nodes: int
    total: float
    largest: int
    walks: float  # of two links, from all nodes
    links_under_neighbours: float  # the oriented ones, for all nodes
    oriented_pairs: float  # of links under the same node


def degrees_in_brief(degrees: Array, total: int) -> Degrees:
    """Without hubs, every node is taken to have the mean degree."""
    largest, n_nodes = int(degrees.max()), len(degrees)
    if largest < costs.HUB_DEGREE:
        walks = total**2 / n_nodes
        return Degrees(n_nodes, total, largest, walks, walks / 2, walks / 8)
    n_with = np.bincount(degrees)
    each = np.flatnonzero(n_with)
    n_entries = each * n_with[each].astype(float)
    oriented = each * (1 - (n_entries.cumsum() - n_entries / 2) / total)
    sums = n_entries @ each, n_entries @ oriented, n_with[each] @ oriented**2 / 2
    return Degrees(n_nodes, total, largest, *map(float, sums))


def bundles_for(n_sources: int) -> int:
    return -(-n_sources // WORD_BITS)


def all_rings_ns(n_nodes: int, n_entries: float, n_walks: float) -> float:
    """A rough time for every node's ring, by walks or in bundles, with no graph laid out."""
    bundles_ns = costs.AFRESH_PER_BUNDLED_ENTRY_NS * bundles_for(n_nodes) * n_entries
    return min(costs.AFRESH_PER_WALK_NS * n_walks, bundles_ns)


def longest_rings_ns(n_nodes: int, n_links: int, n_sources: int) -> float:
    """The time if every bundle reached every node and link."""
    return bundles_for(n_sources) * _bundle_ns(n_nodes, 2 * n_links, n_nodes, n_links)


def walks_from(graph: Adjacency, sources: Array, threads: int) -> Array:
    """The number of walks of two links from each source."""
    walks, work = np.empty(len(sources), np.int64), pass_over(graph.neighbours, len(sources))
    run_chunks(count_walks, (graph, sources, walks), work, threads)
    return walks


def direct_ns(graph: Adjacency, sources: Array, needs: Needs, threads: int) -> float | None:
    """The time to count node by node, if that is less than laying out the whole graph."""
    indptr, indices = graph.neighbours
    n_nodes, n_entries, calls_ns = len(indptr) - 1, len(indices), costs.PREPARING_CALLS_NS
    if len(sources) < n_nodes:
        n_walks = float(walks_from(graph, sources, threads).sum())
    elif n_entries > (calls_ns if needs.rings else 4 * n_nodes + calls_ns):
        return None
    else:
        lengths = indptr[1:] - indptr[:-1]
        n_walks = float(lengths @ lengths)
    ring_steps = min(n_walks * n_entries / n_nodes, len(sources) * n_entries) * needs.rings
    if n_walks + ring_steps > calls_ns + costs.PREPARING_PER_ENTRY_NS * (
        n_entries + n_nodes - len(sources)
    ):
        return None
    return costs.FORMULAS_PER_NODE_NS * len(sources) + n_walks + ring_steps  # a nanosecond each


def typical_ns(degrees: Degrees, n_sources: int, needs: Needs) -> tuple[float, float]:
    """The time by scans and in bundles, from the degrees alone. Bundles never take longer."""
    n_nodes, n_links = degrees.n_nodes, degrees.total / 2
    mean_degree = degrees.total / n_nodes
    walks, bundle_walks = mean_degree, min(n_sources, WORD_BITS) * mean_degree
    if needs.rings:
        walks, bundle_walks = walks + degrees.walks / n_nodes, bundle_walks + degrees.total
        links = degrees.walks / n_nodes * mean_degree / 2
        scan_ns = costs.UNSORTED_SCAN_FACTOR * _scan_ns(n_nodes, walks, links)
    else:
        links = costs.UNSORTED_SCAN_FACTOR * degrees.links_under_neighbours / n_nodes
        scan_ns = _scan_ns(n_nodes, walks, links)
    bundle_ns = _bundle_ns(n_nodes, bundle_walks, n_nodes, n_links * sum(needs))
    return n_sources * scan_ns, bundles_for(n_sources) * bundle_ns


def rings_ns(layout: Layout, nodes: Array, threads: int) -> tuple[Array, Array]:
    """The time for the rings of each 512 of the `nodes`, by scans and as a bundle.

    A few bundles are surveyed, and stand for those around them.
    """
    assert layout.routes
    (first_step, second_step, links, _), n_nodes = layout.routes, layout.n_nodes
    n_bundles = bundles_for(len(nodes))
    surveyed = _bundles_to_survey(layout, n_bundles)
    n_surveyed = len(surveyed)
    figures = np.empty((n_surveyed, N_FIGURES), np.int64)
    degree = len(first_step.indices) / n_nodes
    nanoseconds = costs.LOOK_UP_NS * n_surveyed * WORD_BITS * (degree + 2) ** 2
    run_chunks(
        survey_bundles,
        (first_step, second_step, links.places, nodes, surveyed, figures),
        Workload("Planning cc2", n_surveyed, nanoseconds),
        threads,
        lambda: (
            np.zeros(n_nodes, np.uint16),
            np.empty(n_nodes + 1, np.uint32),
            np.zeros(n_nodes, np.uint8),
        ),
    )
    walks, scanned, bundle_walks, n_near, reached, reached_links = figures.T
    sizes = np.minimum(len(nodes) - surveyed * WORD_BITS, WORD_BITS)
    if reached.sum() < NEARBY_NODES * sizes.sum():
        n_nodes = (
            0  # as on a map, all that is read lies close by, and the graph's size is no matter
        )
    # A scan reads each link at most once.
    once = scanned / (sizes + scanned / max(len(second_step.indices) / 2, 1))
    scan_ns = sizes * _scan_ns(n_nodes, walks / sizes, once)
    scan_ns *= 1 if layout.numbering else costs.UNSORTED_SCAN_FACTOR
    bundle_ns = _bundle_ns(n_nodes, bundle_walks + NEIGHBOUR_STEPS * n_near, reached, reached_links)
    every = np.arange(n_bundles)
    return np.interp(every, surveyed, scan_ns), np.interp(every, surveyed, bundle_ns)


def _bundles_to_survey(layout: Layout, n_bundles: int) -> Array:
    """Evenly spaced ones, and any that may be beside a hub, whose rings are ruinous to scan."""
    assert layout.routes
    n_spaced = min(1 + n_bundles // SURVEY_SPACING, MOST_SURVEYED)
    spaced = np.arange(1, 2 * n_spaced, 2) * n_bundles // (2 * n_spaced)
    if layout.numbering:
        return np.union1d(0, spaced)  # the sharing order begins at the largest hubs
    are_few_of_many = n_bundles * WORD_BITS <= costs.FEW_SOURCES < layout.n_nodes
    if are_few_of_many and layout.routes.degrees.max() >= costs.HUB_DEGREE:
        return np.arange(n_bundles)
    return spaced


def all_triangles_workload(degrees: Degrees) -> Workload:
    """The work of finding every triangle once, in a renumbered graph."""
    pairs_ns = costs.TRIANGLE_PER_PAIR_NS * degrees.oriented_pairs
    nanoseconds = pairs_ns + costs.TRIANGLE_PER_LINK_NS * degrees.total / 2
    return Workload("Counting triangles", degrees.n_nodes, nanoseconds)


def renumbering_ns(degrees: Degrees) -> float:
    entries_ns = costs.RENUMBERING_PER_ENTRY_NS * degrees.total
    return entries_ns + costs.RENUMBERING_PER_NODE_NS * degrees.n_nodes


def _scan_ns(n_nodes: int, walks: Amount, links: Amount) -> Amount:
    """For one source."""
    walk_ns = costs.SCAN_PER_WALK_NS * _slowdown(n_nodes)
    return costs.SCAN_PER_SOURCE_NS + walk_ns * walks + costs.SCAN_PER_LINK_NS * links


def _bundle_ns(n_nodes: int, walks: Amount, reached: Amount, links: Amount) -> Amount:
    """For one bundle, which reaches so many nodes."""
    node_ns = costs.BUNDLE_PER_NODE_NS * _slowdown(n_nodes)
    step_ns = costs.BUNDLE_PER_STEP_NS
    return costs.BUNDLE_PER_SOURCE_NS * WORD_BITS + node_ns * reached + step_ns * (walks + links)


def _slowdown(n_nodes: int) -> float:
    """Reading at random takes longer as the graph outgrows one cache after another."""
    return 1 + math.log2(1 + n_nodes / costs.CACHED_NODES)
