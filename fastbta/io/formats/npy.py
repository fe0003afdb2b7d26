"""NumPy's .npy: one matrix, or a stack of them."""

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.arrays.variables import Variables, variable_graph, variable_parts
from fastbta.io.building.links import Parts
from fastbta.io.files.source import Source
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.npy_bytes import load_array

SUFFIXES = (".npy",)
READS_BINARY = True


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY")


def read(source: Source, options: ReadOptions) -> Graph:
    return variable_graph(_variables(source, options), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    return variable_parts(_variables(source, options), options, subjects_last=False)


def _variables(source: Source, options: ReadOptions) -> Variables:
    array = load_array(source.data)
    if array is None:
        raise InputError(
            "it holds pickled objects, which are never loaded. Save a numeric array, or a sparse "
            "matrix with scipy.sparse.save_npz."
        )
    return {options.variable or "": array}
