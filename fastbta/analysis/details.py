"""What summaries and figures need of an `Analysis`, beyond what its users are promised."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.regions import OwnRegions
from fastbta.analysis.result import Analysis
from fastbta.grouping.standardisation import Standardisation
from fastbta.measures.traits import Description, describe


def standardisation_of(analysis: Analysis) -> Standardisation:
    return analysis._projection.standardisation


def deviations_of(analysis: Analysis, nodes: Any) -> NDArray[np.float64]:
    """Give the measures of one node or several in standard deviations from the mean."""
    rows = standardisation_of(analysis).standardise(analysis.features.values[np.ravel(nodes)])
    return rows if np.ndim(nodes) else rows[0]


def described(analysis: Analysis, deviations: Iterable[float]) -> Description:
    return describe(analysis.features.names, deviations, analysis.features._shadowing)


def axis_deviations_of(analysis: Analysis) -> NDArray[np.float64]:
    return analysis._projection.axis_deviations


def degrees_in(analysis: Analysis) -> NDArray[np.int64]:
    return analysis._degrees()


def regions_of(analysis: Analysis) -> OwnRegions:
    return analysis._regions


def entries_counting(
    analysis: Analysis, regions: OwnRegions, nodes: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Find the entry of the fingerprint that counts each of these nodes."""
    return analysis._located(regions, nodes)


def row_of(analysis: Analysis, node: int | None, label: Hashable) -> int:
    """Find the node that a caller names by position or by label."""
    return analysis._row(node, label)
