"""Steps 2-5 of small networks in one call, made of the kernels that `analyze` calls one by one.

Only the default rule and grouping are here. Each network gets the bits that it gets alone.
"""

import math
from typing import NamedTuple

import numpy as np

from fastbta.kernels.analysis.projection import principal_axes, project_rows, scale_scores
from fastbta.kernels.analysis.singular import gap_candidates, number_by_size, widest_gaps
from fastbta.kernels.density.pairs import sum_each_pair_once
from fastbta.kernels.simd.lanes import LANES
from fastbta.kernels.simd.machine import steps, wide
from fastbta.kernels.spatial.moments import column_moments, new_moments
from fastbta.kernels.spatial.overlap import link_all_pairs
from fastbta.kernels.spatial.points import to_shares
from fastbta.runtime.jit import Array, lean_kernel


class Settings(NamedTuple):
    """The options of steps 2 and 3."""

    components: int  # or `projection.AUTO`
    bandwidth: float
    symmetric: bool


class Scratch(NamedTuple):
    """One thread's working arrays for steps 2-5. They need not be cleared between networks."""

    summary: Array
    correlations: Array
    block: Array
    loadings: Array
    deviations: Array
    reals: Array  # four rows, each with room for all scores
    terms: Array
    integers: Array  # four rows, each with room for all nodes


def new_scratch(n_nodes: int, n_measures: int) -> Scratch:
    """Make scratch for networks of up to this many nodes."""
    return Scratch(
        *new_moments(n_nodes, n_measures),
        loadings=np.empty((n_measures, n_measures)),
        deviations=np.empty(n_measures),
        reals=np.empty((4, n_nodes * n_measures)),
        terms=np.empty((n_measures + 1 + 2 * n_nodes, LANES)),
        integers=np.empty((4, n_nodes + 1), np.int64),
    )


@lean_kernel
def analyze_rows(
    values: Array, settings: Settings, probability: Array, groups: Array, scratch: Scratch
) -> tuple[float, float]:
    """Steps 2-5 of one network: fill `probability` and `groups`. O(nodes²).

    Returns the share of the variance that is kept, and the margin, which is NaN if w is 0.
    """
    summary, correlations, block, loadings, deviations, reals, terms, integers = scratch
    n_nodes = len(values)
    column_moments(values, summary, correlations, block)
    n_axes, explained = principal_axes(correlations, settings.components, loadings, deviations)
    scores = reals[0, : n_nodes * n_axes].reshape((n_nodes, n_axes))
    project_rows(values, summary, loadings, scores, wide(0), n_nodes)

    points = reals[1, : n_nodes * n_axes].reshape((n_nodes, n_axes))
    scale_scores(
        scores, deviations, settings.bandwidth, settings.symmetric, points, wide(0), n_nodes
    )
    if n_axes:
        sum_each_pair_once(points, probability, terms)
    else:
        for node in steps(0, n_nodes):
            probability[node] = 1.0
    no_weights = probability[:0]
    to_shares(probability, no_weights)

    rising, singular, clusters = reals[2], integers[0], integers[1]
    n_candidates, following = gap_candidates(probability, no_weights, rising, singular, n_nodes)
    w, _, margin = widest_gaps(rising[:n_candidates], following)

    for rank in steps(0, w):
        for axis in steps(0, n_axes):
            points[rank, axis] = scores[singular[rank], axis] / deviations[axis]
    link_all_pairs(points[:w], clusters[:w])
    number_by_size(clusters, singular[:w], groups, integers[2:])
    return explained, margin if w else math.nan


class Motifs(NamedTuple):
    """What steps 2-5 find in many networks: an array over their nodes, and two over themselves."""

    groups: Array
    explained: Array
    margins: Array  # NaN where there is none


@lean_kernel
def analyze_networks(
    values: Array,
    offsets: Array,
    settings: Settings,
    motifs: Motifs,
    scratch: Scratch,
    start: int,
    stop: int,
) -> None:
    """Fill `motifs` for the networks `start:stop`, whose rows in `values` begin at `offsets`."""
    groups, explained, margins = motifs
    for network in range(start, stop):
        first, last = offsets[network], offsets[network + 1]
        probability = scratch.reals[3, : last - first]
        explained[network], margins[network] = analyze_rows(
            values[first:last], settings, probability, groups[first:last], scratch
        )
