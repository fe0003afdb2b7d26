"""Steps 2 and 3: principal components of the standardised measures, and the density there."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.density.sums import as_shares, merged_for_density, sum_merged
from fastbta.grouping.distinct import Merged
from fastbta.grouping.standardisation import Standardisation, moments_of
from fastbta.immutable import read_only
from fastbta.kernels.analysis.projection import AUTO, principal_axes, project_rows, scale_scores
from fastbta.runtime.costs import COLUMN_PASS_PER_COORDINATE_NS
from fastbta.runtime.threads import Workload, run_chunks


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
        return self.rows.at(nodes, self.row_scores) / self.axis_deviations

    def probability(self, bandwidth: float, symmetric: bool, threads: int) -> NDArray[np.float64]:
        """Step 3: the density at a node of each of `rows`."""
        scores, (_, weights, inverse) = self.row_scores, self.rows
        scaled = np.empty(scores.shape)
        arguments = scores, self.axis_deviations, bandwidth, symmetric, scaled
        work = Workload("Scaling", len(scores), COLUMN_PASS_PER_COORDINATE_NS * scores.size)
        run_chunks(scale_scores, arguments, work, threads)
        return as_shares(sum_merged(Merged(scaled, weights, inverse), threads), weights)


def axes_wanted(components: int | Literal["auto"], n_measures: int) -> int:
    """`components` as the kernels take it."""
    return AUTO if components == "auto" else min(components, n_measures)


def project(
    values: NDArray[np.float64], components: int | Literal["auto"], threads: int = 1
) -> Projection:
    """Keep `components` axes, or fewer where the rank is lower."""
    if values.flags.writeable or not values.flags.c_contiguous:
        values = read_only(np.ascontiguousarray(values))
    summary, correlations = moments_of(values, threads)
    n_measures = len(correlations)
    loadings, deviations = np.empty((n_measures, n_measures)), np.empty(n_measures)
    wanted = axes_wanted(components, n_measures)
    n_axes, explained = principal_axes(correlations, wanted, loadings, deviations)
    rows = merged_for_density(values, n_axes, threads)
    scores = np.empty((len(rows.points), n_axes))
    points = values if rows.inverse is None else read_only(rows.points)
    work = Workload("Projecting", len(points), COLUMN_PASS_PER_COORDINATE_NS * points.size)
    run_chunks(project_rows, (points, summary, loadings, scores), work, threads)
    standardisation = Standardisation.from_summary(summary, n_measures)
    return Projection(
        standardisation, loadings[:n_axes], deviations[:n_axes], explained, rows, scores
    )
