"""MATLAB files, up to v7.3. A field is called `name.field`, and a matrix in a cell `name{1}`."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.errors import import_extra
from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.formats import Parts, table
from fastbta.io.links import Links
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.variables import Variables, variable_graph, variable_parts

SUFFIXES = (".mat",)
IS_BINARY = True

_MAX_NESTING = 4
_SPARSE = ("sparse", "logical")  # SciPy lists a sparse logical matrix as the latter

Named = Iterator[tuple[str, Any]]


def recognises(source: Source) -> bool:
    return not source.is_text and source.data.startswith(b"MATLAB")


def read(source: Source, options: ReadOptions) -> Graph | Links:
    if _is_ascii(source):
        return table.read(source, options)
    return variable_graph(_variables(source), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    if _is_ascii(source):
        return {}
    return variable_parts(_variables(source), options, subjects_last=True)


def _is_ascii(source: Source) -> bool:
    """`save -ascii` and FSL write plain tables under this suffix."""
    return source.is_text and not source.data.startswith(b"MATLAB")


def _variables(source: Source) -> Variables:
    stream = io.BytesIO(source.data)
    with parsed_by_library("a MATLAB file"):
        if source.data.startswith(b"MATLAB 7.3"):
            h5py = import_extra("h5py", "formats", "Reading a MATLAB v7.3 file")
            with h5py.File(stream) as file:
                names = [name for name in file if not name.startswith("#")]
                values = {name: _from_hdf5(file[name], len(source.data), 0) for name in names}
        else:
            from scipy.io import loadmat, whosmat

            listing = whosmat(stream)
            n_cells = sum(math.prod(shape) for _, shape, kind in listing if kind not in _SPARSE)
            limits.check_expansion(n_cells, len(source.data))
            loaded = loadmat(stream)
            values = {name: loaded[name] for name, _, _ in listing if not name.startswith("__")}
        return {name: array for item in values.items() for name, array in _flattened(*item, 0)}


def _flattened(name: str, value: Any, depth: int) -> Named:
    if depth > _MAX_NESTING or not (sparse.issparse(value) or isinstance(value, np.ndarray | dict)):
        return
    if isinstance(value, dict):
        inner = {f"{name}.{field}": item for field, item in value.items()}
    elif value.dtype.names:
        records = value.ravel(order="F")
        inner = {
            f"{name}{f'({place})' if len(records) > 1 else ''}.{field}": record[field]
            for place, record in enumerate(records, 1)
            for field in value.dtype.names
        }
    elif value.dtype != object:
        yield name, value
        return
    else:
        cells = value.ravel(order="F")
        if all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in cells):
            yield name, np.array(["".join(cell.ravel()) for cell in cells], dtype=str)
            return
        inner = {f"{name}{{{place}}}": cell for place, cell in enumerate(cells, 1)}
    for inner_name, item in inner.items():
        yield from _flattened(inner_name, item, depth + 1)


def _from_hdf5(node: Any, file_size: int, depth: int) -> Any:
    """A v7.3 value in the shape that `loadmat` gives older ones. HDF5 holds it transposed."""
    if depth > _MAX_NESTING or node.attrs.get("MATLAB_empty"):
        return None
    if "MATLAB_sparse" in node.attrs:
        offsets = _dataset(node["jc"], file_size).astype(np.int64)
        has_entries = "ir" in node
        rows = _dataset(node["ir"], file_size).astype(np.int64) if has_entries else offsets[:0]
        values = _dataset(node["data"], file_size) if has_entries else np.empty(0)
        shape = int(node.attrs["MATLAB_sparse"]), len(offsets) - 1
        return sparse.csc_array((values, rows, offsets), shape=shape)
    if hasattr(node, "keys"):
        return {field: _from_hdf5(node[field], file_size, depth + 1) for field in node}
    array = _dataset(node, file_size).T
    if array.dtype == object:
        cells = (
            _from_hdf5(node.file[link], file_size, depth + 1) for link in array.ravel(order="F")
        )
        return np.fromiter(cells, dtype=object)
    if node.attrs.get("MATLAB_class") in (b"char", "char"):
        return np.array(["".join(map(chr, row)) for row in array])
    return array


def _dataset(node: Any, file_size: int) -> np.ndarray:
    limits.check_expansion(node.size, file_size)
    return np.asarray(node[()])
