"""Steps 2 and 3: principal components of the standardised measures, and the density there."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.density.sums import as_shares, merged_for_density, sum_merged
from fastbta.grouping.distinct import Merged
from fastbta.grouping.standardisation import Standardisation, moments_of
from fastbta.immutable import read_only
from fastbta.kernels.analysis.projection import AUTO, principal_axes, project_rows, scale_scores


class Projection(NamedTuple):
    """The kept components. Nodes with equal measures share one of `rows`, and its `row_scores`."""

    standardisation: Standardisation
    loadings: NDArray[np.float64]  # (axes, measures)
    axis_deviations: NDArray[np.float64]
    explained: float
    rows: Merged
    row_scores: NDArray[np.float64]  # (rows, axes)

    @property
    def scores(self) -> NDArray[np.float64]:
        """The scores of every node: (nodes, axes)."""
        return self.rows.spread(self.row_scores)

    def z_of(self, nodes: NDArray[np.int64]) -> NDArray[np.float64]:
        """These nodes' scores, in standard deviations."""
        rows = nodes if self.rows.inverse is None else self.rows.inverse.take(nodes)
        return self.row_scores.take(rows, axis=0) / self.axis_deviations

    def probability(self, bandwidth: float, symmetric: bool, threads: int) -> NDArray[np.float64]:
        """Step 3: the density at every node."""
        scaled = np.empty(self.row_scores.shape)
        scale_scores(self.row_scores, self.axis_deviations, bandwidth, symmetric, scaled)
        return read_only(as_shares(sum_merged(Merged(scaled, *self.rows[1:]), threads)))


def axes_wanted(components: int | Literal["auto"], n_measures: int) -> int:
    """`components` as the kernels take it."""
    return AUTO if components == "auto" else min(components, n_measures)


def project(values: NDArray[np.float64], components: int | Literal["auto"]) -> Projection:
    """Keep `components` axes, or fewer where the rank is lower."""
    if values.flags.writeable or not values.flags.c_contiguous:
        values = read_only(np.ascontiguousarray(values))
    summary, correlations = moments_of(values)
    n_measures = len(correlations)
    loadings, deviations = np.empty((n_measures, n_measures)), np.empty(n_measures)
    wanted = axes_wanted(components, n_measures)
    n_axes, explained = principal_axes(correlations, wanted, loadings, deviations)
    rows = merged_for_density(values, n_axes)
    scores = np.empty((len(rows.points), n_axes))
    project_rows(read_only(rows.points), summary, loadings, scores)
    standardisation = Standardisation.from_summary(summary, n_measures)
    return Projection(
        standardisation, loadings[:n_axes], deviations[:n_axes], explained, rows, scores
    )
