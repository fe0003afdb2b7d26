"""Steps 6-8 for one network on its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.workflow.scaling import Scaling


class OwnRegions(NamedTuple):
    """Region names and standardised centres by falling share; `shares` has NO last."""

    names: tuple[str, ...]
    centres: NDArray[np.float64]
    shares: NDArray[np.float64]


def own_regions(
    values: NDArray[np.float64], groups: NDArray[np.int64], scaling: Scaling
) -> OwnRegions:
    """The fingerprint of a network against the regions of its own motifs."""
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import cdist

    rows = scaling.standardise(values)
    seeds = np.array([rows[groups == group].mean(axis=0) for group in range(groups.max() + 1)])
    if len(seeds) == 0:
        return OwnRegions((), np.empty((0, rows.shape[1])), np.ones(1))
    join = np.sqrt(2 * np.count_nonzero(scaling.deviations))
    joined = fcluster(linkage(seeds, "average"), join, "distance") if len(seeds) > 1 else np.ones(1)
    centres = np.array([seeds[joined == region].mean(axis=0) for region in np.unique(joined)])
    regular = rows[groups < 0].mean(axis=0) if (groups < 0).any() else np.full(rows.shape[1], 1e99)
    cells = cdist(rows, np.vstack([regular, centres])).argmin(axis=1)
    shares = np.bincount(cells, minlength=len(centres) + 1) / len(rows)
    order = np.argsort(-shares[1:], kind="stable")
    names = tuple(chr(65 + index) for index in range(len(order)))
    return OwnRegions(names, centres[order], np.append(shares[1:][order], shares[0]))
