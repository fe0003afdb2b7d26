"""Which network is unlike the others, and where a series of them changes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fastbta import checks


def outlier_scores(fingerprints: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each row's distance from the median of the rows, taken column by column."""
    return np.asarray(np.linalg.norm(fingerprints - np.median(fingerprints, axis=0), axis=1))


def change_scores(fingerprints: NDArray[np.float64], span: int) -> NDArray[np.float64]:
    """At each row, the distance between the means of `span` rows before it and from it on."""
    span = checks.whole_number("span", span, least=1)
    scores = np.full(len(fingerprints), np.nan)
    if len(fingerprints) >= 2 * span:
        means = sliding_window_view(fingerprints, span, axis=0).mean(axis=2)
        scores[span : len(means)] = np.linalg.norm(means[span:] - means[:-span], axis=1)
    return scores


def largest_shift(
    fingerprints: NDArray[np.float64], position: int, span: int
) -> tuple[int, float, float]:
    """The column that moves most at a change, and its means before and after."""
    sides = fingerprints[position - span : position + span]
    before, after = sides.reshape(2, span, -1).mean(axis=1)
    moved = int(np.abs(after - before).round(12).argmax())
    return moved, before[moved], after[moved]


def largest_changes(scores: NDArray[np.float64], span: int, count: int) -> list[int]:
    """The positions of the highest scores, at least `span` apart.

    One change also raises the scores around it, which would otherwise fill the list.

    >>> largest_changes(np.array([np.nan, 0.2, 0.3, 0.2, 0.0, 0.1]), span=2, count=3)
    [2, 5]
    """
    remaining, peaks = np.nan_to_num(scores), list[int]()
    while len(peaks) < count and remaining.any():
        peaks.append(peak := int(remaining.argmax()))
        remaining[max(0, peak - span + 1) : peak + span] = 0
    return peaks
