"""The rows of all networks in one table, and steps 6-8 on it."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.regions import by_falling_share, fit_cells, shares_of
from fastbta.analysis.scaling import Scaling, fit_scaling
from fastbta.comparison.profile import Profile, check_own
from fastbta.comparison.recipe import CELLS_FOR_ALL_NODES, Pooling
from fastbta.errors import InputError
from fastbta.grouping.cells import Cells, Points
from fastbta.grouping.kmeans import kmeans_centres
from fastbta.immutable import read_only
from fastbta.io.messages import within


class Pool(NamedTuple):
    """Network `i` has the rows from `starts[i]` to `starts[i + 1]`."""

    values: Points
    groups: NDArray[np.int64]
    starts: list[int]

    def runs(self) -> list[slice]:
        return [slice(start, stop) for start, stop in pairwise(self.starts)]


def pool_of(profiles: Sequence[Profile]) -> Pool:
    """Stack the profiles, which must have the same measures."""
    if not profiles:
        raise InputError("there are no networks; pass at least one")
    first = profiles[0]
    for profile in profiles:
        if profile.method.measures != first.method.measures:
            raise InputError(
                f"network {profile.name!r} has the measures {', '.join(profile.method.measures)}, "
                f"but {first.name!r} has {', '.join(first.method.measures)}; measure all alike"
            )
        with within(f"network {profile.name}"):
            check_own(profile.method.own or (), first.method.own)
    return Pool(
        read_only(np.concatenate([profile.values for profile in profiles])),
        read_only(np.concatenate([profile.groups for profile in profiles])),
        [0, *accumulate(len(profile.values) for profile in profiles)],
    )


def fit(pool: Pool, pooling: Pooling, seed: int, threads: int) -> tuple[Cells, Points]:
    """The regions of these networks, and their fingerprints."""
    if pooling.scaling == "network":
        pool = _standardised_apart(pool)
        varies = np.array(pool.values.any(axis=0), np.float64)
        scaling = Scaling(np.zeros(len(varies)), varies)
    else:
        scaling = fit_scaling(pool.values)[0]

    if pooling.count == "all":
        k = pooling.n_regions or CELLS_FOR_ALL_NODES
        centres = kmeans_centres(scaling.standardise(pool.values), k, seed, threads)
        cells = Cells(scaling, centres, centres[:0])
    else:
        networks = [(pool.values[run], pool.groups[run]) for run in pool.runs()]
        cells = fit_cells(
            networks, scaling, threads, join=pooling.join, n_regions=pooling.n_regions
        )
        if pooling.count == "singular":
            cells = cells._replace(no_seeds=cells.no_seeds[:0])
    return by_falling_share(cells, _shares(pool, cells, pooling.count, threads))


def fingerprints_of(pool: Pool, cells: Cells, pooling: Pooling, threads: int) -> Points:
    """The fingerprints of any networks in regions that are already fitted."""
    pool = _standardised_apart(pool) if pooling.scaling == "network" else pool
    return _shares(pool, cells, pooling.count, threads)


def _shares(pool: Pool, cells: Cells, count: str, threads: int) -> Points:
    if count == "singular":
        is_singular = pool.groups >= 0
        located = np.full(len(is_singular), len(cells.centres))
        located[is_singular] = cells.locate(pool.values[is_singular], threads)
    else:
        located = cells.locate(pool.values, threads)
    return shares_of(located, pool.starts, cells)


def _standardised_apart(pool: Pool) -> Pool:
    values = np.empty_like(pool.values)
    for run in pool.runs():
        values[run] = fit_scaling(pool.values[run])[0].standardise(pool.values[run])
    return pool._replace(values=read_only(values))
