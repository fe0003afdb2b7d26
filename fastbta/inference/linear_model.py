"""A permutation test of a linear model (Freedman and Lane 1983), for tables and their columns.

Without covariates it is PERMANOVA (Anderson 2001) on Euclidean distances. With such distances the
sums of squares are those of the columns, added up. So no matrix of distances is needed, and a batch
of permutations is one matrix product.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.runtime.costs import PERMUTATION_PER_PRODUCT_NS, PERMUTATION_PER_ROW_NS
from fastbta.runtime.threads import Workload, run_chunks

TIE = 1e-12  # effect sizes lie from 0 to 1; those this close differ only by rounding
NEGLIGIBLE = 1e-9  # of a column's length: a remainder this short is left by rounding
MOST_BATCH_CELLS = 2**19

Matrix = NDArray[np.float64]
Codes = NDArray[np.intp]


class Model(NamedTuple):
    """What is tested and what is allowed for, with a row for each subject or network.

    `contrasts` and `nuisances` are together orthonormal, and sum to 0 in each block. The first span
    what the predictor adds to the blocks and covariates, and the second the covariates.
    """

    blocks: Codes
    contrasts: Matrix
    nuisances: Matrix

    @property
    def freedom(self) -> int:
        """The degrees of freedom that the whole model leaves."""
        n_terms = int(self.blocks.max()) + 1 + self.contrasts.shape[1] + self.nuisances.shape[1]
        return len(self.blocks) - n_terms

    def residuals(self, values: Matrix) -> Matrix:
        """What the blocks and covariates leave of each column. If they explain it all, zeros."""
        centred = values - means_by(self.blocks, values)[self.blocks]
        left = centred - self.nuisances @ (self.nuisances.T @ centred)
        return left * (_lengths(left) > NEGLIGIBLE * _lengths(centred))


class Effect(NamedTuple):
    """The share of a table's residual variation that the predictor explains, in all and by column.

    The columns' p-values come from each permutation's largest share, so they hold for all at once.
    """

    size: float
    statistic: float
    p_value: float
    column_sizes: NDArray[np.float64]
    column_p_values: NDArray[np.float64]


def model_of(predictor: Matrix, covariates: Matrix, blocks: Codes) -> Model:
    """Set up the model for these columns. Those that others explain drop out, whatever the unit."""
    none = np.empty((len(blocks), 0))
    reduced = Model(blocks, none, _basis(Model(blocks, none, none).residuals(covariates)))
    return reduced._replace(contrasts=_basis(reduced.residuals(predictor)))


def means_by(codes: Codes, values: NDArray[Any]) -> Matrix:
    """Average the rows that share each code from 0 up. Equal numbers give just that number."""
    order, counts = np.argsort(codes, kind="stable"), np.bincount(codes)
    starts = counts.cumsum() - counts
    firsts = values[order[starts]].astype(np.float64)
    return firsts + np.add.reduceat((values - firsts[codes])[order], starts) / counts[:, None]


def permutation_test(
    tables: Sequence[Matrix], model: Model, permutations: int, seed: int, threads: int
) -> list[Effect]:
    """Test each table, whose rows are the model's, with the same permutations.

    The residual rows are exchanged within their block, and the whole model is fitted again. A share
    of the variation rises with the pseudo-F, and stands in for it.
    """
    order = np.argsort(model.blocks, kind="stable")
    blocks, n_contrasts = model.blocks[order], model.contrasts.shape[1]
    values = model.residuals(np.hstack(tables, dtype=np.float64))[order]
    terms = np.ascontiguousarray(np.hstack([model.contrasts, model.nuisances])[order].T)
    totals = np.square(values).sum(axis=0)
    parts = list(pairwise(accumulate((table.shape[1] for table in tables), initial=0)))

    def sizes(orders: Codes) -> list[tuple[Matrix, Matrix]]:
        """For each table and each order of the rows, the share explained in all and by column."""
        shuffled = terms[:, orders].reshape(-1, len(values))
        squares = np.square(shuffled @ values).reshape(len(terms), len(orders), -1)
        explained = squares[:n_contrasts].sum(axis=0)
        left = totals - squares[n_contrasts:].sum(axis=0)
        left[left < NEGLIGIBLE * totals] = 0
        found = ((explained[:, start:stop], left[:, start:stop]) for start, stop in parts)
        return [(_share(it.sum(axis=1), of.sum(axis=1)), _share(it, of)) for it, of in found]

    by_chance = np.empty((len(tables), 2, permutations))
    # The size of a batch decides its random numbers, so changing this changes p-values.
    batch_size = max(1, MOST_BATCH_CELLS // (len(terms) * max(values.shape)))

    def permute(first_batch: int, last_batch: int) -> None:
        for batch in range(first_batch, last_batch):
            found = by_chance[:, :, batch * batch_size : (batch + 1) * batch_size]
            # Each batch has its own stream, so that the threads' shares do not matter.
            keys = np.random.default_rng([seed, batch]).random((found.shape[2], len(values)))
            shuffled = sizes(np.argsort(blocks + keys / 2, axis=1))
            for of_table, (whole, columns) in zip(found, shuffled, strict=True):
                of_table[:] = whole, columns.max(axis=1, initial=0)

    row_ns = PERMUTATION_PER_ROW_NS + PERMUTATION_PER_PRODUCT_NS * len(terms) * values.shape[1]
    n_batches = -(-permutations // batch_size)
    work = Workload("Permuting the networks", n_batches, permutations * len(values) * row_ns)
    run_chunks(permute, (), work, threads)

    observed, freedom = sizes(np.arange(len(values))[None]), model.freedom / n_contrasts
    effects = []
    for (wholes, largest), ((size,), (columns,)) in zip(by_chance, observed, strict=True):
        statistic = float(freedom * size / (1 - size)) if size < 1 - TIE else np.inf
        p_value = float(_p_values(size, wholes))
        effects.append(
            Effect(float(size), statistic, p_value, columns, _p_values(columns, largest))
        )
    return effects


def _lengths(columns: Matrix) -> NDArray[np.float64]:
    return np.asarray(np.linalg.norm(columns, axis=0))


def _basis(columns: Matrix) -> Matrix:
    """Orthonormal columns with the same span."""
    lengths = _lengths(columns)
    if not lengths.any():
        return columns[:, :0]
    axes, weights, _ = np.linalg.svd(columns / np.where(lengths, lengths, 1), full_matrices=False)
    return np.asarray(axes[:, weights > NEGLIGIBLE * weights[0]])


def _share(part: Matrix, total: Matrix) -> Matrix:
    return np.minimum(part / np.where(total, total, np.inf), 1)


def _p_values(observed: NDArray[np.float64], by_chance: NDArray[np.float64]) -> Matrix:
    n_as_large = len(by_chance) - np.searchsorted(np.sort(by_chance), observed - TIE)
    return np.asarray((1 + n_as_large) / (1 + len(by_chance)))
