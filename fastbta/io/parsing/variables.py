"""The named arrays of a NumPy or MATLAB file: matrices, stacks of them, names and coordinates."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import limits
from fastbta.io.building.attributes import usable_coordinates
from fastbta.io.building.links import label_array
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.formats import Parts
from fastbta.io.messages import warned
from fastbta.io.options import ReadOptions, choose, listed
from fastbta.io.parsing.edge_arrays import (
    array_links,
    declared_node_count,
    edge_array_advice,
    is_edge_array,
    is_edge_index,
)

Variables = dict[str, Any]  # None stands for one that cannot be read, such as an object

_COORDINATES = re.compile(r"coor|xy|pos|cent(re|er|roid)|loc", re.IGNORECASE)
_LABELS = re.compile(r"name|label", re.IGNORECASE)


def within_limits(variables: Variables, file_size: int) -> Variables:
    """A sparse matrix or an edge_index can declare any number of nodes in a few bytes."""
    for name, value in variables.items():
        if sparse.issparse(value) and _is_square(value.shape):
            limits.check_node_count(value.shape[0], file_size)
        elif is_edge_index(name, value):
            limits.check_node_count(declared_node_count(name, variables) or 0, file_size)
    return variables


def variable_graph(variables: Variables, options: ReadOptions) -> Graph:
    """The one network, or the one named."""
    name = choose(_candidates(variables, options), options.variable, "matrix")
    return _loader(variables, name, options)()


def variable_parts(variables: Variables, options: ReadOptions, *, subjects_last: bool) -> Parts:
    """Every network, and every slice of a stack; `subjects_last` is the writer's habit."""
    names = _candidates(variables, options)
    if options.variable is not None:
        names = [choose(names, options.variable, "matrix")]
    parts: Parts = {}
    for name in names:
        if variables[name].ndim != 3:
            parts[name] = _loader(variables, name, options)
            continue
        prefix, companions = name if len(names) > 1 else "", _companions(variables, name)
        for place, matrix in enumerate(_slices(variables[name], subjects_last)):
            parts[f"{prefix}[{place}]"] = partial(_matrix_graph, matrix, companions, options)
    return parts


def _candidates(variables: Variables, options: ReadOptions) -> list[str]:
    arrays = {name: value for name, value in variables.items() if value is not None}
    numeric = {name: value for name, value in arrays.items() if value.dtype.kind in "biuf"}
    if options.variable in numeric:
        return [options.variable]
    indices = [name for name, value in numeric.items() if is_edge_index(name, value)]
    if options.format == "edgelist":
        tables = [name for name, value in numeric.items() if is_edge_array(value)]
        names = indices or [name for name in tables if numeric[name].shape[1] <= 3] or tables
    else:
        names = [name for name, value in numeric.items() if _is_square(value.shape)]
        if options.format != "matrix":
            # Beside an edge_index, a square `x` holds the features of the nodes.
            names = [name for name in names if name != "x" or not indices]
            names = list(dict.fromkeys(names + indices))
    if options.variable in variables.keys() - arrays.keys() or not (
        names or len(arrays) == len(variables) == 1
    ):
        raise _no_network(variables, options)
    return names or list(arrays)


def _no_network(variables: Variables, options: ReadOptions) -> InputError:
    arrays = {name: value for name, value in variables.items() if value is not None}
    shapes = ", ".join(f"{name} {value.shape}" for name, value in list(arrays.items())[:12])
    wanted = "list of links" if options.format == "edgelist" else "square matrix"
    called = "" if options.variable is None else f" called {options.variable!r}"
    sentences = [f"it holds no {wanted}{called}, but {shapes or 'no arrays at all'}."]
    if unreadable := _unreadable(variables):
        sentences.append(
            f"{listed(unreadable)} cannot be read: save the network as a plain or sparse matrix, "
            "not as an object."
        )
    sentences += [
        f"If {name} {edge_array_advice(value)} and variable={name!r} (--variable)."
        for name, value in arrays.items()
        if _may_list_links(value)
    ][:3]
    return InputError(" ".join(sentences))


def _unreadable(variables: Variables) -> list[str]:
    return [name for name, value in variables.items() if value is None]


def _is_square(shape: tuple[int, ...]) -> bool:
    return len(shape) in (2, 3) and shape[1] > 1 and shape.count(shape[1]) > 1


def _may_list_links(array: Any) -> bool:
    """Not if its ends would be fractions, or only the 0 and 1 of a two-mode matrix."""
    if not is_edge_array(array) or _is_square(array.shape) or array.dtype.kind not in "iufU":
        return False
    ends = array if array.shape[1] > 3 else array[:, :2]
    return ends.dtype.kind == "U" or bool((ends == np.trunc(ends)).all() and ends.max() > 1)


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
            warned(f"the stack is a cube, and its {axis} axis was taken for the networks")
    return np.moveaxis(stack, 2, 0) if subjects_last else stack


def _loader(variables: Variables, name: str, options: ReadOptions) -> Callable[[], Graph]:
    array = variables[name]
    is_list = options.format == "edgelist" or (
        options.format != "matrix" and is_edge_index(name, array)
    )
    if is_list and is_edge_array(array) and array.dtype.kind in "biufU":
        return partial(_list_graph, name, variables, options)
    return partial(_matrix_graph, array, _companions(variables, name), options)


def _companions(variables: Variables, name: str) -> Variables:
    """The variables that may hold labels or coordinates, and those that cannot be read."""
    others = {other: value for other, value in variables.items() if other != name}
    return {
        other: value
        for other, value in others.items()
        if value is None
        or (value.dtype.kind == "U" and value.ndim == 1)
        or (_COORDINATES.search(other) and _is_places(value))
    }


def _is_places(value: Any) -> bool:
    is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "iuf"
    return is_numeric and value.shape[1:] in ((2,), (3,))


def _list_graph(name: str, variables: Variables, options: ReadOptions) -> Graph:
    return _noting_unreadable(array_links(name, variables, options).to_graph(options), variables)


def _matrix_graph(array: Any, companions: Variables, options: ReadOptions) -> Graph:
    if array.ndim == 2 and array.shape[0] != array.shape[1]:
        advice = (
            f"If this {edge_array_advice(array)}."
            if _may_list_links(array)
            else "Save links as ids in an array of shape (m, 2), (m, 3) with weights, or (2, m); "
            "and a two-mode matrix B as the square matrix [[0, B], [B.T, 0]]."
        )
        raise InputError(
            f"an adjacency matrix must be square, not of shape {array.shape}. {advice}"
        )
    fitting = {
        name: value
        for name, value in companions.items()
        if value is not None and len(value) in array.shape[:1]
    }
    texts = {name: value for name, value in fitting.items() if value.dtype.kind == "U"}
    named = [value for name, value in texts.items() if len(texts) == 1 or _LABELS.search(name)]
    places = [value for name, value in fitting.items() if name not in texts]
    graph = stored_matrix_graph(
        array,
        options,
        labels=label_array(map(str.strip, named[0].tolist())) if len(named) == 1 else None,
        coordinates=usable_coordinates(places[0]) if len(places) == 1 else None,
    )
    return _noting_unreadable(graph, companions)


def _noting_unreadable(graph: Graph, variables: Variables) -> Graph:
    if not (names := _unreadable(variables)):
        return graph
    return annotated(graph, notices=[f"left out what cannot be read as an array: {listed(names)}"])
