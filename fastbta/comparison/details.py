"""What summaries, figures and commands need of a `Comparison`, beyond what users are promised."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.network import Pipeline, Provenance
from fastbta.comparison.regions import Regions
from fastbta.comparison.result import Comparison
from fastbta.inference.cohort import DEFAULT_PERMUTATIONS
from fastbta.inference.design import Design
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.measures.traits import Description, describe


def provenance_of(regions: Regions) -> Provenance:
    return regions._provenance


def descriptions_of(regions: Regions) -> list[Description]:
    own = regions._provenance.own or ()
    return [describe(regions.measures, centre, own) for centre in regions.centres.tolist()]


def pipeline_for(regions: Regions) -> Pipeline:
    """Say how to analyse further networks, as those that gave these regions were."""
    return replace(regions._pipeline(None), finds_motifs=True)


def tested(comparison: Comparison, design: Design, permutations: int) -> GroupTest | TrendTest:
    """Run a test with the seed and the threads of the comparison."""
    seed = comparison.regions._provenance.options.seed
    return comparison._test(design, permutations, seed, comparison._threads)


def code_of(test: GroupTest | TrendTest) -> str:
    """Write the call of a comparison's method that repeats a test."""
    is_trend = isinstance(test, TrendTest)
    tested = test.values.tolist() if isinstance(test, TrendTest) else list(test.groups)
    options = {
        "blocks": list(test.blocks or ()),
        "covariates": {name: list(values) for name, values in test._covariates.items()},
        "subjects": list(test.subjects or ()),
        "permutations": test.permutations != DEFAULT_PERMUTATIONS and test.permutations,
        "seed": test.seed,
    }
    given = "".join(f", {name}={value!r}" for name, value in options.items() if value)
    return f"{'test_trend' if is_trend else 'test_groups'}({tested!r}{given})"


def is_tested_by(comparison: Comparison, test: GroupTest | TrendTest) -> bool:
    ours, tested = comparison.fingerprints, test._fingerprints
    return ours.shape == tested.shape and np.allclose(ours, tested)


def explained_range(comparison: Comparison) -> tuple[float, ...]:
    """Give the least and the most variance that a network kept; nothing if none has any."""
    return comparison._explained


def columns_used_by(comparison: Comparison) -> dict[str, str | int]:
    """Give the columns that were read from the first of the networks that came from a table."""
    return dict(comparison._columns_used)


def coordinates_of(comparison: Comparison) -> NDArray[np.float64] | None:
    """Give the places of the first network's nodes, which come first among the labels."""
    return comparison._coordinates


def is_matched_by_position(comparison: Comparison) -> bool:
    return comparison.labels is not None and comparison._labels[0] is None


def singular_labels(comparison: Comparison) -> list[list[Any]]:
    """List the singular nodes of each network, by label or else by position."""
    pool, alignment = comparison._pool, comparison._alignment
    labels = alignment.labels[alignment.places[pool.groups >= 0]]
    return [each.tolist() for each in np.split(labels, comparison.w.cumsum()[:-1])]


def appearances(
    comparison: Comparison, nodes: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """Find wherever one of `nodes` occurs: its index in them, the network, and its region there.

    `nodes` count the comparison's `labels`. The region is -1 unless the node is singular.
    """
    pool, alignment, regions, _ = comparison._nodes
    index_of = np.full(len(alignment.labels), -1, np.int32)
    index_of[nodes] = np.arange(len(nodes))
    indices = index_of[alignment.places]
    rows = np.flatnonzero(indices >= 0)
    networks = np.searchsorted(pool.starts, rows, side="right") - 1
    states = np.where(pool.groups[rows] >= 0, regions[rows], -1)
    return indices[rows].astype(np.int64), networks, states.astype(np.int64)
