"""How to measure some nodes of a graph: which to count, in what order, and by which method.

A plan depends on its arguments alone, and any plan gives the same values. `counting.py` runs it.
"""

from bisect import bisect
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.kernels.graph.direct import Adjacency
from fastbta.kernels.graph.twins import mark_first_twins
from fastbta.kernels.simd.machine import WORD_BITS
from fastbta.measures import estimates
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.measures.built_in import MEASURES
from fastbta.measures.estimates import Degrees, Needs
from fastbta.measures.layout import Layout, Preparation, gathered, lay_out
from fastbta.measures.naming import all_nodes
from fastbta.measures.selection import DEFAULT_MEASURES, MeasureOptions
from fastbta.notices import Notice, Severity
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks


class Method(Enum):
    """A way to count triangles and rings. docs/architecture.md compares them."""

    SMALL = auto()  # all nodes of a small network at once, formulas included
    DIRECT = auto()
    SCAN = auto()
    BUNDLE = auto()
    LEAF = auto()  # a leaf's ring is its neighbour's other neighbours


class Step(NamedTuple):
    """One method for a run of the counted nodes, and the nanoseconds for each 512 of them."""

    method: Method
    start: int
    stop: int
    nanoseconds: Array


class Task(NamedTuple):
    """The nodes to measure, which are the *sources*, and the counting that they call for."""

    sources: Array
    counted: Array  # in the layout's numbers and in the order of counting; twins come once
    places: Array | None  # of each source in `counted`; None if the two are the same
    steps: tuple[Step, ...]

    @property
    def is_small(self) -> bool:
        """Whether one call of one kernel does it all."""
        return bool(self.steps) and self.steps[0].method is Method.SMALL


class Plan(NamedTuple):
    """All that `run_plan` needs. Without a layout, the graph is counted as it is."""

    graph: Graph
    names: tuple[str, ...]
    options: MeasureOptions
    task: Task
    layout: Layout | None = None
    all_triangles: Workload | None = None  # if every triangle is to be found first, and once
    notices: tuple[Notice, ...] = ()

    @property
    def needs(self) -> Needs:
        """What the steps are to count."""
        return exact_needs(self.names, self.options.cc2_sample)


_SMALL_STEPS = (Step(Method.SMALL, 0, costs.SMALL_NETWORK_NODES, read_only(np.zeros(1))),)


@lru_cache
def exact_needs(names: tuple[str, ...], cc2_sample: int | None) -> Needs:
    return Needs("cc" in names or "loc" in names, "cc2" in names and not cc2_sample)


def make_plan(
    graph: Graph,
    names: tuple[str, ...],
    options: MeasureOptions,
    sources: Array,
    threads: int,
    n_workers: int = 1,
) -> Plan:
    """Plan the built-in measures `names` of the `sources`. O(links), or less for a few sources.

    The numbers of threads and workers change nothing but the wait that a notice foretells.
    """
    for name in () if names == DEFAULT_MEASURES else names:
        if check := MEASURES[name].needs:
            check(graph, name)
    options, n_nodes = options.applied_to(names), graph.n_nodes
    counts_exactly = any(exact_needs(names, options.cc2_sample))
    if not (len(sources) and (counts_exactly or options.cc2_sample)):
        return Plan(graph, names, options, Task(sources, sources, None, ()))
    is_small = n_nodes <= costs.SMALL_NETWORK_NODES and not options.cc2_sample
    if is_small and (sources is all_nodes(n_nodes) or _are_all_nodes(sources, n_nodes)):
        return Plan(graph, names, options, Task(sources, sources, None, _SMALL_STEPS))
    return plan_counting(graph, names, options, sources, threads, n_workers)


def plan_counting(
    graph: Graph,
    names: tuple[str, ...],
    options: MeasureOptions,
    sources: Array,
    threads: int,
    n_workers: int = 1,
) -> Plan:
    """A plan that gives the counts on the way to the measures, for at least one source."""
    needs, is_sampled = exact_needs(names, options.cc2_sample), options.cc2_sample is not None
    adjacency = adjacency_of(graph, threads)
    if not is_sampled and (direct_ns := estimates.direct_ns(adjacency, sources, needs, threads)):
        step = _even_step(Method.DIRECT, 0, len(sources), direct_ns)
        return Plan(graph, names, options, Task(sources, sources, None, (step,)))

    of_nodes = degrees_of(adjacency, threads)
    degrees = estimates.degrees_in_brief(of_nodes, int(adjacency.degree_sums[-1]))
    renumbers, all_triangles = _shortcuts(degrees, len(sources), needs, is_sampled)
    left = Needs(triangles=needs.triangles and not all_triangles, rings=needs.rings)
    preparation = Preparation(renumbers, for_rings="cc2" in names, orients=any(left))
    layout = lay_out(adjacency, of_nodes, preparation, threads)
    counted, places = _counting_order(layout, sources, is_sampled, threads)
    steps = _steps(layout, degrees, counted, left, all_triangles is not None, threads)
    notices = _long_wait(steps, threads * n_workers) if needs.rings else ()
    task = Task(sources, counted, places, steps)
    return Plan(graph, names, options, task, layout, all_triangles, notices)


