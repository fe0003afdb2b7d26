"""Steps 6-8: motif regions, and the share of each network's nodes in them."""

import math
from collections.abc import Iterator
from itertools import count, islice, product
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta.analysis.projection import Projection
from fastbta.grouping.cells import Cells, Points
from fastbta.grouping.linkage import average_linkage
from fastbta.grouping.standardisation import Standardisation
from fastbta.immutable import read_only

TAKEN_NAMES = ("NO", "NA")  # pandas and R read the second as a missing value
SHARE_DECIMALS = 10  # so that rounding never decides the order of regions


class OwnRegions(NamedTuple):
    """Region names and standardised centres by falling share; `shares` has NO last."""

    names: tuple[str, ...]
    centres: Points
    shares: NDArray[np.float64]


def own_regions(
    projection: Projection, singular: NDArray[np.int64], groups: NDArray[np.int64], threads: int
) -> OwnRegions:
    """The fingerprint of a network against the regions of its `singular` nodes' `groups`."""
    cells, rows = own_cells(projection, singular, groups, threads), projection.rows
    weights = None if rows.inverse is None else rows.weights
    counts = np.bincount(cells.locate(rows.points, threads), weights, len(cells.centres) + 1)
    cells, shares = by_falling_share(cells, counts[None] / rows.n_originals)
    return OwnRegions(region_names(len(cells.centres)), cells.centres, read_only(shares[0]))


def own_cells(
    projection: Projection, singular: NDArray[np.int64], groups: NDArray[np.int64], threads: int
) -> Cells:
    """Step 6 for one network, without a pass over its regular nodes.

    Their mean is the one that balances the singular nodes about the mean of all.
    """
    rows, standardisation = projection.rows, projection.standardisation
    in_order = singular.argsort()  # as a comparison adds them up
    means, sizes = _means(rows.at(singular.take(in_order), rows.points), groups.take(in_order))
    seeds, n_regular = standardisation.standardise(means), rows.n_originals - len(singular)
    no_seeds = (seeds * sizes[:, None]).sum(axis=0)[None] / -n_regular if n_regular else seeds[:0]
    return Cells(standardisation, _joined(seeds, standardisation, threads), no_seeds)


def fit_cells(
    values: Points,
    groups: NDArray[np.int64],
    starts: ArrayLike,
    standardisation: Standardisation,
    threads: int,
    *,
    join: float | None = None,
    n_regions: int | None = None,
) -> Cells:
    """Step 6, from the measures and groups of networks whose rows begin at `starts`."""
    # Every network has a seed for its regular nodes, and then one for each group.
    bounds = np.array(starts)
    n_seeds = np.maximum.reduceat(groups, bounds[:-1]) + 2
    regular = n_seeds.cumsum() - n_seeds
    means, sizes = _means(values, groups + (regular + 1).repeat(bounds[1:] - bounds[:-1]))
    seeds = standardisation.standardise(means)
    centres = _joined(np.delete(seeds, regular, axis=0), standardisation, threads, join, n_regions)
    return Cells(standardisation, centres, seeds[regular[sizes[regular] > 0]])


def _joined(
    seeds: Points,
    standardisation: Standardisation,
    threads: int,
    join: float | None = None,
    n_regions: int | None = None,
) -> Points:
    """The centres of the regions into which the seeds of motifs join."""
    if len(seeds) < 2:
        return seeds
    tree = average_linkage(seeds, threads)
    if n_regions is None:
        regions = tree.cut_at(default_join(standardisation) if join is None else join)
    else:
        regions = tree.cut_into(n_regions)
    are_apart = regions[-1] == len(seeds) - 1
    return seeds if are_apart else _means(seeds, regions)[0]


def default_join(standardisation: Standardisation) -> float:
    """The typical distance between two nodes."""
    return math.sqrt(2 * np.count_nonzero(standardisation.deviations))


def shares_of(located: NDArray[np.int64], starts: ArrayLike, cells: Cells) -> Points:
    """A fingerprint for each run of `located`, from one of `starts` to the next."""
    sizes, width = np.diff(starts), len(cells.centres) + 1
    entries = np.arange(0, len(sizes) * width, width).repeat(sizes)
    entries += located
    return np.bincount(entries, minlength=len(sizes) * width).reshape(-1, width) / sizes[:, None]


def by_falling_share(cells: Cells, shares: Points) -> tuple[Cells, Points]:
    """The regions and the columns of `shares` in their final order."""
    if len(cells.centres) < 2:
        return cells, shares
    totals = [round(total, SHARE_DECIMALS) for total in shares.sum(axis=0).tolist()[:-1]]
    order = sorted(range(len(totals)), key=lambda region: -totals[region])
    centres = cells.centres.take(order, axis=0)
    return Cells(cells.standardisation, centres, cells.no_seeds), shares.take([*order, -1], axis=1)


def region_names(n_regions: int) -> tuple[str, ...]:
    """A to Z, then AA, AB and so on.

    >>> region_names(28)[-3:]
    ('Z', 'AA', 'AB')
    """
    return tuple(islice(_all_names(), n_regions))


def _all_names() -> Iterator[str]:
    for length in count(1):
        for letters in product(ascii_uppercase, repeat=length):
            if (name := "".join(letters)) not in TAKEN_NAMES:
                yield name


def _means(points: Points, labels: NDArray[np.int64]) -> tuple[Points, NDArray[np.int64]]:
    """The mean for each label from 0 (zeros if it does not occur), and how often it occurs."""
    sizes = np.bincount(labels)
    sums = np.array([np.bincount(labels, column) for column in points.T])
    return np.divide(sums.T, np.maximum(sizes, 1)[:, None], order="C"), sizes
