"""The named arrays of a NumPy or MATLAB file: matrices, stacks of them, names and coordinates."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.io import limits
from fastbta.io.arrays.edge_arrays import (
    array_links,
    declared_node_count,
    edge_array_advice,
    is_edge_array,
    is_edge_index,
)
from fastbta.io.arrays.stored_names import names_for, text_lists
from fastbta.io.building.attributes import usable_coordinates
from fastbta.io.building.flat_triangles import flat_advice, flat_graph, flat_rows, n_nodes_in
from fastbta.io.building.links import Parts
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.messages import guess, note
from fastbta.io.options import ReadOptions, choose, listed
from fastbta.notices import Notice

Variables = dict[str, Any]  # None stands for one that cannot be read, such as an object

_COORDINATES = re.compile(r"coor|xy|pos|cent(re|er|roid)|loc", re.IGNORECASE)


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
    if options.triangle is None:
        return _loader(variables, name, options)()
    first, *others = _stack(variables, name, options, subjects_last=False)
    if others:
        raise InputError(
            f"it holds the triangles of {1 + len(others):,} networks: read them all with "
            "read_graphs (fastbta compare)"
        )
    return first()


def variable_parts(variables: Variables, options: ReadOptions, *, subjects_last: bool) -> Parts:
    """Every network, and every slice of a stack; `subjects_last` is the writer's habit."""
    names = _candidates(variables, options)
    if options.variable is not None:
        names = [choose(names, options.variable, "matrix")]
    parts: Parts = {}
    for name in names:
        if variables[name].ndim != 3 and options.triangle is None:
            parts[name] = _loader(variables, name, options)
            continue
        prefix = name if len(names) > 1 else ""
        for place, load in enumerate(_stack(variables, name, options, subjects_last)):
            parts[f"{prefix}[{place}]"] = load
    return parts


def _stack(
    variables: Variables, name: str, options: ReadOptions, subjects_last: bool
) -> list[Callable[[], Graph]]:
    """The networks of a stack of matrices or of flat triangles."""
    array = variables[name]
    build: Callable[..., Graph]
    if options.triangle is None:
        matrices, notices = _slices(array, subjects_last)
        build, n_nodes = stored_matrix_graph, matrices.shape[1]
    else:
        matrices, notices = flat_rows(array.toarray() if sparse.issparse(array) else array), []
        build, n_nodes = flat_graph, n_nodes_in(matrices.shape[1], options.triangle)
    about = _about_nodes(variables, name, n_nodes, options)
    about.notices.extend(notices)
    return [partial(_described_graph, build, matrix, about, options) for matrix in matrices]


def _candidates(variables: Variables, options: ReadOptions) -> list[str]:
    arrays = {name: value for name, value in variables.items() if value is not None}
    numeric = {name: value for name, value in arrays.items() if value.dtype.kind in "biuf"}
    if options.variable in numeric:
        return [options.variable]
    indices = [name for name, value in numeric.items() if is_edge_index(name, value)]
    if options.triangle is not None:
        flat = {name: value.shape for name, value in numeric.items() if flat_advice(value.shape)}
        names = [name for name in flat if not _is_places(name, numeric[name])]
    elif options.format == "edgelist":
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
    flat = map(_flat_advice, arrays.values())
    return InputError(" ".join(sentences) + next(filter(None, flat), ""))


def _flat_advice(array: Any) -> str:
    is_other = array.dtype.kind not in "biuf" or (_may_list_links(array) and array.shape[1] <= 3)
    return "" if is_other else flat_advice(array.shape)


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


def _slices(stack: np.ndarray, subjects_last: bool) -> tuple[np.ndarray, list[Notice]]:
    """The stack with the subjects on its first axis."""
    if not _is_square(stack.shape):
        raise InputError(f"a stack must have shape (k, n, n) or (n, n, k), not {stack.shape}")
    notices = []
    if len(set(stack.shape)) > 1:
        subjects_last = stack.shape[0] == stack.shape[1]
    else:
        first, last = (np.allclose(stack, stack.swapaxes(1, axis)) for axis in (2, 0))
        if first != last:
            subjects_last = last
        else:
            axis = "last" if subjects_last else "first"
            taken = f"the stack is a cube, and its {axis} axis was taken for the networks"
            notices.append(guess("cube", taken))
    return np.moveaxis(stack, 2, 0) if subjects_last else stack, notices


def _loader(variables: Variables, name: str, options: ReadOptions) -> Callable[[], Graph]:
    array = variables[name]
    is_list = options.format == "edgelist" or (
        options.format != "matrix" and is_edge_index(name, array)
    )
    if is_list and is_edge_array(array) and array.dtype.kind in "biufU":
        return partial(_list_graph, name, variables, options)
    return partial(_matrix_graph, name, variables, options)


def _list_graph(name: str, variables: Variables, options: ReadOptions) -> Graph:
    graph = array_links(name, variables, options).to_graph(options)
    return annotated(graph, notices=_unreadable_notice(variables))


def _matrix_graph(name: str, variables: Variables, options: ReadOptions) -> Graph:
    array = variables[name]
    if array.ndim == 1 or (array.ndim == 2 and array.shape[0] != array.shape[1]):
        advice = (
            f"If this {edge_array_advice(array)}."
            if _may_list_links(array)
            else "Save links as ids in an array of shape (m, 2), (m, 3) with weights, or (2, m); "
            "and a two-mode matrix B as the square matrix [[0, B], [B.T, 0]]."
        )
        raise InputError(
            f"an adjacency matrix must be square, not of shape {array.shape}."
            f"{_flat_advice(array)} {advice}"
        )
    about = _about_nodes(variables, name, array.shape[0] if array.ndim else 0, options)
    return _described_graph(stored_matrix_graph, array, about, options)


class _AboutNodes(NamedTuple):
    labels: np.ndarray | None
    coordinates: np.ndarray | None
    notices: list[Notice]


def _about_nodes(
    variables: Variables, name: str, n_nodes: int, options: ReadOptions
) -> _AboutNodes:
    """What the other variables say about the nodes of a matrix."""
    others = {other: value for other, value in variables.items() if other != name}
    labels, notices = names_for(name, n_nodes, text_lists(others) if options.labels is None else {})
    places = [it for other, it in others.items() if _is_places(other, it) and len(it) == n_nodes]
    coordinates = usable_coordinates(places[0]) if len(places) == 1 else None
    return _AboutNodes(labels, coordinates, notices + _unreadable_notice(others))


def _is_places(name: str, value: Any) -> bool:
    is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "iuf"
    return is_numeric and value.shape[1:] in ((2,), (3,)) and bool(_COORDINATES.search(name))


def _described_graph(
    build: Callable[..., Graph], array: Any, about: _AboutNodes, options: ReadOptions
) -> Graph:
    graph = build(array, options, labels=about.labels, coordinates=about.coordinates)
    return annotated(graph, notices=about.notices) if about.notices else graph


def _unreadable_notice(variables: Variables) -> list[Notice]:
    left_out = f"left out what cannot be read as an array: {listed(_unreadable(variables))}"
    return [note("unreadable variables", left_out)] if _unreadable(variables) else []