def _steps(
    layout: Layout, degrees: Degrees, nodes: Array, needs: Needs, has_triangles: bool, threads: int
) -> tuple[Step, ...]:
    """The cheapest methods for the `nodes`. Once all triangles are known, leaves cost nothing."""
    if not any(needs):
        return ()
    n_inner = _first_leaf(layout.adjacency, nodes) if has_triangles else len(nodes)
    scan_ns, bundle_ns = estimates.typical_ns(
        degrees, n_inner, Needs(not has_triangles, needs.rings)
    )
    if n_inner == 0:
        steps: tuple[Step, ...] = ()
    elif needs.rings and bundle_ns > min(scan_ns, costs.UNPLANNED_NS):
        steps = bundles_then_scans(layout, nodes[:n_inner], threads)
    else:
        method = Method.BUNDLE if bundle_ns < scan_ns else Method.SCAN
        steps = (_even_step(method, 0, n_inner, min(scan_ns, bundle_ns)),)
    if n_inner < len(nodes):
        leaves_ns = costs.FORMULAS_PER_NODE_NS * (len(nodes) - n_inner)
        steps += (_even_step(Method.LEAF, n_inner, len(nodes), leaves_ns),)
    return steps


def bundles_then_scans(layout: Layout, nodes: Array, threads: int) -> tuple[Step, ...]:
    """Bundles for the first of the `nodes`, whose rings overlap most, and scans for the others."""
    by_scans, in_bundles = estimates.rings_ns(layout, nodes, threads)
    savings = np.append(0, (by_scans - in_bundles).cumsum())
    savings[1:-1] -= costs.SECOND_METHOD_NS
    n_bundles = int(savings.argmax())
    cut = min(n_bundles * WORD_BITS, len(nodes))
    steps = (
        Step(Method.BUNDLE, 0, cut, read_only(in_bundles[:n_bundles])),
        Step(Method.SCAN, cut, len(nodes), read_only(by_scans[n_bundles:])),
    )
    return tuple(step for step in steps if step.start < step.stop)


def _even_step(method: Method, start: int, stop: int, nanoseconds: float) -> Step:
    n_bundles = estimates.bundles_for(stop - start)
    return Step(method, start, stop, read_only(np.full(n_bundles, nanoseconds / n_bundles)))


def _are_all_nodes(sources: Array, n_nodes: int) -> bool:
    """Each once, and in order."""
    return len(sources) == n_nodes and not np.count_nonzero(sources[1:] <= sources[:-1])


def _shortcuts(
    degrees: Degrees, n_sources: int, needs: Needs, is_sampled: bool
) -> tuple[bool, Workload | None]:
    """Whether to renumber the graph, and the work of finding all its triangles if that pays."""
    if n_sources <= costs.FEW_SOURCES or degrees.largest < costs.HUB_DEGREE:
        return False, None
    all_triangles = estimates.all_triangles_workload(degrees)
    each_ns = min(estimates.typical_ns(degrees, n_sources, Needs(triangles=True, rings=False)))
    saving_ns = each_ns - all_triangles.nanoseconds if any(needs) else 0
    renumbers = needs.rings or is_sampled or saving_ns > estimates.renumbering_ns(degrees)
    return renumbers, all_triangles if renumbers and saving_ns > 0 else None


def _counting_order(
    layout: Layout, sources: Array, is_sampled: bool, threads: int
) -> tuple[Array, Array | None]:
    """A task's `counted` and `places`."""
    if layout.numbering is None:
        return sources, None
    _, numbers, order = layout.numbering
    if not layout.preparation.for_rings:
        return read_only(gathered(numbers, sources, threads)), None
    if not _are_all_nodes(sources, len(order)):
        numbers, is_source = gathered(numbers, sources, threads), np.zeros(len(order), bool)
        is_source[numbers] = True
        order = read_only(order.compress(gathered(is_source, order, threads)))

    is_first = np.ones(len(order), bool)
    if not is_sampled:  # a sample may hold one twin and not the other
        arguments = layout.adjacency.neighbours, layout.adjacency.multiplicity, order, is_first
        work = Workload("Finding twins", len(order), costs.FORMULAS_PER_NODE_NS * len(order))
        run_chunks(mark_first_twins, arguments, work, threads)
    counted = np.empty(np.count_nonzero(is_first), np.uint32)
    places = np.empty(layout.n_nodes, np.uint32)

    def place(start: int, stop: int) -> None:
        n_before, firsts = np.count_nonzero(is_first[:start]), is_first[start:stop]
        own = firsts.cumsum() + (n_before - 1)
        places[order[start:stop]] = own
        order[start:stop].compress(firsts, out=counted[n_before : own[-1] + 1])

    work = Workload("Finding twins", len(order), 2 * costs.LOOK_UP_NS * len(order))
    run_chunks(place, (), work, threads)
    return read_only(counted), read_only(gathered(places, numbers, threads))


def _first_leaf(graph: Adjacency, nodes: Array) -> int:
    """The sharing order has the nodes with one neighbour last."""
    indptr = graph.neighbours.indptr
    return bisect(nodes, False, key=lambda node: indptr[node + 1] - indptr[node] == 1)


def _long_wait(steps: tuple[Step, ...], n_cores: int) -> tuple[Notice, ...]:
    seconds = sum(step.nanoseconds.sum() for step in steps) / n_cores / 1e9
    if seconds <= costs.CC2_LONG_WAIT_SECONDS:
        return ()
    wait = f"exact cc2 may take some {seconds / 60:,.0f} minutes on this network. "
    ways_out = "To estimate it instead, pass ", {"cc2_sample": 1000}, ", or leave it out."
    return (Notice("long wait", wait, *ways_out, severity=Severity.ADVICE),)
