"""The rows of all networks in one array, and steps 6-8 on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.analysis.regions import by_falling_share, fit_cells, shares_of
from fastbta.comparison.network import Results, check_own
from fastbta.errors import InputError
from fastbta.grouping.cells import Cells, Points
from fastbta.grouping.distinct import distinct_rows
from fastbta.grouping.kmeans import kmeans_centres
from fastbta.grouping.standardisation import (
    Standardisation,
    fit_standardisation,
    standardised_apart,
)
from fastbta.immutable import read_only
from fastbta.io.messages import within
from fastbta.options import OptionGroup, option

CELLS_FOR_ALL_NODES = 64
SCALINGS = ("pooled", "network")


def _check_distance(name: str, value: Any) -> float:
    if checks.finite_number(name, value) < 0:
        raise InputError(f"{name} is a distance and cannot be negative, but is {float(value)!r}")
    return float(value)


@dataclass(frozen=True, kw_only=True)
class Pooling(OptionGroup):
    """The options of steps 6-8: how regions are formed, and how nodes are counted in them."""

    heading = "Regions"

    join: float | None = option(
        None,
        "Join motifs that are closer than this, in standard deviations. "
        "Default: sqrt(2 * measures).",
        check=_check_distance,
        metavar="SD",
    )
    n_regions: int | None = option(
        None,
        "Form this many regions instead.",
        check=partial(checks.whole_number, least=1),
        metavar="N",
    )
    count: str = option(
        "voronoi",
        "Which nodes count, and how.",
        details='With "voronoi" every node falls to its nearest region, or to NO if it is nearer '
        'to the regular nodes of some network. With "singular" only singular nodes leave NO. With '
        '"all", k-means divides all nodes into `n_regions` regions, '
        f"{CELLS_FOR_ALL_NODES} by default.",
        choices=("voronoi", "singular", "all"),
    )
    scaling: str = option(
        "pooled",
        "Where the measures are standardised.",
        details="That is, over the nodes of all networks together, or within each network.",
        choices=SCALINGS,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.join is None:
            return
        if self.n_regions is not None:
            raise InputError("join and n_regions both set the number of regions; give one of them")
        if self.count == "all":
            raise InputError("count='all' joins no motifs; give n_regions in place of join")


class Pool(NamedTuple):
    """Network `i` has the rows from `starts[i]` to `starts[i + 1]`."""

    values: Points
    groups: NDArray[np.int64]
    starts: NDArray[np.int64]


def pool_of(results: Sequence[Results]) -> Pool:
    """Stack the results, which must have the same measures."""
    if not results:
        raise InputError("there are no networks; pass at least one")
    first = results[0]
    for result in results:
        if result.provenance == first.provenance:
            continue
        name, measures = result.names[0], result.provenance.measures
        if measures != first.provenance.measures:
            raise InputError(
                f"network {name!r} has the measures {', '.join(measures)}, but {first.names[0]!r} "
                f"has {', '.join(first.provenance.measures)}; measure all alike"
            )
        with within(f"network {name}"):
            check_own(result.provenance.own or (), first.provenance.own)
    starts = read_only(np.append(0, stacked(results, "n_nodes").cumsum()))
    return Pool(stacked(results, "values"), stacked(results, "groups"), starts)


def stacked(results: Sequence[Results], field: str) -> NDArray[Any]:
    """One of the arrays of all the results. That of a single batch is not copied."""
    arrays = [getattr(result, field) for result in results]
    return read_only(arrays[0] if len(arrays) == 1 else np.concatenate(arrays))


def fit(pool: Pool, pooling: Pooling, seed: int, threads: int) -> tuple[Cells, Points]:
    """The regions of these networks, and their fingerprints."""
    if pooling.scaling == "network":
        pool = _standardised_apart(pool, threads)
        varies = np.array(pool.values.any(axis=0), np.float64)
        standardisation = Standardisation(np.zeros(len(varies)), varies)
    else:
        standardisation = fit_standardisation(pool.values, threads)

    if pooling.count == "all":
        k = pooling.n_regions or CELLS_FOR_ALL_NODES
        distinct = distinct_rows(standardisation.standardise(pool.values, threads), threads)
        centres = kmeans_centres(distinct, k, seed, threads)
        cells = Cells(standardisation, centres, centres[:0])
        as_they_are = Standardisation(np.zeros(centres.shape[1]), np.ones(centres.shape[1]))
        in_place = cells._replace(standardisation=as_they_are)
        located = in_place.locate(distinct.points, threads).take(distinct.inverse)
    else:
        cells = fit_cells(
            *(pool.values, pool.groups, pool.starts, standardisation, threads),
            join=pooling.join,
            n_regions=pooling.n_regions,
        )
        if pooling.count == "singular":
            cells = cells._replace(no_seeds=cells.no_seeds[:0])
        located = _located(pool, cells, pooling.count, threads)
    return by_falling_share(cells, shares_of(located, pool.starts, cells))


def fingerprints_of(pool: Pool, cells: Cells, pooling: Pooling, threads: int) -> Points:
    """The fingerprints of any networks in regions that are already fitted."""
    return shares_of(node_regions(pool, cells, pooling, threads), pool.starts, cells)


def node_regions(pool: Pool, cells: Cells, pooling: Pooling, threads: int) -> NDArray[np.int64]:
    """For each row, the column of the fingerprint that counts it."""
    pool = _standardised_apart(pool, threads) if pooling.scaling == "network" else pool
    return _located(pool, cells, pooling.count, threads)


def _located(pool: Pool, cells: Cells, count: str, threads: int) -> NDArray[np.int64]:
    if count == "singular":
        is_singular = pool.groups >= 0
        located = np.full(len(is_singular), len(cells.centres))
        located[is_singular] = cells.locate(pool.values[is_singular], threads)
    else:
        located = cells.locate(pool.values, threads)
    return located


def _standardised_apart(pool: Pool, threads: int) -> Pool:
    return pool._replace(values=standardised_apart(pool.values, pool.starts, threads))
