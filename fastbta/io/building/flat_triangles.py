"""Symmetric matrices that are stored as one row of numbers: a triangle, row after row.

Such a row does not tell which triangle it is, or whether the diagonal is in it: the user must.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.options import TRIANGLES, ReadOptions, spelled
from fastbta.notices import Notice, as_keywords

_FEWEST_TELLING = 10  # numbers: tables of 3 and 6 columns are something else
_BY_CHANCE = 1e-6


def flat_axis(shape: tuple[int, ...]) -> int | None:
    """The axis whose length is that of a triangle; the last, if both are."""
    fitting = [axis for axis, length in enumerate(shape) if length > 1 and _side(length)]
    telling = [axis for axis in fitting if shape[axis] >= _FEWEST_TELLING] or fitting
    return telling[-1] if telling and len(shape) <= 2 else None


def flat_rows(array: NDArray[Any]) -> NDArray[Any]:
    """With a row for each network."""
    axis = flat_axis(array.shape)
    if axis is None:
        raise InputError(
            f"its numbers have the shape {array.shape}, but a flat triangle has n(n-1)/2 of them, "
            "such as 45 or 4,950. Leave triangle= (--triangle) out."
        )
    return np.atleast_2d(array if axis == array.ndim - 1 else array.T)


def flat_advice(shape: tuple[int, ...]) -> str:
    """A sentence for the refusal of numbers of this shape, if they may be flat triangles."""
    axis = flat_axis(shape)
    if axis is None or shape[axis] < _FEWEST_TELLING or shape == (shape[axis],) * 2:
        return ""
    is_stack, side = math.prod(shape) > shape[axis], _side(shape[axis])
    subject = f"each {('column', 'row')[axis]}" if is_stack else "this"
    return (
        f" If {subject} is the flattened triangle of a matrix of {side + 1:,} nodes, pass "
        f"{spelled(triangle='lower')} for nilearn's order, or {spelled(triangle='upper')} for that "
        f"of squareform and triu_indices; with the diagonal of {side:,} nodes, "
        f"{' or '.join(as_keywords({'triangle': it}) for it in TRIANGLES[2:])}."
        + " Read them all with read_graphs (fastbta compare)."
        * is_stack
    )


def n_nodes_in(length: int, layout: str) -> int:
    return _side(length) + (not layout.endswith("diagonal"))


def flat_graph(values: NDArray[Any], options: ReadOptions, **about_nodes: Any) -> Graph:
    """The network of one row, laid out as `options.triangle` says."""
    assert options.triangle is not None
    rows, columns = _cells(len(values), options.triangle)
    matrix = np.zeros((n_nodes_in(len(values), options.triangle),) * 2, dtype=values.dtype)
    matrix[rows, columns] = matrix[columns, rows] = values
    graph = stored_matrix_graph(matrix, options, **about_nodes)
    evident = next((it for it in TRIANGLES[2:] if _shows_diagonal(values, it)), options.triangle)
    if evident == options.triangle:
        return graph
    doubt = "one number comes again at just the places of a diagonal; if it is one, pass "
    return annotated(graph, notices=[Notice("flat diagonal", doubt, {"triangle": evident})])


def _side(length: int) -> int:
    """The n for which `length` is 1 + 2 + ... + n, or 0."""
    side = math.isqrt(2 * length)
    return side if side * (side + 1) == 2 * length else 0


def _cells(length: int, layout: str) -> tuple[NDArray[np.intp], ...]:
    skip = int(not layout.endswith("diagonal"))
    size = _side(length) + skip
    return (
        np.tril_indices(size, -skip) if layout.startswith("lower") else np.triu_indices(size, skip)
    )


def _shows_diagonal(values: NDArray[Any], layout: str) -> bool:
    widths = np.arange(1, _side(len(values)) + 1)
    places = widths.cumsum() - 1
    diagonal = values[places if layout.startswith("lower") else len(values) - 1 - places]
    is_constant = (diagonal == diagonal[0]).all()
    return bool(is_constant and np.mean(values == diagonal[0]) ** len(diagonal) < _BY_CHANCE)
