"""A .npz: a SciPy sparse matrix, or NumPy's arrays by name."""

import io

from scipy import sparse

from fastbta.graph import Graph
from fastbta.io.archives import zip_members
from fastbta.io.formats import Parts
from fastbta.io.formats.npy import load_array
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.variables import Variables, variable_graph, variable_parts

SUFFIXES = (".npz",)
IS_BINARY = True


def recognises(source: Source) -> bool:
    names = zip_members(source)
    return source.suffix != ".zip" and bool(names) and all(name.endswith(".npy") for name in names)


def read(source: Source, options: ReadOptions) -> Graph:
    return variable_graph(_variables(source, options), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    return variable_parts(_variables(source, options), options, subjects_last=False)


def _variables(source: Source, options: ReadOptions) -> Variables:
    members = zip_members(source).items()
    loaded = ((name.removesuffix(".npy"), load_array(unpack())) for name, unpack in members)
    arrays = {name: array for name, array in loaded if array is not None}
    if {"format", "shape", "data"} <= arrays.keys():
        with parsed_by_library("a SciPy sparse matrix"):
            return {options.variable or "": sparse.load_npz(io.BytesIO(source.data))}
    return arrays
