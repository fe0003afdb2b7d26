"""The rows of all networks in one array, and steps 6-8 on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.analysis.regions import by_falling_share, fit_cells, shares_of
from fastbta.comparison.network import NetworkResult, check_own
from fastbta.errors import InputError
from fastbta.grouping.cells import Cells, Points
from fastbta.grouping.kmeans import kmeans_centres
from fastbta.grouping.standardisation import Standardisation, fit_standardisation
from fastbta.immutable import read_only
from fastbta.io.messages import within

COUNTS = ("voronoi", "singular", "all")
SCALINGS = ("pooled", "network")
CELLS_FOR_ALL_NODES = 64


@dataclass(frozen=True, kw_only=True)
class Pooling:
    """The options of steps 6-8; `compare` describes each field."""

    join: float | None = None
    n_regions: int | None = None
    count: str = "voronoi"
    scaling: str = "pooled"

    def __post_init__(self) -> None:
        checks.one_of("count", self.count, COUNTS)
        checks.one_of("scaling", self.scaling, SCALINGS)
        if self.n_regions is not None:
            self.__dict__["n_regions"] = checks.whole_number("n_regions", self.n_regions, least=1)
        if self.join is None:
            return
        self.__dict__["join"] = checks.finite_number("join", self.join)
        if self.join < 0:
            raise InputError(f"join is a distance and cannot be negative, but is {self.join!r}")
        if self.n_regions is not None:
            raise InputError("join and n_regions both set the number of regions; give one of them")
        if self.count == "all":
            raise InputError("count='all' joins no motifs; give n_regions in place of join")


class Pool(NamedTuple):
    """Network `i` has the rows from `starts[i]` to `starts[i + 1]`."""

    values: Points
    groups: NDArray[np.int64]
    starts: list[int]

    def runs(self) -> list[slice]:
        return [slice(start, stop) for start, stop in pairwise(self.starts)]


def pool_of(results: Sequence[NetworkResult]) -> Pool:
    """Stack the results, which must have the same measures."""
    if not results:
        raise InputError("there are no networks; pass at least one")
    first = results[0]
    for result in results:
        if result.provenance.measures != first.provenance.measures:
            raise InputError(
                f"network {result.name!r} has the measures {', '.join(result.provenance.measures)}, "
                f"but {first.name!r} has {', '.join(first.provenance.measures)}; measure all alike"
            )
        with within(f"network {result.name}"):
            check_own(result.provenance.own or (), first.provenance.own)
    return Pool(
        read_only(np.concatenate([result.values for result in results])),
        read_only(np.concatenate([result.groups for result in results])),
        [0, *accumulate(len(result.values) for result in results)],
    )


def fit(pool: Pool, pooling: Pooling, seed: int, threads: int) -> tuple[Cells, Points]:
    """The regions of these networks, and their fingerprints."""
    if pooling.scaling == "network":
        pool = _standardised_apart(pool)
        varies = np.array(pool.values.any(axis=0), np.float64)
        standardisation = Standardisation(np.zeros(len(varies)), varies)
    else:
        standardisation = fit_standardisation(pool.values)[0]

    if pooling.count == "all":
        k = pooling.n_regions or CELLS_FOR_ALL_NODES
        centres = kmeans_centres(standardisation.standardise(pool.values), k, seed, threads)
        cells = Cells(standardisation, centres, centres[:0])
    else:
        networks = [(pool.values[run], pool.groups[run]) for run in pool.runs()]
        cells = fit_cells(
            networks, standardisation, threads, join=pooling.join, n_regions=pooling.n_regions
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
        values[run] = fit_standardisation(pool.values[run])[0].standardise(pool.values[run])
    return pool._replace(values=read_only(values))
