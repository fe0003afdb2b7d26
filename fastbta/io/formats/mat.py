"""MATLAB files, up to v7.3. A field is called `name.field`, and a matrix in a cell `name{1}`."""

import io
import math
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.errors import InputError, import_extra
from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.arrays.variables import Variables, variable_graph, variable_parts, within_limits
from fastbta.io.building.links import Links, Parts
from fastbta.io.files.encoding import MATLAB_4
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.isolation import isolated
from fastbta.io.parsing.mat_structure import checked_and_inflated

SUFFIXES = (".mat",)
COLLECTION_SUFFIXES = (*SUFFIXES, ".h5", ".hdf5")  # v7.3 is HDF5, and is sometimes named so
READS_BINARY = True

_MAX_NESTING = 4
_SPARSE = ("sparse", "logical")  # SciPy lists a sparse logical matrix as the latter

Named = Iterator[tuple[str, Any]]


def recognises(source: Source) -> bool:
    is_signed = source.data.startswith(b"MATLAB") or MATLAB_4.match(source.data) is not None
    return not source.is_text and is_signed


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
    """Damage can crash SciPy and HDF5, so a file that cannot be checked is parsed in isolation."""
    from scipy.io import matlab

    with parsed_by_library("a MATLAB file"):
        if source.data.startswith(b"MATLAB 7.3"):
            import_extra("h5py", "formats", "Reading a MATLAB v7.3 file")
            variables = isolated(_parsed, source)
        elif matlab.matfile_version(io.BytesIO(source.data))[0] == 0:  # v4 is parsed in Python
            variables = _parsed(source)
        elif inflated := checked_and_inflated(source.data):
            variables = _parsed(replace(source, data=inflated))
        else:
            variables = isolated(_parsed, source)
    return within_limits(_without_extra_targets(variables), source.size)


def _without_extra_targets(variables: Variables) -> Variables:
    """CONN's Z has a row for each of `names`, and more columns: one for each of `names2`."""
    if not all(isinstance(variables.get(name), np.ndarray) for name in ("Z", "names", "names2")):
        return variables
    sources, targets = (variables[name].ravel().tolist() for name in ("names", "names2"))
    if (
        variables["Z"].shape[:2] != (len(sources), len(targets))
        or targets[: len(sources)] != sources
    ):
        return variables
    return variables | {"Z": variables["Z"][:, : len(sources)]}


def _parsed(source: Source) -> Variables:
    variables: Variables = {}
    values = _hdf5_values if source.data.startswith(b"MATLAB 7.3") else _older_values
    for name, value in values(source):
        variables.update({name: None} if value is None else _flattened(name, value, 0))
    return variables


def _unless_unreadable(read: Callable[[], Any]) -> Any:
    """None for a kind of value that only MATLAB knows. Damage and the limits still refuse."""
    try:
        return read()
    except (InputError, OSError, MemoryError, zlib.error):
        raise
    except Exception:
        return None


def _older_values(source: Source) -> Named:
    """One variable at a time, as SciPy gives up on a whole file for one that it cannot read."""
    from scipy.io import matlab

    stream = io.BytesIO(source.data)
    if matlab.matfile_version(stream)[0] == 0:
        files = [(name, stream) for name, _, _ in matlab.whosmat(stream)]
    else:
        files = matlab.varmats_from_mat(stream)
    n_entries = 0
    for name, file in files:
        if not name or name.startswith("__"):  # MATLAB's own workspace
            continue
        listing = _unless_unreadable(partial(matlab.whosmat, file)) or []
        shape, kind = next((entry[1:] for entry in listing if entry[0] == name), ((), "opaque"))
        n_entries += 0 if kind in _SPARSE else math.prod(shape)
        limits.check_expansion(n_entries, source.size)
        load = partial(matlab.loadmat, file, variable_names=[name])
        if kind in ("opaque", "function"):
            yield "an object" if name == "None" else name, None  # SciPy cannot name them all
        elif kind in ("struct", "cell", "object", "char", "unknown"):
            yield name, (_unless_unreadable(load) or {}).get(name)
        else:  # numbers can always be read, unless they are damaged
            yield name, load()[name]


def _hdf5_values(source: Source) -> Named:
    h5py = import_extra("h5py", "formats", "Reading a MATLAB v7.3 file")
    with h5py.File(io.BytesIO(source.data)) as file:
        for name in file:
            if not name.startswith("#"):
                yield name, _from_hdf5(file[name], source.size, 0)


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
    if node.attrs.get("MATLAB_empty"):
        return np.empty(0, dtype=str if _class_of(node) == "char" else float)
    if depth > _MAX_NESTING or "MATLAB_object_decode" in node.attrs:
        return None
    if "MATLAB_sparse" in node.attrs:
        indptr = _dataset(node["jc"], file_size).astype(np.int64)
        has_entries = "ir" in node
        indices = _dataset(node["ir"], file_size).astype(np.int64) if has_entries else indptr[:0]
        values = _dataset(node["data"], file_size) if has_entries else np.empty(0)
        shape = int(node.attrs["MATLAB_sparse"]), len(indptr) - 1
        return sparse.csc_array((values, indices, indptr), shape=shape)
    if hasattr(node, "keys"):
        return {field: _from_hdf5(node[field], file_size, depth + 1) for field in node}
    return _unless_unreadable(partial(_dense, node, file_size, depth))


def _dense(node: Any, file_size: int, depth: int) -> np.ndarray:
    array = _dataset(node, file_size).T
    if array.dtype == object:
        cells = (
            _from_hdf5(node.file[link], file_size, depth + 1) for link in array.ravel(order="F")
        )
        return np.fromiter(cells, dtype=object)
    if _class_of(node) == "char":
        lines = np.array(["".join(map(chr, row)) for row in array.reshape(-1, array.shape[-1])])
        return lines.reshape(array.shape[:-1])
    return array


def _class_of(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "")
    return name.decode() if isinstance(name, bytes) else str(name)


def _dataset(node: Any, file_size: int) -> np.ndarray:
    limits.check_expansion(node.size, file_size)
    array = np.asarray(node[()])
    return array["real"] + 1j * array["imag"] if array.dtype.names == ("real", "imag") else array
