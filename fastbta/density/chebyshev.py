"""The Chebyshev expansion of the Gaussian over a box: which terms are kept, and their values.

As a function of a point in a box, the Gaussian `K` of its distance to any other point is a product
of expansions, one for each axis. With `θ = HOLDER_EXPONENT`, the term of degrees `(a, b, …)` is at
most `bound[a] · bound[b] · … · K^θ`.

By Hölder's inequality, the sum of `K^θ` over `n` points is at most `n^(1-θ) · S^θ`, where `S` is
the sum of `K` and is at least 1. So leaving out terms whose bounds add up to `TRUNCATION_ERROR /
n^(1-θ)` changes no sum by more than `TRUNCATION_ERROR` of its value.
"""

import math
from functools import cache, reduce

import numpy as np

from fastbta.kernels.density.boxes import BOX_WIDTH
from fastbta.kernels.density.grid import BOX_NODES, REACHED_NODES, Expansion
from fastbta.kernels.density.patches import PATCH_ROWS
from fastbta.kernels.simd.lanes import LANES, zero_matrix
from fastbta.runtime.jit import Array

TRUNCATION_ERROR = 1.5e-10  # for the sources, and once more for the targets
HOLDER_EXPONENT = 0.4  # any value from 0 to 1 is sound; this one keeps the fewest terms
DEGREES = 24

_ANGLES = (np.arange(48) + 0.5) * np.pi / 48
_HALF_WIDTH = BOX_WIDTH / 2


def chebyshev_expansion(n_axes: int, n_points: int) -> Expansion:
    """Return an expansion with enough terms to meet the error bound for this many points."""
    return _expansion(n_axes, math.ceil(math.log10(n_points)))


@cache
def term_bounds() -> Array:
    """Return, for each degree along one axis, the largest ratio of its coefficient to `K^θ`.

    By Rodrigues' formula, a coefficient is a weighted mean of a derivative. That form keeps its
    precision for tiny coefficients, where a cosine transform would give only rounding noise.
    """
    distances = np.arange(0, 16, 1 / 32)
    places = distances[:, None] + _HALF_WIDTH * np.cos(_ANGLES)
    least_gauss = np.exp(-0.5 * (distances + _HALF_WIDTH) ** 2)
    lower, derivative = np.zeros_like(places), np.exp(-0.5 * places**2)
    bounds = np.empty(DEGREES)
    for degree in range(DEGREES):
        mean = np.average(derivative, axis=1, weights=np.sin(_ANGLES) ** (2 * degree))
        factor = (2 if degree else 1) * (_HALF_WIDTH / 2) ** degree / math.factorial(degree)
        bounds[degree] = factor * (np.abs(mean) / least_gauss**HOLDER_EXPONENT).max()
        lower, derivative = derivative, places * derivative - degree * lower
    return bounds


@cache
def _expansion(n_axes: int, n_digits: int) -> Expansion:
    falling = np.maximum.accumulate(term_bounds()[::-1])[::-1]
    bounds = reduce(np.multiply.outer, [falling] * n_axes)
    rising = np.sort(bounds, axis=None)
    allowed = TRUNCATION_ERROR / 10 ** (n_digits * (1 - HOLDER_EXPONENT))
    kept = bounds >= rising[np.searchsorted(np.cumsum(rising), allowed)]

    # For each level, how many children each of its terms has.
    children = [
        kept.reshape(DEGREES**axis, DEGREES, -1).any(axis=2).sum(axis=1) for axis in range(n_axes)
    ]
    *children, lengths = (counts[counts > 0] for counts in children)
    padding = -len(lengths) % PATCH_ROWS
    children[-1][-1] += padding
    lengths = np.pad(lengths, (0, padding)).reshape(-1, PATCH_ROWS).max(axis=1)

    level_starts = np.cumsum([0, 1, *(counts.sum() for counts in children)])
    counts = np.concatenate(children)
    first_children = np.cumsum([1, *counts])
    parents = np.repeat(np.arange(len(counts)), counts)
    degrees = np.arange(1, len(parents) + 1) - first_children[parents]
    axes = np.searchsorted(level_starts, parents, side="right") - 1
    n_degrees = LANES * math.ceil(max(lengths.max(), counts.max()) / LANES)
    to_nodes = _node_coefficients()[:n_degrees]
    return Expansion(
        level_starts=level_starts,
        parents=np.append(0, parents),
        first_children=first_children,
        basis_rows=np.append(0, axes * n_degrees + degrees),
        lengths=lengths,
        to_nodes=_aligned(to_nodes),
        from_nodes=_aligned(to_nodes.T),
    )


def _node_coefficients() -> Array:
    """Return the Chebyshev coefficients of `g(t - x)` for each grid node `t` that a box reaches.

    Here `g` is the narrower Gaussian for which `Σ_t g(x - t) g(t - y)` is the kernel.
    """
    spacing = BOX_WIDTH / BOX_NODES
    nodes = (np.arange(REACHED_NODES) - (REACHED_NODES - 1) / 2) * spacing
    values = np.exp(-((nodes[:, None] - _HALF_WIDTH * np.cos(_ANGLES)) ** 2))
    cosines = np.cos(np.arange(DEGREES)[:, None, None] * _ANGLES)
    coefficients = 2 * (cosines * values).mean(axis=2)
    coefficients[0] /= 2
    return coefficients * math.sqrt(spacing * math.sqrt(2 / math.pi))


def _aligned(matrix: Array) -> Array:
    copy = zero_matrix(*matrix.shape)
    copy[:] = matrix
    return copy
