"""PERMANOVA (Anderson 2001) on Euclidean distances, for whole tables and for their columns.

With such distances the sums of squares are those of the columns, added up. So no matrix of
distances is needed, and a batch of permutations is one matrix product.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.runtime.costs import PERMUTATION_PER_PRODUCT_NS, PERMUTATION_PER_ROW_NS
from fastbta.runtime.threads import Workload, run_chunks

TIE = 1e-12  # effect sizes lie from 0 to 1; those this close differ only by rounding
MOST_BATCH_CELLS = 2**19

Table = NDArray[np.float64]
Codes = NDArray[np.intp]


class Effect(NamedTuple):
    """The share of a table's variation that lies between the groups, in all and in each column.

    The columns' p-values come from each permutation's largest share, so they hold for all at once.
    """

    size: float
    statistic: float
    p_value: float
    column_sizes: NDArray[np.float64]
    column_p_values: NDArray[np.float64]


def permanova(
    tables: Sequence[Table],
    groups: Codes,
    blocks: Codes,
    permutations: int,
    seed: int,
    threads: int,
) -> list[Effect]:
    """Test each table, which has a row for each network, with the same permutations.

    Rows are exchanged within their block, and the differences between blocks are taken out first.
    """
    order = np.argsort(blocks, kind="stable")
    blocks = blocks[order]
    values = _centred(np.hstack(tables, dtype=np.float64)[order], blocks)
    contrasts = _contrasts(groups[order], blocks)
    totals = np.square(values).sum(axis=0)
    parts = list(pairwise(accumulate((table.shape[1] for table in tables), initial=0)))

    def between(orders: Codes) -> Table:
        """The sum of squares between the groups, for each order of the rows and each column."""
        shuffled = contrasts[:, orders].reshape(-1, len(values))
        squares = np.square(shuffled @ values).reshape(len(contrasts), len(orders), -1)
        return np.asarray(squares.sum(axis=0))

    def sizes(squares: Table, start: int, stop: int) -> tuple[Table, Table]:
        part, total = squares[:, start:stop], totals[start:stop]
        return part.sum(axis=1) / (total.sum() or 1), part / np.where(total, total, 1)

    by_chance = np.empty((len(tables), 2, permutations))
    batch_size = max(1, MOST_BATCH_CELLS // (len(contrasts) * max(values.shape)))

    def permute(first_batch: int, last_batch: int) -> None:
        for batch in range(first_batch, last_batch):
            found = by_chance[:, :, batch * batch_size : (batch + 1) * batch_size]
            # Each batch has its own stream, so that the threads' shares do not matter.
            keys = np.random.default_rng([seed, batch]).random((found.shape[2], len(values)))
            squares = between(np.argsort(blocks + keys / 2, axis=1))
            for of_table, part in zip(found, parts, strict=True):
                whole, columns = sizes(squares, *part)
                of_table[:] = whole, columns.max(axis=1, initial=0)

    row_ns = PERMUTATION_PER_ROW_NS + PERMUTATION_PER_PRODUCT_NS * len(contrasts) * values.shape[1]
    n_batches = -(-permutations // batch_size)
    work = Workload("Permuting the groups", n_batches, permutations * len(values) * row_ns)
    run_chunks(permute, (), work, threads)

    observed = between(np.arange(len(values))[None])
    freedom = (len(values) - int(blocks[-1]) - 1 - len(contrasts)) / len(contrasts)
    effects = []
    for (wholes, largest), part in zip(by_chance, parts, strict=True):
        size, columns = (np.minimum(found[0], 1) for found in sizes(observed, *part))
        statistic = float(freedom * size / (1 - size)) if size < 1 - TIE else np.inf
        p_value = float(_p_values(size, wholes))
        effects.append(
            Effect(float(size), statistic, p_value, columns, _p_values(columns, largest))
        )
    return effects


def _centred(values: Table, blocks: Codes) -> Table:
    """Less the mean of each block, for rows in order of block. What is constant becomes 0."""
    counts = np.bincount(blocks)
    firsts = counts.cumsum() - counts
    values = values - values[firsts][blocks]  # exact, unlike the mean of equal numbers
    values -= (np.add.reduceat(values, firsts) / counts[:, None])[blocks]
    return values


def _contrasts(groups: Codes, blocks: Codes) -> Table:
    """Orthonormal rows that span the differences between the groups within the blocks."""
    from scipy.linalg import orth

    membership = np.eye(groups.max() + 1)[groups]
    return np.ascontiguousarray(orth(_centred(membership, blocks), rcond=1e-9).T)


def _p_values(observed: NDArray[np.float64], by_chance: NDArray[np.float64]) -> Table:
    n_as_large = len(by_chance) - np.searchsorted(np.sort(by_chance), observed - TIE)
    return np.asarray((1 + n_as_large) / (1 + len(by_chance)))
