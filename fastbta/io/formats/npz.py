"""A .npz: a saved Graph, a SciPy sparse matrix, or NumPy's arrays by name."""

import io
from typing import Any

import numpy as np
from scipy import sparse

from fastbta.graph import Graph
from fastbta.io.arrays.variables import Variables, variable_graph, variable_parts, within_limits
from fastbta.io.building.links import Parts
from fastbta.io.files.archives import zip_members
from fastbta.io.files.source import Source
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.npy_bytes import load_array
from fastbta.io.saved.graphs import load_graph
from fastbta.storage import archive

SUFFIXES = (".npz",)
READS_BINARY = True

_SPARSE_PARTS = ("data", "indices", "indptr", "row", "col", "shape", "format")


def recognises(source: Source) -> bool:
    if _is_saved(source):
        return True
    names = zip_members(source)
    return source.suffix != ".zip" and bool(names) and all(name.endswith(".npy") for name in names)


def read(source: Source, options: ReadOptions) -> Graph:
    if _is_saved(source):
        return load_graph(source.data, options)
    return variable_graph(_variables(source, options), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    if _is_saved(source):
        return {"": lambda: read(source, options)}
    return variable_parts(_variables(source, options), options, subjects_last=False)


def _is_saved(source: Source) -> bool:
    """Whether fastbta wrote it, even if it has been damaged or repacked since."""
    if source.is_text:
        return False
    return archive.is_sealed(source.data) or archive.has_record(zip_members(source))


def _variables(source: Source, options: ReadOptions) -> Variables:
    members = zip_members(source).items()
    arrays = {name.removesuffix(".npy"): load_array(unpack()) for name, unpack in members}
    with parsed_by_library("a SciPy sparse matrix"):
        if all(arrays.get(part) is not None for part in ("format", "shape", "data")):
            arrays = {options.variable or "": _saved_by_scipy(arrays, source)}
        return within_limits(_assembled(arrays), source.size)


def _saved_by_scipy(arrays: Variables, source: Source) -> Any:
    """The usual formats are built from the arrays, which SciPy would unpack a second time."""
    is_usual = arrays["format"].item() in (b"csr", b"csc", "csr", "csc")
    return _sparse_matrix(arrays) if is_usual else sparse.load_npz(io.BytesIO(source.data))


def _assembled(arrays: Variables) -> Variables:
    """With one sparse matrix `adj` in place of `adj_data`, `adj_indices`, `adj_indptr`, ..."""
    variables = dict(arrays)
    keys = (name for name in arrays if name.endswith(("indptr", "row")))
    for prefix in dict.fromkeys(name.removesuffix("indptr").removesuffix("row") for name in keys):
        found = {part: arrays.get(prefix + part) for part in _SPARSE_PARTS}
        parts = {part: array for part, array in found.items() if array is not None}
        name = prefix.rstrip("_./-") or "matrix"
        is_complete = {"indptr", "indices"} <= parts.keys() or {
            "row",
            "col",
            "shape",
        } <= parts.keys()
        if is_complete and name not in arrays:
            variables[name] = _sparse_matrix(parts)
            for part in parts:
                del variables[prefix + part]
    return variables


def _sparse_matrix(parts: Variables) -> Any:
    """Compressed parts are rows, unless a `format` says columns."""
    is_compressed = {"indptr", "indices"} <= parts.keys()
    places = [parts[part] for part in (("indices", "indptr") if is_compressed else ("row", "col"))]
    if any(place.size and place.dtype.kind not in "iu" for place in places):
        raise ValueError("its indices are not integers")
    data = parts.get("data", np.ones(len(places[0]), dtype=bool))
    shape = tuple(parts["shape"].tolist()) if "shape" in parts else (len(places[1]) - 1,) * 2
    if not is_compressed:
        return sparse.coo_array((data, tuple(places)), shape=shape)
    by_columns = "format" in parts and parts["format"].item() in ("csc", b"csc")
    return (sparse.csc_array if by_columns else sparse.csr_array)((data, *places), shape=shape)
