"""The named arrays of a NumPy or MATLAB file: matrices, stacks of them, names and coordinates."""

import re
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import limits
from fastbta.io.coordinates import usable_coordinates
from fastbta.io.formats import Parts
from fastbta.io.links import label_array
from fastbta.io.matrices import stored_matrix_graph
from fastbta.io.messages import doubtful
from fastbta.io.options import ReadOptions, choose

Variables = dict[str, Any]

_COORDINATES = re.compile(r"coor|xy|pos|cent(re|er|roid)|loc", re.IGNORECASE)
_LABELS = re.compile(r"name|label", re.IGNORECASE)


def variable_graph(variables: Variables, options: ReadOptions) -> Graph:
    """The one matrix, or the one named."""
    name = choose(_candidates(variables, options), options.variable, "matrix")
    return _graph(variables[name], _companions(variables, name), options)


def variable_parts(variables: Variables, options: ReadOptions, *, subjects_last: bool) -> Parts:
    """Every matrix, and every slice of a stack; `subjects_last` is the writer's habit."""
    names = _candidates(variables, options)
    if options.variable is not None:
        names = [choose(names, options.variable, "matrix")]
    parts: Parts = {}
    for name in names:
        array, companions = variables[name], _companions(variables, name)
        if array.ndim != 3:
            parts[name] = partial(_graph, array, companions, options)
            continue
        prefix = name if len(names) > 1 else ""
        for place, matrix in enumerate(_slices(array, subjects_last)):
            parts[f"{prefix}[{place}]"] = partial(_graph, matrix, companions, options)
    return parts


def _candidates(variables: Variables, options: ReadOptions) -> list[str]:
    numeric = [name for name, value in variables.items() if value.dtype.kind in "biuf"]
    if options.variable in numeric:
        return [options.variable]
    wanted = _is_edge_table if options.format == "edgelist" else _is_square
    names = [name for name in numeric if wanted(variables[name].shape)]
    if not names and len(variables) != 1:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in list(variables.items())[:12])
        raise InputError(f"it holds no square matrix, but {shapes or 'no arrays at all'}")
    return names or list(variables)


def _is_square(shape: tuple[int, ...]) -> bool:
    return len(shape) in (2, 3) and shape[1] > 1 and shape.count(shape[1]) > 1


def _is_edge_table(shape: tuple[int, ...]) -> bool:
    return len(shape) == 2 and shape[1] in (2, 3)


def _slices(stack: np.ndarray, subjects_last: bool) -> np.ndarray:
    """The stack with the subjects on its first axis."""
    if not _is_square(stack.shape):
        raise InputError(f"a stack must have shape (k, n, n) or (n, n, k), not {stack.shape}")
    if len(set(stack.shape)) > 1:
        subjects_last = stack.shape[0] == stack.shape[1]
    else:
        first, last = (np.allclose(stack, stack.swapaxes(1, axis)) for axis in (2, 0))
        if first != last:
            subjects_last = last
        else:
            axis = "last" if subjects_last else "first"
            doubtful(f"the stack is a cube, and its {axis} axis was taken for the networks")
    return np.moveaxis(stack, 2, 0) if subjects_last else stack


def _companions(variables: Variables, name: str) -> Variables:
    """The variables that may hold labels or coordinates."""
    others = {other: value for other, value in variables.items() if other != name}
    return {
        other: value
        for other, value in others.items()
        if value.dtype.kind == "U"
        or (_COORDINATES.search(other) and value.shape[1:] in ((2,), (3,)))
    }


def _graph(array: Any, companions: Variables, options: ReadOptions) -> Graph:
    if options.format == "edgelist" and _is_edge_table(array.shape) and not sparse.issparse(array):
        return _edge_table_graph(array, options)
    if sparse.issparse(array):
        limits.check_node_count(array.shape[0], array.data.nbytes)
    fitting = {name: value for name, value in companions.items() if len(value) in array.shape[:1]}
    texts = {name: value for name, value in fitting.items() if value.dtype.kind == "U"}
    named = [value for name, value in texts.items() if len(texts) == 1 or _LABELS.search(name)]
    places = [value for name, value in fitting.items() if name not in texts]
    is_unique = len(named) == 1 and named[0].ndim == 1
    return stored_matrix_graph(
        array,
        options,
        labels=label_array(map(str.strip, named[0].tolist())) if is_unique else None,
        coordinates=usable_coordinates(places[0]) if len(places) == 1 else None,
    )


def _edge_table_graph(array: np.ndarray, options: ReadOptions) -> Graph:
    import pandas as pd

    from fastbta.io.frames import frame_links

    graph = frame_links(pd.DataFrame(array), options).to_graph(options)
    return annotated(graph, labels=label_array(str(int(label)) for label in graph.labels))
