"""Compared networks as the tests of groups and trends take them."""

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.labels import Alignment
from fastbta.comparison.pool import Pool
from fastbta.comparison.regions import Regions
from fastbta.inference.cohort import Cohort
from fastbta.notices import Notice

DEPENDENT_WINDOWS = Notice(
    "dependent windows",
    "the test takes the networks to be independent, but windows of one series resemble their "
    "neighbours, so its p-values may be far too small",
)


def cohort_of(
    fingerprints: NDArray[np.float64],
    regions: Regions,
    pool: Pool,
    alignment: Alignment,
    n_edges: NDArray[np.int64],
    are_windows: bool,
) -> Cohort:
    """Gather what is tested: the fingerprints, and where the nodes that all share are singular."""
    labels, places, n_networks = alignment.labels, alignment.places, len(fingerprints)
    is_shared = np.bincount(places, minlength=len(labels)) == n_networks
    is_shared &= not alignment.obstacle
    rows = np.flatnonzero((pool.groups >= 0) & is_shared[places])
    ever, columns = np.unique(places[rows], return_inverse=True)
    is_singular = np.zeros((n_networks, len(ever)))
    is_singular[np.searchsorted(pool.starts, rows, side="right") - 1, columns] = 1
    shared = np.flatnonzero(is_shared)

    warnings = []
    if len(shared) and alignment.doubt:
        warnings.append(Notice("matched by position", alignment.doubt))
    if 0 < len(shared) < len(labels):
        text = f"the test by node covers only the {len(shared):,} of {len(labels):,} shared by all"
        warnings.append(Notice("unshared nodes", text))
    named = {
        "region": [*regions.names, "NO"],
        "description": [*regions.descriptions, "regular nodes"],
    }
    return Cohort(
        fingerprints,
        named,
        np.diff(pool.starts),
        n_edges,
        labels[shared],
        np.isin(shared, ever),
        is_singular,
        warnings + [DEPENDENT_WINDOWS] * are_windows,
    )
